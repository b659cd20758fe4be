import type { Retention } from '../contracts/plan.ts';
import type { RetentionFacts } from '../shared/history/inquiry.ts';
import { dropInputsBefore } from './batch-inputs.ts';
import { loggedNodes, stateStart } from './checkpoint-log.ts';
import type { Connection } from './database.ts';
import { sql } from './prepared.ts';

/** While the database is over its size limit, each step drops this share of the time that it covers. */
const SHARE_PER_STEP = 0.05;

function usedBytes(database: Connection): number {
  const read = (pragma: string): number => database.pragma(pragma, { simple: true }) as number;
  return (read('page_count') - read('freelist_count')) * read('page_size');
}

function oldestIn(database: Connection, table: 'batches' | 'batch_details'): number {
  return sql(database, `SELECT min(batch_id) FROM ${table}`).pluck().get() as number;
}

/** Keeps the details and input of the batches from `horizon` on, and just enough of the checkpoint log to start any of them. */
function dropBefore(database: Connection, horizon: number): void {
  sql(database, 'DELETE FROM batch_details WHERE batch_id < ?').run(horizon);
  dropInputsBefore(database, horizon);
  const superseded = sql(
    database,
    `DELETE FROM node_checkpoints WHERE node = @node AND batch_id < @horizon AND entry_id <
       (SELECT entry_id FROM node_checkpoints WHERE node = @node AND batch_id < @horizon
        ORDER BY batch_id DESC, entry_id DESC LIMIT 1)`,
  );
  for (const node of loggedNodes(database)) {
    superseded.run({ node, horizon });
    sql(database, 'DELETE FROM state_blocks WHERE node = ? AND block_id < ?').run(
      node,
      stateStart(database, node, horizon),
    );
  }
}

/** Drops the oldest history. The newest batch and what recovery needs always stay. Freed pages are used again. */
export function applyRetention(database: Connection, newest: number, { batches, age, bytes }: Retention): void {
  sql(
    database,
    `DELETE FROM batches WHERE batch_id IN
       (SELECT batch_id FROM batches ORDER BY batch_id LIMIT max(0, (SELECT sum(batches) FROM runs) - ?))`,
  ).run(batches);
  dropBefore(database, Math.max(newest - age, oldestIn(database, 'batches')));
  while (usedBytes(database) > bytes) {
    const oldest = oldestIn(database, 'batch_details');
    if (oldest >= newest) break;
    dropBefore(database, oldest + Math.ceil((newest - oldest) * SHARE_PER_STEP));
  }
}

export function readRetentionFacts(database: Connection): RetentionFacts {
  return {
    usedBytes: usedBytes(database),
    batches: sql(database, 'SELECT coalesce(sum(batches), 0) FROM runs').pluck().get() as number,
    firstBatchId: oldestIn(database, 'batches') ?? undefined,
    firstKeptId: oldestIn(database, 'batch_details') ?? undefined,
  };
}
