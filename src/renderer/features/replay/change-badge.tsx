import type { ReactNode } from 'react';
import { type Changes, differences } from '../../../main/shared/history/replay.ts';
import { shownBatch, useBatches } from '../../state/batches.ts';
import { formatCompact } from '../../ui/format.ts';
import { messages } from './messages.ts';
import { stepOf, useShownReplay } from './store.ts';
import './replay.css';

export const SIGNS = { changed: '~', added: '+', removed: '−', same: '' };

export function ChangeBadge({ changes }: { changes: Changes }): ReactNode {
  const kinds = (['changed', 'added', 'removed'] as const).filter((kind) => changes[kind] > 0);
  return (
    <span className="change-badge number" role="img" aria-label={messages.changes(changes)}>
      {kinds.map((kind) => (
        <span key={kind} data-change={kind}>
          {SIGNS[kind] + formatCompact(changes[kind])}
        </span>
      ))}
    </span>
  );
}

/** On a node's card: how its records differ in the replayed batch, while the card's counts are of that batch too. */
export function NodeChanges({ node }: { node: string }): ReactNode {
  const step = stepOf(useShownReplay());
  const onShow = useBatches((state) => step !== undefined && shownBatch(state)?.batchId === step.batchId);
  const changes = onShow ? step?.streams.find(({ stream }) => stream === node) : undefined;
  return (
    changes &&
    differences(changes) > 0 && (
      <span className="node-changes">
        <ChangeBadge changes={changes} />
      </span>
    )
  );
}
