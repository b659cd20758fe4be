import type { RecordedBatch, RecordedRun } from '../../../contracts/imported-history.ts';
import type { SparkOperation } from '../../../shared/history/spark.ts';
import { historyName, shownFailure, shownText } from '../shown-text.ts';
import type { Application } from './application.ts';
import { BatchTasks } from './batch-tasks.ts';
import type { Fields } from './events.ts';
import type { RunBuffer } from './run-buffer.ts';

/** No event ends a batch, and with `concurrentJobs` several run at once. One is over when this many more have begun. */
const OPEN_BATCHES = 200;
const UNKNOWN_INTERVAL = 1000;

interface Operation extends SparkOperation {
  start: number;
  end: number;
}

interface OpenBatch {
  time: number;
  operations: Map<number, Operation>;
  running: Set<number>;
  tasks: BatchTasks;
}

function commonDivisor(a: number, b: number): number {
  return b === 0 ? a : commonDivisor(b, a % b);
}

/** The outermost scope is the DStream's operation, as in `"name":"foreachRDD @ 07:46:22"`. */
function operationName(scope = ''): string | undefined {
  const name = /"name":"(\w{1,80})(?: |\\n)@/.exec(scope)?.[1];
  return name && shownText(name);
}

/** Rebuilds a DStream application's batches from the batch time and output operation that each job carries. */
export class DStreamBatches {
  private readonly application: Application;
  private readonly buffer: RunBuffer;
  private readonly open = new Map<number, OpenBatch>();
  private readonly jobs = new Map<number, { batch: OpenBatch; operation: Operation }>();
  private firstTime: number | undefined;
  private interval = 0;
  private closed = { time: -1, operations: 0 };
  private leftOut = 0;

  constructor(application: Application, buffer: RunBuffer) {
    this.application = application;
    this.buffer = buffer;
  }

  /** Gives the tasks of the job's batch, if it belongs to one. */
  jobStarted(job: Fields<'SparkListenerJobStart'>): BatchTasks | undefined {
    const { 'Job ID': jobId, 'Submission Time': start, Properties: properties } = job;
    const time = properties?.['spark.streaming.internal.batchTime'];
    const id = properties?.['spark.streaming.internal.outputOpId'];
    // A thread that a batch started hands that batch's properties on to its jobs for ever.
    if (time === undefined || id === undefined || (time <= this.closed.time && !this.open.has(time))) return undefined;
    const batch = this.open.get(time) ?? this.begin(time);
    const name = operationName(properties?.['spark.rdd.scope']);
    const operation = batch.operations.get(id) ?? { id, name, jobs: [], start, end: start };
    batch.operations.set(id, operation);
    operation.jobs.push(jobId);
    batch.running.add(jobId);
    this.jobs.set(jobId, { batch, operation });
    return batch.tasks;
  }

  jobEnded({ 'Job ID': jobId, 'Completion Time': end, 'Job Result': result }: Fields<'SparkListenerJobEnd'>): void {
    const job = this.jobs.get(jobId);
    if (!job) return;
    this.jobs.delete(jobId);
    job.batch.running.delete(jobId);
    job.operation.end = Math.max(job.operation.end, end);
    if (result.Result === 'JobSucceeded') return;
    job.operation.failure ??= shownFailure(result.Exception?.Message ?? result.Result);
  }

  end(): void {
    if (this.firstTime === undefined) return;
    for (const batch of this.open.values()) this.close(batch, this.open.size === 1 && !this.application.endedAt);
    this.buffer.add(this.run);
  }

  private begin(time: number): OpenBatch {
    this.firstTime ??= time;
    this.interval = commonDivisor(this.interval, Math.abs(time - this.firstTime));
    const batch: OpenBatch = { time, operations: new Map(), running: new Set(), tasks: new BatchTasks() };
    this.open.set(time, batch);
    if (this.open.size > OPEN_BATCHES) this.close(this.open.values().next().value!, false);
    return batch;
  }

  /** `mayGoOn` is for the last batch of an unfinished log, which may have been cut between two of its operations. */
  private close({ time, operations, running, tasks }: OpenBatch, mayGoOn: boolean): void {
    const unfinished = running.size > 0 || (mayGoOn && operations.size < this.closed.operations);
    this.open.delete(time);
    this.closed = { time: Math.max(time, this.closed.time), operations: operations.size };
    for (const job of running) this.jobs.delete(job);
    if (unfinished) {
      this.leftOut++;
      return;
    }
    const all = [...operations.values()].sort((a, b) => a.id - b.id);
    const start = Math.min(...all.map((operation) => operation.start));
    const message = all.find(({ failure }) => failure !== undefined)?.failure;
    const batch: RecordedBatch = {
      batchId: time,
      status: message === undefined ? 'COMPLETED' : 'FAILED',
      inputSize: 0,
      schedulingDelay: Math.max(0, start - time),
      processingTime: Math.max(...all.map(({ end }) => end)) - start,
      detail: {
        nodes: {},
        tasks: tasks.reports(start, this.application.cores),
        console: [],
        failure: message === undefined ? undefined : { message },
        spark: {
          operations: all.map(({ start, end, ...operation }) => ({ ...operation, duration: end - start })),
          moreTasks: tasks.more,
        },
      },
    };
    this.buffer.add(this.run, batch);
  }

  private readonly run = (): RecordedRun => {
    const { id, name, attempt, version, startedAt, endedAt, cores, notes } = this.application;
    return {
      // Not a message: part of the history's name, by which a later import finds it.
      name: historyName(name, `log of ${id}`),
      key: attempt ?? id,
      startedAt: startedAt ?? this.firstTime!,
      endedAt,
      interval: this.interval || UNKNOWN_INTERVAL,
      cores,
      spark: {
        origin: 'jobs',
        application: name,
        applicationId: id,
        version,
        lacks: this.interval ? ['inputSize'] : ['inputSize', 'interval'],
        notes: this.leftOut > 0 ? [...notes, { kind: 'openBatches', count: this.leftOut }] : notes,
      },
    };
  };
}
