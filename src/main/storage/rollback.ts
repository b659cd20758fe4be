import { InputError } from '../shared/errors.ts';
import { messages } from '../shared/messages/catalogs/history.ts';
import type { CheckpointSummary } from '../shared/pipeline/edits.ts';
import { forgetNodes, NOW, readNodes, readState, writeNode, writePlanned, writeState } from './checkpoint-log.ts';
import type { Connection } from './database.ts';
import { sql } from './prepared.ts';

/**
 * The newest batches that can be rolled back to, oldest first. Retention drops a batch's details and its checkpoint
 * together, so the details show which are left. Runs on a cluster are left out: their checkpoint is not stored here,
 * and so they have no window origin.
 */
export function readCheckpoints(
  database: Connection,
  { before = NOW, limit }: { before?: number; limit: number },
): CheckpointSummary[] {
  const rows = sql(
    database,
    `SELECT batch_id AS batchId, run_id AS runId, input_size AS inputSize FROM batches
     WHERE batch_id >= (SELECT min(batch_id) FROM batch_details) AND batch_id < ?
       AND run_id IN (SELECT run_id FROM runs WHERE window_origin IS NOT NULL)
     ORDER BY batch_id DESC LIMIT ?`,
  ).all(before, limit);
  return rows.reverse() as CheckpointSummary[];
}

/**
 * Restores the checkpoint from before a batch by appending it to the log again. Nothing is erased, so a rollback can
 * itself be rolled back. A source that cannot be read again keeps its position, and the ids of those sources are
 * returned.
 */
export function rollBack(database: Connection, batchId: number, canReread: (layout: string) => boolean): string[] {
  if (readCheckpoints(database, { before: batchId + 1, limit: 1 })[0]?.batchId !== batchId) {
    throw new InputError(messages.noCheckpoint({ batchId }));
  }
  const [then, now] = [readNodes(database, batchId), readNodes(database, NOW)];
  const staying = [...now].filter(([, { layout }]) => !canReread(layout)).map(([node]) => node);
  const moving = [...then].filter(([node, { layout }]) => !staying.includes(node) && canReread(layout));
  const state = moving.flatMap(([node]) => readState(database, node, batchId));

  forgetNodes(
    database,
    [...now.keys()].filter((node) => !staying.includes(node)),
  );
  for (const [node, checkpoint] of moving) writeNode(database, node, checkpoint);
  writeState(database, [], state);
  writePlanned(database, undefined);
  return staying;
}
