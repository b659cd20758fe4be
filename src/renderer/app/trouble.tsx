import type { ReactNode } from 'react';
import { STATUS_TONES } from '../features/builder/nodes/use-node.ts';
import { isActive, selectNode, shownRun, useWorkspace } from '../state/workspace.ts';
import { localize } from '../ui/localize.ts';
import { TONE_ICONS } from '../ui/note.tsx';

/** The gravest thing that a source or output says of itself. Batches keep up all the same, and a card has little room. */
export function Trouble(): ReactNode {
  const run = useWorkspace(shownRun);
  const statuses = isActive(run) && run?.phase !== 'starting' ? Object.entries(run?.statuses ?? {}) : [];
  const worst =
    statuses.find(([, { state }]) => state === 'error') ?? statuses.find(([, { state }]) => state === 'waiting');
  if (!worst) return null;
  const [node, { state, text }] = worst;
  const Icon = TONE_ICONS[STATUS_TONES[state]];
  const said = `${node}: ${localize(text)}`;
  return (
    <button
      type="button"
      className={`trouble with-icon ${state === 'error' ? 'danger' : 'warning'}`}
      title={said}
      onClick={() => selectNode(node)}
    >
      <Icon size={12} />
      <span className="clip">{said}</span>
    </button>
  );
}
