import { createHash } from 'node:crypto';
import { accessSync, constants, existsSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { syncFolderAndParents } from '../base/sync-folder.ts';
import type { Plan, Retention } from '../contracts/plan.ts';
import type {
  BatchCommit,
  Checkpoint,
  CheckpointStore,
  LastRun,
  NodeCheckpoint,
  PlannedBatch,
  RecordedInput,
  StateBlock,
} from '../contracts/store.ts';
import { toJson } from '../formats/values/json.ts';
import type { BatchRecord } from '../shared/history/history.ts';
import { hasSideVersion, writeInputs } from './batch-inputs.ts';
import { sealSpans } from './batch-spans.ts';
import {
  forgetNodes,
  NOW,
  readCheckpoint,
  readNodes,
  readState,
  writeNode,
  writePlanned,
  writeState,
} from './checkpoint-log.ts';
import { type Connection, explaining } from './database.ts';
import { readBatch, readLastRun } from './history-queries.ts';
import type { PipelineFolder } from './pipeline-folder.ts';
import { PipelineWriter } from './pipeline-writer.ts';
import { sql } from './prepared.ts';
import { applyRetention } from './retention.ts';

/** Retention is applied after this many batches, or once this share of its size has been written. */
const PRUNE_AFTER_BATCHES = 500;
const PRUNE_AFTER_SHARE = 0.05;

/** A batch that is run again replaces its failed attempt. Returns roughly how many bytes were written. */
function writeBatch(database: Connection, { detail, ...batch }: BatchRecord): number {
  const text = JSON.stringify(detail);
  sql(database, 'DELETE FROM batches WHERE batch_id = ?').run(batch.batchId);
  sql(
    database,
    'INSERT INTO batches VALUES (@batchId, @runId, @status, @inputSize, @schedulingDelay, @processingTime)',
  ).run(batch);
  sql(database, 'INSERT INTO batch_details VALUES (?, ?)').run(batch.batchId, text);
  return text.length;
}

/** A pipeline's history and checkpoint, for the length of a run. */
export class RunStore implements CheckpointStore {
  readonly dataDir: string;
  private readonly writer: PipelineWriter;
  private run: { id: number; retention: Retention; origin?: number } | undefined;
  private sincePruning = { batches: PRUNE_AFTER_BATCHES, bytes: 0 };

  /** Fails while another run, in any process, has this pipeline. */
  constructor(folder: PipelineFolder, name: string) {
    this.dataDir = folder.nodes;
    // SQLite opens a read-only file without an error, and sources would be connected before the first write failed.
    for (const path of [folder.path, folder.database, folder.nodes].filter(existsSync)) {
      explaining(path, () => accessSync(path, constants.W_OK));
    }
    this.writer = new PipelineWriter(folder, name);
  }

  lastRun(): LastRun | undefined {
    return this.writer.transaction(readLastRun);
  }

  load(): Checkpoint {
    return this.writer.transaction(readCheckpoint);
  }

  loadState(node: string): StateBlock[] {
    return this.writer.transaction((database) => readState(database, node, NOW));
  }

  failedBatch(batchId: number): BatchRecord | undefined {
    const batch = this.writer.transaction((database) => readBatch(database, batchId));
    return batch?.status === 'FAILED' ? batch : undefined;
  }

  hasSideVersion(version: string): boolean {
    return hasSideVersion(this.writer.database, version);
  }

  startOver(): void {
    this.writer.transaction((database) => {
      forgetNodes(database, [...readNodes(database, NOW).keys()]);
      writePlanned(database, undefined);
      sql(database, 'UPDATE pipeline SET window_origin = NULL').run();
    });
    explaining(this.dataDir, () => rmSync(this.dataDir, { recursive: true, force: true }));
  }

  beginRun(plan: Plan, reset: string[], starts: Map<string, NodeCheckpoint>): number {
    const { name, path, interval, cores, retention, syncToDisk } = plan;
    const document = toJson(plan.document);
    const hash = createHash('sha256').update(document).digest('hex');
    // Either way a commit survives any crash of the process, and a power cut damages nothing.
    this.writer.database.pragma(`synchronous = ${syncToDisk ? 'FULL' : 'NORMAL'}`);
    this.writer.database.pragma(`fullfsync = ${syncToDisk}`);
    if (syncToDisk) explaining(this.dataDir, () => syncFolderAndParents(dirname(this.dataDir)));
    const id = this.writer.transaction((database) => {
      this.endRun(database);
      sql(
        database,
        'INSERT INTO pipeline (id, name, path) VALUES (1, ?, ?) ON CONFLICT DO UPDATE SET path = excluded.path',
      ).run(name, path);
      forgetNodes(database, reset);
      const { planned } = readCheckpoint(database);
      for (const node of reset) planned?.sources.delete(node);
      writePlanned(database, planned);
      for (const [node, start] of starts) writeNode(database, node, start);
      sql(database, 'INSERT INTO versions (hash, document) VALUES (?, ?) ON CONFLICT DO UPDATE SET trusted = 1').run(
        hash,
        document,
      );
      const insert =
        'INSERT INTO runs (version_id, started_at, interval, cores) SELECT version_id, ?, ?, ? FROM versions WHERE hash = ?';
      return Number(sql(database, insert).run(Date.now(), interval, cores, hash).lastInsertRowid);
    });
    this.run = { id, retention };
    return id;
  }

  savePlanned(planned: PlannedBatch, origin: number): void {
    const run = this.run!;
    this.writer.transaction((database) => {
      writePlanned(database, planned);
      sql(database, 'UPDATE pipeline SET window_origin = ?, last_batch_id = max(?, coalesce(last_batch_id, 0))').run(
        origin,
        planned.batchId,
      );
      if (origin !== run.origin)
        sql(database, 'UPDATE runs SET window_origin = ? WHERE run_id = ?').run(origin, run.id);
    });
    run.origin = origin;
  }

  commit({ batch, nodes, state, inputs }: BatchCommit): void {
    const written = this.sincePruning;
    this.writer.transaction((database) => {
      sql(database, 'UPDATE pipeline SET committed_batch_id = ?').run(batch.batchId);
      for (const [node, checkpoint] of nodes) written.bytes += writeNode(database, node, checkpoint);
      writeState(
        database,
        state.flatMap(({ node, snapshot }) => (snapshot ? node : [])),
        state,
      );
      writePlanned(database, undefined);
      if (inputs) written.bytes += writeInputs(database, batch.batchId, inputs);
      written.bytes += state.reduce((total, { data }) => total + data.length, writeBatch(database, batch));
      this.pruneIfNeeded(database, batch.batchId);
    });
  }

  record(batch: BatchRecord, inputs: Map<string, RecordedInput>): void {
    this.writer.transaction((database) => {
      this.sincePruning.bytes += writeBatch(database, batch) + writeInputs(database, batch.batchId, inputs);
      sql(database, 'UPDATE pipeline SET last_batch_id = max(?, coalesce(last_batch_id, 0))').run(batch.batchId);
      if (batch.status === 'COMPLETED') this.pruneIfNeeded(database, batch.batchId);
    });
  }

  close(): void {
    try {
      if (this.run) this.writer.transaction((database) => this.endRun(database));
    } finally {
      this.writer.close();
    }
  }

  private pruneIfNeeded(database: Connection, batchId: number): void {
    const { retention } = this.run!;
    const written = this.sincePruning;
    if (++written.batches < PRUNE_AFTER_BATCHES && written.bytes < retention.bytes * PRUNE_AFTER_SHARE) return;
    applyRetention(database, batchId, retention);
    sealSpans(database);
    this.sincePruning = { batches: 0, bytes: 0 };
  }

  private endRun(database: Connection): void {
    sql(database, 'UPDATE runs SET ended_at = ? WHERE run_id = ?').run(Date.now(), this.run?.id);
  }
}
