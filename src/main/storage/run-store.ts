import { createHash } from 'node:crypto';
import { rmSync } from 'node:fs';
import type { Statement } from 'better-sqlite3';
import type { Plan } from '../core/plan.ts';
import type {
  BatchCommit,
  Checkpoint,
  CheckpointStore,
  NodeCheckpoint,
  PlannedBatch,
  StateBlock,
} from '../core/store.ts';
import { decodeValue } from '../core/values/reader.ts';
import { encodeValue } from '../core/values/writer.ts';
import { WeirError } from '../shared/errors.ts';
import type { BatchRecord } from '../shared/history.ts';
import { type Connection, explaining, openForWriting } from './database.ts';
import { type FileLock, tryLock } from './file-lock.ts';
import type { PipelineFolder } from './pipeline-folder.ts';
import { applyRetention, DEFAULT_RETENTION } from './retention.ts';

const BATCHES_BETWEEN_PRUNINGS = 500;

/** The one writer of a pipeline's history and checkpoint, for the length of a run. */
export class RunStore implements CheckpointStore {
  private readonly folder: PipelineFolder;
  private readonly lock: FileLock;
  private readonly database: Connection;
  private readonly statements = new Map<string, Statement>();
  private readonly inTransaction: (action: () => unknown) => unknown;
  private runId: number | undefined;
  private commits = 0;

  /** Fails while another run, in any process, has this pipeline. */
  constructor(folder: PipelineFolder, name: string) {
    this.folder = folder;
    const lock = explaining(folder.path, () => tryLock(folder.lock));
    if (!lock) {
      throw new WeirError(
        `"${name}" is already running, in another window or terminal. Stop it there, or give this pipeline another name.`,
      );
    }
    this.lock = lock;
    try {
      this.database = explaining(folder.database, () => openForWriting(folder.database));
    } catch (error) {
      lock.release();
      throw error;
    }
    this.inTransaction = this.database.transaction((action: () => unknown) => action()).immediate;
  }

  /** Opens a run in the history, and gives its id. A fresh run forgets the checkpoint, and keeps the history. */
  beginRun({ name, path, interval, cores, document }: Plan, fresh: boolean): number {
    const text = JSON.stringify(document);
    const hash = createHash('sha256').update(text).digest('hex');
    this.runId = this.transaction(() => {
      this.sql(
        'INSERT INTO pipeline (id, name, path) VALUES (1, ?, ?) ON CONFLICT DO UPDATE SET path = excluded.path',
      ).run(name, path);
      if (fresh) {
        this.database.exec(`DELETE FROM planned_batch; DELETE FROM node_checkpoints; DELETE FROM state_blocks;
          UPDATE pipeline SET window_origin = NULL`);
      }
      this.sql('INSERT OR IGNORE INTO versions (hash, document) VALUES (?, ?)').run(hash, text);
      const run = this.sql(
        `INSERT INTO runs (version_id, started_at, interval, cores, fresh)
         SELECT version_id, ?, ?, ?, ? FROM versions WHERE hash = ?`,
      ).run(Date.now(), interval, cores, Number(fresh), hash);
      return Number(run.lastInsertRowid);
    });
    if (fresh) explaining(this.folder.nodes, () => rmSync(this.folder.nodes, { recursive: true, force: true }));
    return this.runId;
  }

  load(): Checkpoint {
    return this.transaction(() => {
      const times = this.sql('SELECT window_origin AS origin, last_batch_id AS last FROM pipeline').get() as {
        origin: number | null;
        last: number | null;
      };
      const rows = this.sql('SELECT * FROM node_checkpoints').all() as {
        node: string;
        layout: string;
        position: Buffer;
        mark: number | null;
      }[];
      const planned = this.sql('SELECT batch_id AS batchId, sources FROM planned_batch').get() as
        | { batchId: number; sources: Buffer }
        | undefined;
      return {
        origin: times.origin ?? undefined,
        lastBatchId: times.last ?? undefined,
        nodes: new Map(
          rows.map(({ node, layout, position, mark }) => [
            node,
            { layout, position: decodeValue(position), mark: mark ?? undefined },
          ]),
        ),
        planned: planned && {
          batchId: planned.batchId,
          sources: decodeValue(planned.sources) as PlannedBatch['sources'],
        },
      };
    });
  }

