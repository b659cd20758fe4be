import type { RecordedBatch, RecordedRun, Recording } from '../contracts/recording.ts';
import type { NodeCheckpoint, RecordedInput, StateBlock } from '../contracts/store.ts';
import type { BatchDetail } from '../shared/history/history.ts';
import type { BatchRange } from '../shared/history/replay.ts';
import { parseExactJson } from '../shared/json/exact-json.ts';
import { readInputs, readSideVersion } from './batch-inputs.ts';
import { loggedNodes, readNodes, readState } from './checkpoint-log.ts';
import { type Connection, openSnapshot } from './database.ts';
import { readBatch } from './history-queries.ts';
import type { PipelineFolder } from './pipeline-folder.ts';
import { sql } from './prepared.ts';

export class StoredRecording implements Recording {
  readonly path: string | undefined;
  readonly firstKept: number | undefined;
  readonly lastCommitted: number | undefined;
  private readonly database: Connection;

  constructor(folder: PipelineFolder) {
    this.database = openSnapshot(folder);
    const facts = 'SELECT path, (SELECT min(batch_id) FROM batch_details), committed_batch_id FROM pipeline';
    const [path, first, last] = sql(this.database, facts).raw().get() as [string | null, number | null, number | null];
    this.path = path ?? undefined;
    this.firstKept = first ?? undefined;
    this.lastCommitted = last ?? undefined;
  }

  batches({ from, to }: Required<BatchRange>): RecordedBatch[] {
    const within = 'SELECT batch_id AS batchId, run_id AS runId, status FROM batches WHERE batch_id BETWEEN ? AND ?';
    return sql(this.database, `${within} ORDER BY batch_id`).all(from, to) as RecordedBatch[];
  }

  run(runId: number): RecordedRun {
    const row = sql(
      this.database,
      `SELECT document, interval, cores, window_origin AS origin, trusted, without_records AS withoutRecords
       FROM runs JOIN versions USING (version_id) WHERE run_id = ?`,
    ).get(runId) as Omit<RecordedRun, 'document'> & { document: string };
    const { document, trusted, withoutRecords } = row;
    return {
      ...row,
      document: parseExactJson(document),
      trusted: Boolean(trusted),
      withoutRecords: Boolean(withoutRecords),
    };
  }

  detail(batchId: number): BatchDetail | undefined {
    return readBatch(this.database, batchId)?.detail;
  }

  inputs(batchId: number): Map<string, RecordedInput> {
    return readInputs(this.database, batchId);
  }

  sideData(version: string): Uint8Array | undefined {
    return readSideVersion(this.database, version);
  }

  nodesBefore(batchId: number): Map<string, NodeCheckpoint> {
    return readNodes(this.database, batchId);
  }

  stateBefore(node: string, batchId: number): StateBlock[] {
    return readState(this.database, node, batchId);
  }

  forgottenBetween(committed: number, batchId: number): string[] {
    const forgotten = sql(
      this.database,
      'SELECT 1 FROM node_checkpoints WHERE node = ? AND batch_id >= ? AND batch_id < ? AND layout IS NULL',
    );
    return [...loggedNodes(this.database)].filter((node) => forgotten.get(node, committed, batchId));
  }

  close(): void {
    this.database.close();
  }
}
