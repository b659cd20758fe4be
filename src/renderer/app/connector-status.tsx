import type { ReactNode } from 'react';
import { STATUS_TONES } from '../features/builder/nodes/use-node.ts';
import { isActive, selectNode, shownRun, useWorkspace } from '../state/workspace.ts';
import { localize } from '../ui/localize.ts';
import { messages } from '../ui/messages.ts';
import { TONE_ICONS } from '../ui/note.tsx';

/**
 * The worst status of any source or output. The run's health does not reflect it, and a card has no room for its text.
 */
export function ConnectorStatus(): ReactNode {
  const run = useWorkspace(shownRun);
  const statuses = isActive(run) && run?.phase !== 'starting' ? Object.entries(run?.statuses ?? {}) : [];
  const worst =
    statuses.find(([, { state }]) => state === 'error') ?? statuses.find(([, { state }]) => state === 'waiting');
  if (!worst) return null;
  const [node, { state, text }] = worst;
  const Icon = TONE_ICONS[STATUS_TONES[state]];
  const label = node + messages.colon + localize(text);
  return (
    <button
      type="button"
      className={`connector-status with-icon ${state === 'error' ? 'danger' : 'warning'}`}
      title={label}
      onClick={() => selectNode(node)}
    >
      <Icon size={12} />
      <span className="clip">{label}</span>
    </button>
  );
}
