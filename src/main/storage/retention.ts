import type { Connection } from './database.ts';

export interface Retention {
  /** Timings are kept for this many batches. */
  batches: number;
  /** Samples, errors and tasks are kept this long, in milliseconds, and while the database is under `bytes`. */
  detailAge: number;
  bytes: number;
}

export const DEFAULT_RETENTION: Retention = { batches: 1_000_000, detailAge: 7 * 86_400_000, bytes: 2 ** 30 };

const DETAILS_PER_STEP = 200;

function usedBytes(database: Connection): number {
  const read = (pragma: string): number => database.pragma(pragma, { simple: true }) as number;
  return (read('page_count') - read('freelist_count')) * read('page_size');
}

/** Drops the oldest history. It never touches the checkpoint, nor the newest batch. Freed pages are used again. */
export function applyRetention(database: Connection, newestBatchId: number, retention: Retention): void {
  database
    .prepare(
      `DELETE FROM batches WHERE batch_id IN
         (SELECT batch_id FROM batches ORDER BY batch_id LIMIT max(0, (SELECT sum(batches) FROM runs) - ?))`,
    )
    .run(retention.batches);
  database.prepare('DELETE FROM batch_details WHERE batch_id < ?').run(newestBatchId - retention.detailAge);

  const dropOldest = database.prepare(
    `DELETE FROM batch_details WHERE batch_id IN
       (SELECT batch_id FROM batch_details WHERE batch_id < ? ORDER BY batch_id LIMIT ${DETAILS_PER_STEP})`,
  );
  while (usedBytes(database) > retention.bytes) {
    if (dropOldest.run(newestBatchId).changes === 0) break;
  }
}
