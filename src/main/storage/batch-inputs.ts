import type { RecordedInput } from '../contracts/store.ts';
import { decodeValue } from '../formats/values/reader.ts';
import { encodeValue } from '../formats/values/writer.ts';
import { isCatalogMessage, type Localizable } from '../shared/messages/message.ts';
import type { Connection } from './database.ts';
import { sql } from './prepared.ts';

/** Why an input was lost is stored as text: a message as its JSON, and a plain string as it is. */
export function noteOf(reason: Localizable): string {
  return typeof reason === 'string' ? reason : JSON.stringify(reason);
}

export function reasonIn(note: string): Localizable {
  try {
    const parsed: unknown = JSON.parse(note);
    return isCatalogMessage(parsed) ? parsed : note;
  } catch {
    return note;
  }
}

interface InputRow {
  node: string;
  kind: RecordedInput['kind'];
  note: string | null;
  data: Buffer | null;
}

/** Replaces what an earlier attempt at the batch recorded. Gives the bytes written. */
export function writeInputs(database: Connection, batchId: number, inputs: Map<string, RecordedInput>): number {
  const insert = sql(database, 'INSERT INTO batch_inputs (batch_id, node, kind, note, data) VALUES (?, ?, ?, ?, ?)');
  let bytes = 0;
  sql(database, 'DELETE FROM batch_inputs WHERE batch_id = ?').run(batchId);
  for (const [node, input] of inputs) {
    const add = (note: string | null, data: Uint8Array | null): void => {
      insert.run(batchId, node, input.kind, note, data);
      bytes += data?.length ?? 0;
    };
    if (input.kind === 'records') for (const partition of input.partitions) add(null, partition);
    else if (input.kind === 'splits') add(null, encodeValue(input.splits));
    else if (input.kind === 'lost') add(noteOf(input.reason), null);
    else {
      add(input.version, null);
      if (!input.data) continue;
      sql(database, 'INSERT OR IGNORE INTO side_versions VALUES (?, ?)').run(input.version, input.data);
      bytes += input.data.length;
    }
  }
  return bytes;
}

/** By node id. A side input comes without its data. */
export function readInputs(database: Connection, batchId: number): Map<string, RecordedInput> {
  const rows = sql(database, 'SELECT node, kind, note, data FROM batch_inputs WHERE batch_id = ? ORDER BY input_id');
  const inputs = new Map<string, RecordedInput>();
  for (const { node, kind, note, data } of rows.all(batchId) as InputRow[]) {
    const earlier = inputs.get(node);
    if (kind === 'side') inputs.set(node, { kind, version: note! });
    else if (kind === 'lost') inputs.set(node, { kind, reason: reasonIn(note!) });
    else if (kind === 'splits') inputs.set(node, { kind, splits: decodeValue(data!) as unknown[] });
    else if (earlier?.kind === 'records') earlier.partitions.push(data!);
    else inputs.set(node, { kind, partitions: [data!] });
  }
  return inputs;
}

export function hasSideVersion(database: Connection, version: string): boolean {
  return sql(database, 'SELECT 1 FROM side_versions WHERE version = ?').get(version) !== undefined;
}

export function readSideVersion(database: Connection, version: string): Uint8Array | undefined {
  return sql(database, 'SELECT data FROM side_versions WHERE version = ?').pluck().get(version) as Buffer | undefined;
}

/** Ids of the newest batches in which a source's records were stored in full, newest first. */
export function batchesWithRecords(database: Connection, node: string, limit: number): number[] {
  const newest = `SELECT DISTINCT batch_id FROM batch_inputs WHERE node = ? AND kind = 'records' AND length(data) > 0
    ORDER BY batch_id DESC LIMIT ?`;
  return sql(database, newest).pluck().all(node, limit) as number[];
}

export function dropInputsBefore(database: Connection, horizon: number): void {
  sql(database, 'DELETE FROM batch_inputs WHERE batch_id < ?').run(horizon);
  sql(
    database,
    "DELETE FROM side_versions WHERE NOT EXISTS (SELECT 1 FROM batch_inputs WHERE kind = 'side' AND note = version)",
  ).run();
}
