import type { ReactNode } from 'react';

interface SideSectionProps {
  title: string;
  /** A button beside the title. */
  action?: ReactNode;
  /** Words below the rows, such as what to do when there are none. */
  hint?: string;
  children: ReactNode;
}

export function SideSection({ title, action, hint, children }: SideSectionProps): ReactNode {
  return (
    <section className="side-section" aria-label={title}>
      <header>
        <h2 className="caption">{title}</h2>
        {action}
      </header>
      <ul>{children}</ul>
      {hint && <p className="side-hint">{hint}</p>}
    </section>
  );
}

interface SideRowProps {
  label: string;
  detail?: ReactNode;
  tooltip?: string;
  current?: boolean;
  /** Without it, the row is plain text. */
  onSelect?(): void;
  /** An icon button that shows under the pointer. */
  action?: ReactNode;
}

export function SideRow({ label, detail, tooltip, current, onSelect, action }: SideRowProps): ReactNode {
  const content = (
    <>
      <span className="clip">{label}</span> <span className="side-detail number">{detail}</span>
    </>
  );
  return (
    <li title={tooltip}>
      {onSelect ? (
        <button type="button" className="side-row" aria-current={current} onClick={onSelect}>
          {content}
        </button>
      ) : (
        <div className="side-row">{content}</div>
      )}
      {action}
    </li>
  );
}
