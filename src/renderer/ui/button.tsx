import type { LucideIcon } from 'lucide-react';
import type { ComponentProps, ReactNode } from 'react';

type ButtonProps = ComponentProps<'button'> & { icon?: LucideIcon; primary?: boolean };

/** A disabled button keeps the focus, so that pressing Stop does not throw a keyboard back to the top of the page. */
export function Button({ icon: Icon, primary, disabled, onClick, children, ...rest }: ButtonProps): ReactNode {
  return (
    <button
      type="button"
      className={primary ? 'button primary' : 'button'}
      aria-disabled={disabled}
      onClick={disabled ? (event) => event.preventDefault() : onClick}
      {...rest}
    >
      {Icon && <Icon size={14} />}
      {children}
    </button>
  );
}

type IconButtonProps = ComponentProps<'button'> & { icon: LucideIcon; label: string };

export function IconButton({ icon: Icon, label, ...rest }: IconButtonProps): ReactNode {
  return (
    <button type="button" className="icon-button" aria-label={label} title={label} {...rest}>
      <Icon size={15} />
    </button>
  );
}
