import type { BatchRecord, BatchSummary } from '../../main/shared/history/history.ts';

/** How long the counts of a batch with input stay visible, at the least, when only empty batches follow. */
const HOLD_MS = 6000;

export function hasData(batch: BatchSummary): boolean {
  return batch.inputSize > 0 || batch.status !== 'COMPLETED';
}

/** Both lists are oldest first. A batch that ran again takes the place of its first try. */
export function mergeBatches(known: BatchSummary[], added: BatchSummary[]): BatchSummary[] {
  const inOrder = added.every((batch, at) => batch.batchId > ((added[at - 1] ?? known.at(-1))?.batchId ?? -Infinity));
  if (inOrder) return known.concat(added);
  const byId = new Map([...known, ...added].map((batch) => [batch.batchId, batch]));
  return [...byId.values()].sort((one, other) => one.batchId - other.batchId);
}

function movedRecords(batch: BatchRecord): boolean {
  return hasData(batch) || Object.values(batch.detail?.nodes ?? {}).some((node) => node.output > 0);
}

/**
 * The batch to show while following a run. One with input is held long enough to be read. After that it gives way
 * only to a batch in which something moved, such as a window that fired, and never to a row of zeros.
 */
export function nextLive(shown: BatchRecord | undefined, latest: BatchRecord, withData?: BatchRecord): BatchRecord {
  const held = withData ?? shown;
  if (!held || latest.batchId <= held.batchId) return latest;
  if (hasData(held) && latest.batchId - held.batchId < HOLD_MS) return held;
  return movedRecords(latest) || !movedRecords(held) ? latest : held;
}

/** Chooses the batch to show: `read` from the history, or `heard`, which a run event may have delivered meanwhile. */
export function liveAfterRead(read: BatchRecord, heard: BatchRecord | undefined): BatchRecord {
  if (!heard || read.batchId >= heard.batchId) return read;
  return hasData(heard) ? heard : nextLive(read, heard);
}
