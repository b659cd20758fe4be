import type { Node, NodeProps } from '@xyflow/react';
import type { ReactNode } from 'react';
import { changeNotes } from '../document/places.ts';
import { words } from '../edit-messages.ts';
import { edit, useEditing } from '../editing.ts';
import { noteKey } from './item-keys.ts';
import { useItemFocus } from './use-item-focus.ts';

export type NoteNode = Node<{ text: string; entry: boolean }, 'note'>;

function NoteText({ id, text }: { id: string; text: string }): ReactNode {
  function write(text: string): void {
    edit(
      (document) =>
        changeNotes(document, (all) => all.map((note, at) => (noteKey(at) === id ? { ...note, text } : note))),
      id,
    );
  }
  return (
    <textarea
      // biome-ignore lint/a11y/noAutofocus: it appears because the user asked to write
      autoFocus
      className="canvas-note nodrag nowheel"
      aria-label={words.note}
      placeholder={words.notePlaceholder}
      data-item={id}
      data-draft
      value={text}
      onFocus={({ target }) => target.setSelectionRange(text.length, text.length)}
      onChange={({ target }) => write(target.value)}
      onBlur={() => useEditing.setState({ writing: undefined })}
      onKeyDown={(event) => {
        if (event.key !== 'Escape' || event.nativeEvent.isComposing) return;
        event.preventDefault();
        useEditing.setState({ writing: undefined, focus: id });
      }}
    />
  );
}

export function NoteCard({ id, data: { text, entry }, selected, draggable }: NodeProps<NoteNode>): ReactNode {
  const ref = useItemFocus<HTMLButtonElement>(id);
  const writing = useEditing(({ writing }) => writing === id);
  if (writing) return <NoteText id={id} text={text} />;
  return (
    <button
      ref={ref}
      type="button"
      className="canvas-note"
      data-item={id}
      aria-pressed={selected}
      tabIndex={entry ? 0 : -1}
      onDoubleClick={() => draggable && useEditing.setState({ writing: id })}
    >
      {text.trim() ? text : <span className="muted">{words.notePlaceholder}</span>}
    </button>
  );
}
