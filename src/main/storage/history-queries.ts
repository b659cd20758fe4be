import type { LastRun } from '../contracts/store.ts';
import type { BatchQuery } from '../shared/contract/history.ts';
import type { BatchRecord, BatchSummary, PipelineHistory, RunSummary } from '../shared/history/history.ts';
import { parseExactJson } from '../shared/json/exact-json.ts';
import type { PipelineDocument } from '../shared/pipeline/pipeline.ts';
import type { Connection } from './database.ts';

const BATCH_COLUMNS = `batch_id AS batchId, run_id AS runId, status, input_size AS inputSize,
  scheduling_delay AS schedulingDelay, processing_time AS processingTime,
  scheduling_delay + processing_time AS totalDelay`;

function withoutNulls<Row>(row: unknown): Row {
  return Object.fromEntries(Object.entries(row as object).filter(([, value]) => value !== null)) as Row;
}

/** Undefined for a pipeline that has never started. */
export function readOverview(database: Connection): PipelineHistory | undefined {
  const row = database
    .prepare(
      `SELECT name, path, count(*) AS runs, sum(batches) AS batches, sum(records) AS records,
         (SELECT max(batch_id) FROM batches) AS lastBatchId, (SELECT lacks FROM spark_runs ORDER BY run_id DESC) AS lacks,
         (SELECT page_count * page_size FROM pragma_page_count, pragma_page_size) AS bytes
       FROM pipeline, runs GROUP BY name`,
    )
    .get() as { lacks: string | null } | undefined;
  return row && withoutNulls({ ...row, lacks: row.lacks && JSON.parse(row.lacks) });
}

export function readRuns(database: Connection): RunSummary[] {
  const rows = database
    .prepare(
      `SELECT run_id AS runId, started_at AS startedAt, ended_at AS endedAt, interval, cores, batches, records, failed,
         json_set(about, '$.lacks', json(lacks)) AS spark
       FROM runs LEFT JOIN spark_runs USING (run_id) ORDER BY iif(spark_id IS NULL, run_id, started_at) DESC`,
    )
    .all() as { spark: string | null }[];
  return rows.map((row) => withoutNulls({ ...row, spark: row.spark && JSON.parse(row.spark) }));
}

export function readBatches(database: Connection, { runId, before, withData, limit }: BatchQuery): BatchSummary[] {
  const conditions = ['batch_id < @before'];
  if (runId !== undefined) conditions.push('run_id = @runId');
  if (withData) conditions.push("(input_size > 0 OR status != 'COMPLETED')");
  const rows = database
    .prepare(
      `SELECT ${BATCH_COLUMNS} FROM batches WHERE ${conditions.join(' AND ')} ORDER BY batch_id DESC LIMIT @limit`,
    )
    .all({ runId, before: before ?? Number.MAX_SAFE_INTEGER, limit });
  return rows.reverse() as BatchSummary[];
}

export function readBatch(database: Connection, batchId: number): BatchRecord | undefined {
  const row = database
    .prepare(`SELECT ${BATCH_COLUMNS}, detail FROM batches LEFT JOIN batch_details USING (batch_id) WHERE batch_id = ?`)
    .get(batchId) as (BatchSummary & { detail: string | null }) | undefined;
  return row && withoutNulls({ ...row, detail: row.detail && JSON.parse(row.detail) });
}

export function readDocument(database: Connection, runId: number): PipelineDocument | undefined {
  const text = database
    .prepare('SELECT document FROM runs JOIN versions USING (version_id) WHERE run_id = ?')
    .pluck()
    .get(runId);
  return typeof text === 'string' ? parseExactJson(text) : undefined;
}

export function readLastRun(database: Connection): LastRun | undefined {
  const row = database
    .prepare('SELECT path, document FROM pipeline, runs JOIN versions USING (version_id) ORDER BY run_id DESC LIMIT 1')
    .get() as { path: string | null; document: string } | undefined;
  return row && { path: row.path ?? undefined, document: parseExactJson(row.document) };
}
