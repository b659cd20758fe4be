import type { KeyboardEvent } from 'react';
import type { BatchSummary } from '../../../main/shared/history/history.ts';
import { hasData } from '../../state/batch-list.ts';
import { backToLive, pickBatch, shownBatch, useBatches } from '../../state/batches.ts';

const STEPS: Record<string, number> = {
  ArrowDown: -1,
  ArrowUp: 1,
  PageDown: -10,
  PageUp: 10,
  End: -Infinity,
  Home: Infinity,
};

/** Moves the selection among a table's `batches`, which are oldest first. With Shift it skips the empty ones. */
export function stepRows(event: KeyboardEvent, batches: BatchSummary[], showEarlier: () => void): void {
  if (event.key === 'Escape') backToLive();
  const step = STEPS[event.key];
  if (step === undefined) return;
  event.preventDefault();
  const from = shownBatch(useBatches.getState())?.batchId ?? Infinity;
  const side = batches.filter((batch) => (batch.batchId - from) * step > 0 && (!event.shiftKey || hasData(batch)));
  const target = step > 0 ? side.slice(0, step).at(-1) : side.slice(step)[0];
  if (target) pickBatch(target);
  else if (step < 0) showEarlier();
}
