import type { KeyboardEvent } from 'react';
import type { BatchSummary } from '../../../main/shared/history.ts';
import { hasData } from '../../state/batch-list.ts';
import { backToLive, loadEarlier, pickBatch, shownBatch, useBatches } from '../../state/batches.ts';

/** Moves the selection by `steps` among `batches`, which are oldest first. With Shift it skips the empty ones. */
export function stepBatches(event: KeyboardEvent, batches: BatchSummary[], steps: Record<string, number>): void {
  if (event.key === 'Escape') backToLive();
  const step = steps[event.key];
  if (step === undefined) return;
  event.preventDefault();
  const from = shownBatch(useBatches.getState())?.batchId ?? Infinity;
  const side = batches.filter((batch) => (batch.batchId - from) * step > 0 && (!event.shiftKey || hasData(batch)));
  const target = step > 0 ? side.slice(0, step).at(-1) : side.slice(step)[0];
  if (target) pickBatch(target);
  else if (step < 0) void loadEarlier();
}
