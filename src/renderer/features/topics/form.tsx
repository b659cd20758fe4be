import { type ComponentProps, type ReactNode, useId, useLayoutEffect, useRef, useState } from 'react';
import { messageOf } from '../../../main/shared/errors.ts';
import { showControls } from '../../../main/shared/text/safe-text.ts';
import { Button } from '../../ui/button.tsx';
import { messages as common } from '../../ui/messages.ts';
import { Note } from '../../ui/note.tsx';

export function Failure({ text }: { text: string | undefined }): ReactNode {
  return (
    text && (
      <Note tone="error" alert>
        {showControls(text)}
      </Note>
    )
  );
}

interface TaskDialogProps {
  title: string;
  /** The words on the button that goes ahead. */
  action: string;
  disabled?: boolean;
  /** More buttons, at the other end of the footer. */
  aside?: ReactNode;
  run(): Promise<unknown>;
  onClose(): void;
  children: ReactNode;
}

/** A form that closes once its task has succeeded. After a failure it stays, with the reason and all that was typed. */
export function TaskDialog({ title, action, disabled, aside, run, onClose, children }: TaskDialogProps): ReactNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  const [{ busy, error }, setState] = useState<{ busy?: boolean; error?: string }>({});
  useLayoutEffect(() => (dialog.current?.open ? undefined : dialog.current?.showModal()), []);
  const close = (): void => dialog.current?.close();

  function start(): void {
    if (busy || disabled) return;
    setState({ busy: true });
    run().then(close, (failure: unknown) => setState({ error: messageOf(failure) }));
  }

  return (
    <dialog ref={dialog} className="dialog task-dialog" aria-labelledby={titleId} onClose={onClose}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          start();
        }}
      >
        <h2 id={titleId}>{title}</h2>
        {children}
        <Failure text={error} />
        <footer>
          {aside}
          <span className="spacer" />
          <Button onClick={close}>{common.cancel}</Button>
          <Button primary type="submit" disabled={busy || disabled}>
            {action}
          </Button>
        </footer>
      </form>
    </dialog>
  );
}

interface LabelledProps {
  label: string;
  hint?: string;
  children(ids: { id: string; 'aria-describedby'?: string }): ReactNode;
}

export function Labelled({ label, hint, children }: LabelledProps): ReactNode {
  const id = useId();
  return (
    <div className="labelled">
      <label htmlFor={id}>{label}</label>
      {children({ id, 'aria-describedby': hint && `${id}-hint` })}
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}

type TextFieldProps = ComponentProps<'input'> & { label: string; hint?: string; onText(text: string): void };

export function TextField({ label, hint, onText, ...rest }: TextFieldProps): ReactNode {
  return (
    <Labelled label={label} hint={hint}>
      {(ids) => (
        <input
          className="field"
          spellCheck={false}
          autoComplete="off"
          onChange={({ target }) => onText(target.value)}
          {...ids}
          {...rest}
        />
      )}
    </Labelled>
  );
}

type SelectProps<Value extends string> = ComponentProps<'select'> & {
  value: Value;
  options: [Value, string][];
  onChoose(value: NoInfer<Value>): void;
};

export function optionsOf<Value extends string>(labels: Record<Value, string>): [Value, string][] {
  return Object.entries(labels) as [Value, string][];
}

export function Select<Value extends string>({ options, onChoose, ...rest }: SelectProps<Value>): ReactNode {
  return (
    <select className="field" onChange={({ target }) => onChoose(target.value as Value)} {...rest}>
      {options.map(([value, label]) => (
        <option key={value} value={value}>
          {label}
        </option>
      ))}
    </select>
  );
}

export function SelectField<Value extends string>({
  label,
  ...rest
}: SelectProps<Value> & { label: string }): ReactNode {
  return <Labelled label={label}>{(ids) => <Select {...ids} {...rest} />}</Labelled>;
}

export function Check(props: { label: string; checked: boolean; onToggle(checked: boolean): void }): ReactNode {
  return (
    <label className="check">
      <input type="checkbox" checked={props.checked} onChange={({ target }) => props.onToggle(target.checked)} />
      {props.label}
    </label>
  );
}
