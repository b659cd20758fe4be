import { createHash } from 'node:crypto';
import type { RecordedBatch, RecordedRun, SparkRecorder } from '../contracts/imported-history.ts';
import type { ImportedHistory } from '../shared/history/spark.ts';
import { messages } from '../shared/messages/catalogs/storage.ts';
import { PIPELINE_FORMAT, type PipelineDocument } from '../shared/pipeline/pipeline.ts';
import type { Connection } from './database.ts';
import { pipelineFolder } from './pipeline-folder.ts';
import { PipelineWriter } from './pipeline-writer.ts';
import { sql } from './prepared.ts';

/** Spark does not report a job's graph, so its document has no nodes. */
function versionOf(database: Connection, { name, interval, spark }: RecordedRun): number {
  const document: PipelineDocument = {
    format: PIPELINE_FORMAT,
    name,
    batchInterval: spark.lacks.includes('interval') ? '' : interval,
    // Not a message: a stored setting, which is Spark's name and version.
    master: `Spark ${spark.version ?? ''}`.trim(),
    nodes: [],
  };
  const text = JSON.stringify(document);
  const hash = createHash('sha256').update(text).digest('hex');
  sql(database, 'INSERT OR IGNORE INTO versions (hash, document) VALUES (?, ?)').run(hash, text);
  return sql(database, 'SELECT version_id FROM versions WHERE hash = ?').pluck().get(hash) as number;
}

/** Adds or updates a run. A run whose end is stored is not overwritten by an import that has not reached that end. */
function writeRun(database: Connection, run: RecordedRun): number {
  const { name, key, startedAt, endedAt, interval, cores } = run;
  const { lacks, ...about } = run.spark;
  sql(database, 'INSERT OR IGNORE INTO pipeline (id, name) VALUES (1, ?)').run(name);
  const known = sql(
    database,
    'SELECT run_id AS runId, ended_at AS endedAt FROM spark_runs JOIN runs USING (run_id) WHERE spark_id = ?',
  ).get(key) as { runId: number; endedAt: number | null } | undefined;
  if (known?.endedAt && endedAt === undefined) return known.runId;
  const runId = sql(
    database,
    `INSERT INTO runs (run_id, version_id, started_at, ended_at, interval, cores) VALUES (?, ?, ?, ?, ?, ?)
     ON CONFLICT DO UPDATE SET version_id = excluded.version_id, started_at = min(started_at, excluded.started_at),
       ended_at = excluded.ended_at, interval = excluded.interval, cores = max(cores, excluded.cores)
     RETURNING run_id`,
  )
    .pluck()
    .get(known?.runId, versionOf(database, run), startedAt, endedAt, interval, cores) as number;
  sql(database, 'INSERT OR REPLACE INTO spark_runs (run_id, spark_id, lacks, about) VALUES (?, ?, ?, ?)').run(
    runId,
    key,
    JSON.stringify(lacks),
    JSON.stringify(about),
  );
  return runId;
}

/**
 * Returns true if the batch is new. A stored batch is replaced only by one that took longer, since a log that was cut
 * off may have held only a part of it.
 */
function writeBatch(database: Connection, runId: number, { detail, ...batch }: RecordedBatch): boolean {
  const { batchId, processingTime } = batch;
  const known = sql(database, 'SELECT processing_time FROM batches WHERE batch_id = ?').pluck().get(batchId);
  if (typeof known === 'number') {
    if (known >= processingTime) return false;
    sql(database, 'DELETE FROM batches WHERE batch_id = ?').run(batchId);
  }
  sql(
    database,
    `INSERT INTO batches (batch_id, run_id, status, input_size, scheduling_delay, processing_time)
     VALUES (@batchId, @runId, @status, @inputSize, @schedulingDelay, @processingTime)`,
  ).run({ ...batch, runId });
  sql(database, 'INSERT INTO batch_details (batch_id, detail) VALUES (?, ?)').run(batchId, JSON.stringify(detail));
  return known === undefined;
}

/** The histories that one import writes to. A log may hold any number of queries, so only one is open at a time. */
export class SparkStore implements SparkRecorder {
  private readonly home: string;
  private readonly written = new Map<string, ImportedHistory>();
  private open: { name: string; writer: PipelineWriter } | undefined;

  constructor(home: string) {
    this.home = home;
  }

  histories(): ImportedHistory[] {
    return [...this.written.values()];
  }

  save(run: RecordedRun, batches: RecordedBatch[]): number {
    const { name, key, spark } = run;
    const { added, total } = this.writerOf(name).transaction((database) => {
      const runId = writeRun(database, run);
      return {
        added: batches.filter((batch) => writeBatch(database, runId, batch)).length,
        total: sql(database, 'SELECT sum(batches) FROM runs').pluck().get() as number,
      };
    });
    const before = this.written.get(name);
    const runs = { ...before?.runs, [key]: spark };
    this.written.set(name, { name, added: added + (before?.added ?? 0), batches: total, runs });
    return total;
  }

  close(): void {
    this.open?.writer.close();
    this.open = undefined;
  }

  private writerOf(name: string): PipelineWriter {
    if (this.open?.name !== name) this.close();
    const busy = messages.lockedByImport({ name });
    this.open ??= { name, writer: new PipelineWriter(pipelineFolder(this.home, name), name, busy) };
    return this.open.writer;
  }
}
