import type { ReactNode } from 'react';
import { backToLive, shownBatch, useBatches } from '../../state/batches.ts';
import { isActive, shownRun, useWorkspace } from '../../state/workspace.ts';
import { formatBatchTime } from '../../ui/format.ts';
import { messages } from './messages.ts';

/** Says which batch the counts on the canvas belong to. */
export function BatchPill(): ReactNode {
  const state = useBatches();
  const running = useWorkspace((workspace) => isActive(shownRun(workspace)));
  const batch = shownBatch(state);
  if (!batch) return null;
  const time = formatBatchTime(batch.batchId);
  const held = batch.inputSize > 0 && batch.batchId !== state.batches.at(-1)?.batchId;

  return (
    <div className="batch-pill number">
      {running && !state.picked ? (
        <>
          <strong className="good">{messages.live}</strong>{' '}
          <span className="muted">{held ? messages.lastWithData(time) : messages.liveBatch(time)}</span>
        </>
      ) : (
        <span className={state.picked ? 'warning' : 'muted'}>{messages.showing(time)}</span>
      )}{' '}
      {(state.picked || state.anchor) && (
        <button type="button" className="link" onClick={backToLive}>
          {running ? messages.backToLive : messages.backToLatest}
        </button>
      )}
    </div>
  );
}
