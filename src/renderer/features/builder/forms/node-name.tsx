import { type KeyboardEvent, type ReactNode, useState } from 'react';
import { selectNode, useWorkspace } from '../../../state/workspace.ts';
import { nodeKey } from '../canvas/item-keys.ts';
import { nameRefusal, renameNode } from '../document/nodes.ts';
import { words } from '../edit-messages.ts';
import { edit, shownDraft, useEditing } from '../editing.ts';

/** The node is renamed on Enter or on leaving the field, so that no half-typed name reaches its inputs and tests. */
export function NodeName({ id, onRenamed }: { id: string; onRenamed(name: string): void }): ReactNode {
  const [typed, setTyped] = useState<string>();
  const name = typed?.trim() ?? id;
  const refusal = name === id ? undefined : nameRefusal(shownDraft()!.document!, id, name);

  function commit(): void {
    setTyped(undefined);
    if (refusal || name === id) return;
    edit((document) => renameNode(document, id, name));
    onRenamed(name);
    if (useWorkspace.getState().node === id) selectNode(name);
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.nativeEvent.isComposing) return;
    if (event.key === 'Escape' && typed !== undefined) {
      event.preventDefault();
      setTyped(undefined);
    } else if (event.key === 'Enter' && !refusal && !event.ctrlKey && !event.metaKey) {
      event.preventDefault();
      commit();
      useEditing.setState({ focus: nodeKey(name) });
    }
  }

  return (
    <>
      <input
        className="node-name"
        aria-label={words.name}
        aria-invalid={refusal !== undefined}
        title={words.name}
        spellCheck={false}
        value={typed ?? id}
        onFocus={({ target }) => target.select()}
        onChange={({ target }) => setTyped(target.value)}
        onBlur={commit}
        onKeyDown={onKeyDown}
      />
      {refusal && (
        <p className="name-refusal danger" role="alert">
          {refusal}
        </p>
      )}
    </>
  );
}
