import type { RecordedRun } from '../../../contracts/imported-history.ts';
import type { SparkBatch } from '../../../shared/history/spark.ts';
import { historyName, shownFailure, shownText } from '../shown-text.ts';
import type { Application } from './application.ts';
import { BatchTasks } from './batch-tasks.ts';
import type { Fields } from './events.ts';
import type { RunBuffer } from './run-buffer.ts';

type Progress = Fields<'QueryProgressEvent'>['progress'];

/** In the order that a trigger goes through them. */
const PHASES = ['latestOffset', 'getOffset', 'walCommit', 'getBatch', 'queryPlanning', 'addBatch', 'commitOffsets'];
/** Progress reaches the log by another queue than jobs do, so it can come after the jobs of later batches. */
const AWAITED_BATCHES = 50;

interface QueryRun {
  describe(): RecordedRun;
  startedAt?: number;
  lastEnd?: number;
  batches: number;
  ended?: { failure?: string };
}

/** Spark writes an offset as JSON, or as JSON inside a string. */
function offsetText(offset: unknown): string | undefined {
  if (offset === null || offset === undefined) return undefined;
  return shownText(typeof offset === 'string' ? offset : JSON.stringify(offset));
}

function describeBatch({ batchId, durationMs, sources, stateOperators, sink, eventTime }: Progress): SparkBatch {
  return {
    number: batchId,
    phases: PHASES.filter((phase) => phase in durationMs).map((phase) => [phase, durationMs[phase]!]),
    sources: sources.map((source) => ({
      description: shownText(source.description),
      rows: source.numInputRows,
      // A run's first batch has none before it to measure from, and Spark then writes 0.
      inputRate: source.inputRowsPerSecond === 0 && source.numInputRows > 0 ? undefined : source.inputRowsPerSecond,
      processRate: source.processedRowsPerSecond,
      from: offsetText(source.startOffset),
      to: offsetText(source.endOffset),
      latest: offsetText(source.latestOffset),
    })),
    state: stateOperators.map((operator, at) => ({
      name: shownText(operator.operatorName ?? `#${at}`),
      rows: operator.numRowsTotal,
      updated: operator.numRowsUpdated,
      removed: operator.numRowsRemoved,
      late: operator.numRowsDroppedByWatermark,
      bytes: operator.memoryUsedBytes,
    })),
    sink: sink && { description: shownText(sink.description), rows: sink.numOutputRows },
    watermark: eventTime?.watermark && shownText(eventTime.watermark),
  };
}

/** Structured Streaming: a history for each query, with a run for each time that it was started. */
export class QueryBatches {
  private readonly application: Application;
  private readonly buffer: RunBuffer;
  private readonly runs = new Map<string, QueryRun>();
  /** By query id, then by batch number. */
  private readonly tasks = new Map<string, Map<number, BatchTasks>>();

  constructor(application: Application, buffer: RunBuffer) {
    this.application = application;
    this.buffer = buffer;
  }

  started(event: Fields<'QueryStartedEvent'>): void {
    this.runOf(event);
  }

  /** Gives the tasks of the job's batch, if it belongs to one. */
  jobStarted({ Properties: properties }: Fields<'SparkListenerJobStart'>): BatchTasks | undefined {
    const [query, number] = [properties?.['sql.streaming.queryId'], properties?.['streaming.sql.batchId']];
    if (query === undefined || number === undefined) return undefined;
    const batches = this.tasks.get(query) ?? new Map<number, BatchTasks>();
    this.tasks.set(query, batches);
    if (!batches.has(number)) batches.set(number, new BatchTasks());
    if (batches.size > AWAITED_BATCHES) batches.delete(batches.keys().next().value!);
    return batches.get(number);
  }

  progressed(progress: Progress): void {
    const { id, batchId: number, timestamp: start, durationMs, sources } = progress;
    const run = this.runOf(progress);
    const inputSize = sources.reduce((total, { numInputRows }) => total + numInputRows, 0);
    // Before 3.5, Spark also reports a trigger that found nothing to do, under the number of the batch to come.
    if (inputSize === 0 && !('addBatch' in durationMs)) return;
    const tasks = this.tasks.get(id)?.get(number);
    this.tasks.get(id)?.delete(number);
    run.lastEnd = start + durationMs.triggerExecution;
    run.batches++;
    this.buffer.add(run.describe, {
      batchId: start,
      status: 'COMPLETED',
      inputSize,
      schedulingDelay: 0,
      processingTime: durationMs.triggerExecution,
      detail: {
        nodes: {},
        tasks: tasks?.reports(start, this.application.cores) ?? [],
        console: [],
        spark: { ...describeBatch(progress), moreTasks: tasks?.more },
      },
    });
  }

  terminated({ id, runId, exception }: Fields<'QueryTerminatedEvent'>): void {
    this.tasks.delete(id);
    const run = this.runs.get(runId);
    if (run) run.ended = { failure: exception && shownFailure(exception) };
  }

  end(): void {
    for (const { describe } of this.runs.values()) this.buffer.add(describe);
  }

  private runOf({ id, runId, name, timestamp }: Fields<'QueryStartedEvent'>): QueryRun {
    const known = this.runs.get(runId);
    if (known) return known;
    const run: QueryRun = { startedAt: timestamp, batches: 0, describe: () => this.describe(run, id, runId, name) };
    this.runs.set(runId, run);
    this.buffer.add(run.describe);
    return run;
  }

  private describe(run: QueryRun, queryId: string, key: string, title: string | undefined): RecordedRun {
    const { id, name, version, endedAt, cores, notes } = this.application;
    const startedAt = run.startedAt ?? this.application.startedAt ?? 0;
    const lastEnd = run.lastEnd ?? startedAt;
    return {
      name: historyName(title ?? name, queryId.slice(0, 8)),
      key,
      startedAt,
      // The event that ends a query has no time.
      endedAt: run.ended ? lastEnd : endedAt,
      interval: Math.max(1, Math.round((lastEnd - startedAt) / (run.batches || 1))),
      cores,
      spark: {
        origin: 'progress',
        application: name,
        applicationId: id,
        version,
        lacks: ['schedulingDelay', 'totalDelay', 'interval'],
        notes,
        failure: run.ended?.failure,
      },
    };
  }
}
