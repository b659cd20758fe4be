import type { Checkpoint, NodeCheckpoint, PlannedBatch, StateBlock } from '../contracts/store.ts';
import { decodeValue } from '../formats/values/reader.ts';
import { encodeValue } from '../formats/values/writer.ts';
import type { Connection } from './database.ts';
import { sql } from './prepared.ts';

// The checkpoint is a log that is only added to, so that it can be read as of any kept batch. A row carries the id of
// the batch that wrote it, or, when written between batches, that of the last one committed. So the rows with a
// smaller id than a batch's are exactly what that batch started from.

export const NOW = Number.MAX_SAFE_INTEGER;

const NOTHING = new Uint8Array();

/**
 * The ids of the nodes in the log. It skips through the index from one id to the next, where DISTINCT would read all of
 * it.
 */
export function* loggedNodes(database: Connection): Generator<string> {
  const next = sql(database, 'SELECT min(node) FROM node_checkpoints WHERE node > ?').pluck();
  for (let node = next.get(''); node !== null; node = next.get(node)) yield node as string;
}

/** Each node's checkpoint as it was before a batch. */
export function readNodes(database: Connection, before: number): Map<string, NodeCheckpoint> {
  const latest = sql(
    database,
    'SELECT * FROM node_checkpoints WHERE node = ? AND batch_id < ? ORDER BY batch_id DESC, entry_id DESC LIMIT 1',
  );
  const nodes = new Map<string, NodeCheckpoint>();
  for (const node of loggedNodes(database)) {
    const row = latest.get(node, before) as
      | { layout: string | null; position: Buffer; mark: number | null }
      | undefined;
    if (row?.layout)
      nodes.set(node, { layout: row.layout, position: decodeValue(row.position), maxEventTime: row.mark ?? undefined });
  }
  return nodes;
}

/** The id of the row from which a node's state before a batch is built up. */
export function stateStart(database: Connection, node: string, before: number): number {
  const start = sql(
    database,
    "SELECT max(block_id) FROM state_blocks WHERE node = ? AND kind = 'clear' AND batch_id < ?",
  );
  return (start.pluck().get(node, before) as number | null) ?? 0;
}

/** A node's state as it was before a batch: its last snapshot and the changes since, in order. */
export function readState(database: Connection, node: string, before: number): StateBlock[] {
  const rows = sql(
    database,
    'SELECT kind, data FROM state_blocks WHERE node = ? AND block_id > ? AND batch_id < ? ORDER BY block_id',
  ).all(node, stateStart(database, node, before), before) as { kind: string; data: Buffer }[];
  return rows.map(({ kind, data }) => ({ node, snapshot: kind === 'snapshot', data }));
}

export function readCheckpoint(database: Connection): Checkpoint {
  const times = sql(database, 'SELECT window_origin, last_batch_id, committed_batch_id FROM pipeline').raw().get();
  const [origin, lastBatchId, committedBatchId] = ((times ?? []) as (number | null)[]).map((time) => time ?? undefined);
  const planned = sql(database, 'SELECT batch_id, sources FROM planned_batch').raw().get() as
    | [number, Buffer]
    | undefined;
  return {
    origin,
    lastBatchId,
    committedBatchId,
    nodes: readNodes(database, NOW),
    planned: planned && { batchId: planned[0], sources: decodeValue(planned[1]) as PlannedBatch['sources'] },
  };
}

export function writePlanned(database: Connection, planned: PlannedBatch | undefined): void {
  if (!planned) sql(database, 'DELETE FROM planned_batch').run();
  else
    sql(database, 'INSERT OR REPLACE INTO planned_batch VALUES (1, ?, ?)').run(
      planned.batchId,
      encodeValue(planned.sources),
    );
}

const LAST_COMMITTED = '(SELECT coalesce(max(committed_batch_id), 0) FROM pipeline)';

/** Appends a node's checkpoint. An undefined one clears it. Returns how many bytes were written. */
export function writeNode(database: Connection, node: string, checkpoint: NodeCheckpoint | undefined): number {
  const position = encodeValue(checkpoint?.position);
  sql(
    database,
    `INSERT INTO node_checkpoints (node, batch_id, layout, position, mark) VALUES (?, ${LAST_COMMITTED}, ?, ?, ?)`,
  ).run(node, checkpoint?.layout, position, checkpoint?.maxEventTime);
  return position.length;
}

/** Adds to the nodes' state, after emptying that of the `cleared` ones. */
export function writeState(database: Connection, cleared: Iterable<string>, blocks: StateBlock[]): void {
  const insert = sql(
    database,
    `INSERT INTO state_blocks (node, batch_id, kind, data) VALUES (?, ${LAST_COMMITTED}, ?, ?)`,
  );
  for (const node of new Set(cleared)) insert.run(node, 'clear', NOTHING);
  for (const { node, snapshot, data } of blocks) insert.run(node, snapshot ? 'snapshot' : 'changes', data);
}

export function forgetNodes(database: Connection, nodes: string[]): void {
  for (const node of nodes) writeNode(database, node, undefined);
  writeState(database, nodes, []);
}
