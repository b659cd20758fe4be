import { Fragment, type ReactNode, useLayoutEffect, useRef } from 'react';
import { create } from 'zustand';
import { Dialog } from './dialog.tsx';

const useModals = create<{ id: number; content: ReactNode }[]>(() => []);
let lastId = 0;

/** Shows a dialog from anywhere. Once it has closed, this gives its answer, or undefined if it had none. */
export function showModal<Answer = never>(
  render: (onClose: () => void, answer: (value: Answer) => void) => ReactNode,
): Promise<Answer | undefined> {
  return new Promise((resolve) => {
    const id = ++lastId;
    let answer: Answer | undefined;
    function onClose(): void {
      useModals.setState((shown) => shown.filter((modal) => modal.id !== id), true);
      resolve(answer);
    }
    const content = render(onClose, (value) => {
      answer = value;
    });
    useModals.setState((shown) => [...shown, { id, content }], true);
  });
}

export async function confirm(title: string, action: string, body: ReactNode): Promise<boolean> {
  const agreed = await showModal<true>((onClose, answer) => (
    <Dialog title={title} action={action} onConfirm={() => answer(true)} onClose={onClose}>
      {body}
    </Dialog>
  ));
  return agreed === true;
}

export function Modals(): ReactNode {
  return useModals().map(({ id, content }) => <Fragment key={id}>{content}</Fragment>);
}

interface ModalProps {
  label: string;
  className: string;
  onClose(): void;
  children(close: () => void): ReactNode;
}

/** A dialog that lays itself out, and decides when to close. Esc closes it too, and so does a click outside. */
export function Modal({ label, className, onClose, children }: ModalProps): ReactNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const close = (): void => dialog.current?.close();
  useLayoutEffect(() => {
    if (!dialog.current?.open) dialog.current?.showModal();
  }, []);
  return (
    <dialog
      ref={dialog}
      className={`dialog modal ${className}`}
      aria-label={label}
      onClose={onClose}
      onMouseDown={({ target }) => target === dialog.current && close()}
    >
      <div className="modal-body">{children(close)}</div>
    </dialog>
  );
}