  loadState(node: string): StateBlock[] {
    const rows = this.transaction(() =>
      this.sql('SELECT snapshot, data FROM state_blocks WHERE node = ? ORDER BY batch_id, block_id').all(node),
    ) as { snapshot: number; data: Buffer }[];
    return rows.map(({ snapshot, data }) => ({ node, snapshot: snapshot === 1, data }));
  }

  saveNodes(nodes: Map<string, NodeCheckpoint>): void {
    this.transaction(() => this.writeNodes(nodes));
  }

  savePlanned({ batchId, sources }: PlannedBatch, origin: number): void {
    this.transaction(() => {
      this.sql('INSERT OR REPLACE INTO planned_batch VALUES (1, ?, ?)').run(batchId, encodeValue(sources));
      this.sql('UPDATE pipeline SET window_origin = ?, last_batch_id = ?').run(origin, batchId);
    });
  }

  commit({ batch, nodes, state }: BatchCommit): void {
    const { batchId } = batch;
    this.transaction(() => {
      this.writeNodes(nodes);
      for (const { node, snapshot, data } of state) {
        if (snapshot) this.sql('DELETE FROM state_blocks WHERE node = ? AND batch_id < ?').run(node, batchId);
        this.sql('INSERT INTO state_blocks (node, batch_id, snapshot, data) VALUES (?, ?, ?, ?)').run(
          node,
          batchId,
          Number(snapshot),
          data,
        );
      }
      this.sql('DELETE FROM planned_batch').run();
      this.writeBatch(batch);
      if (this.commits++ % BATCHES_BETWEEN_PRUNINGS === 0) applyRetention(this.database, batchId, DEFAULT_RETENTION);
    });
  }

  recordFailure(batch: BatchRecord): void {
    this.transaction(() => {
      this.writeBatch(batch);
      this.sql('UPDATE pipeline SET last_batch_id = max(?, coalesce(last_batch_id, 0))').run(batch.batchId);
    });
  }

  /** Ends the run and frees the pipeline. A run that never `started` leaves no trace in the history. */
  close(started: boolean): void {
    try {
      this.transaction(() => {
        if (started) this.sql('UPDATE runs SET ended_at = ? WHERE run_id = ?').run(Date.now(), this.runId);
        else this.sql('DELETE FROM runs WHERE run_id = ?').run(this.runId);
      });
    } finally {
      this.database.close();
      this.lock.release();
    }
  }

  private writeNodes(nodes: Map<string, NodeCheckpoint>): void {
    for (const [node, { layout, position, mark }] of nodes) {
      this.sql('INSERT OR REPLACE INTO node_checkpoints VALUES (?, ?, ?, ?)').run(
        node,
        layout,
        encodeValue(position),
        mark,
      );
    }
  }

  /** A batch that is run again replaces its failed attempt. */
  private writeBatch({
    batchId,
    runId,
    status,
    inputSize,
    schedulingDelay,
    processingTime,
    detail,
  }: BatchRecord): void {
    this.sql('DELETE FROM batches WHERE batch_id = ?').run(batchId);
    this.sql('INSERT INTO batches VALUES (?, ?, ?, ?, ?, ?)').run(
      batchId,
      runId,
      status,
      inputSize,
      schedulingDelay,
      processingTime,
    );
    this.sql('INSERT INTO batch_details VALUES (?, ?)').run(batchId, JSON.stringify(detail));
  }

  private transaction<Result>(action: () => Result): Result {
    return explaining(this.folder.database, () => this.inTransaction(action) as Result);
  }

  private sql(text: string): Statement {
    let statement = this.statements.get(text);
    if (!statement) {
      statement = this.database.prepare(text);
      this.statements.set(text, statement);
    }
    return statement;
  }
}
