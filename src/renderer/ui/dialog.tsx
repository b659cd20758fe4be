import { type ReactNode, useId, useLayoutEffect, useRef } from 'react';
import { Button } from './button.tsx';
import { messages } from './messages.ts';

interface DialogProps {
  title: string;
  /** The words on the button that goes ahead. */
  action: string;
  onConfirm(): void;
  /** A second way to go ahead, such as without saving. */
  other?: { action: string; onConfirm(): void };
  /** Called however it closes, after `onConfirm` too. */
  onClose(): void;
  children: ReactNode;
}

/** A modal question, open for as long as it is mounted. The focus starts on its first field, or else on Cancel. */
export function Dialog({ title, action, onConfirm, other, onClose, children }: DialogProps): ReactNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  useLayoutEffect(() => {
    if (!dialog.current?.open) dialog.current?.showModal();
  }, []);

  return (
    <dialog ref={dialog} className="dialog" aria-labelledby={titleId} onClose={onClose}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          dialog.current?.close();
          onConfirm();
        }}
      >
        <h2 id={titleId}>{title}</h2>
        {children}
        <footer>
          <Button onClick={() => dialog.current?.close()}>{messages.cancel}</Button>
          {other && (
            <Button
              onClick={() => {
                dialog.current?.close();
                other.onConfirm();
              }}
            >
              {other.action}
            </Button>
          )}
          <Button primary type="submit">
            {action}
          </Button>
        </footer>
      </form>
    </dialog>
  );
}
