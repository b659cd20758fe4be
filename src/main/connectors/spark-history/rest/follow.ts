import { setTimeout as delay } from 'node:timers/promises';
import type { z } from 'zod';
import type { RecordedBatch, RecordedRun, SparkRecorder } from '../../../contracts/imported-history.ts';
import { InputError, WeirError } from '../../../shared/errors.ts';
import type { SparkOperation, SparkSource } from '../../../shared/history/spark.ts';
import { messages } from '../../../shared/messages/catalogs/spark-history.ts';
import { sentences } from '../../../shared/text/sentences.ts';
import { historyName, shownFailure, shownText } from '../shown-text.ts';
import { APPLICATIONS, BATCHES, EXECUTORS, OPERATIONS, RECEIVERS, STATISTICS } from './answers.ts';
import { ApiError, SparkApi } from './spark-api.ts';

const POLL_MS = { least: 200, most: 1000 };
/**
 * A UI that refuses connections is tried a few more times. One that is silent, as in a long garbage collection, is
 * waited for.
 */
const TRIES_WHEN_GONE = 3;
const TIMEOUT_MS = 120_000;

type Batch = z.output<typeof BATCHES>[number];
type Receivers = z.output<typeof RECEIVERS>;

/** Turns the API's faults into `fallback`'s result. */
function orElse<Result>(fallback: (error: ApiError) => Result): (error: unknown) => Result {
  return (error) => {
    if (error instanceof ApiError) return fallback(error);
    throw error;
  };
}

async function findApplication(api: SparkApi): Promise<{ route: string; run: RecordedRun }> {
  const refuse = ({ fault, reason }: ApiError): never => {
    const values = { address: api.address, cause: reason };
    if (fault === 'refused' || fault === 'busy')
      throw new WeirError(sentences(messages.uiUnreachable(values), messages.giveUiAddress));
    throw new InputError(sentences(messages.notSparkUi(values), messages.giveUiAddress));
  };
  const applications = await api.get('applications', APPLICATIONS).catch(orElse(refuse));
  const [application] = applications;
  if (!application || applications.length > 1 || application.attempts[0]?.completed) {
    throw new InputError(messages.historyServer({ address: api.address }));
  }
  const [id, name] = [shownText(application.id), shownText(application.name)];
  const route = `applications/${encodeURIComponent(application.id)}`;
  const statistics = await api.get(`${route}/streaming/statistics`, STATISTICS).catch(
    orElse((error) => {
      if (error.fault !== 'absent') return refuse(error);
      throw new InputError(messages.noDStream({ name, address: api.address }));
    }),
  );
  const executors = await api.get(`${route}/executors`, EXECUTORS).catch(orElse(() => []));
  const version = application.attempts[0]?.appSparkVersion;
  const run: RecordedRun = {
    name: historyName(name, id),
    key: String(statistics.startTime),
    startedAt: statistics.startTime,
    interval: statistics.batchDuration,
    cores: executors.reduce((total, { totalCores }) => total + totalCores, 0),
    spark: {
      origin: 'rest',
      application: name,
      applicationId: id,
      version: version && shownText(version),
      lacks: [],
      notes: [],
    },
  };
  return { route: `${route}/streaming`, run };
}

function sourcesOf(batchId: number, receivers: Receivers, interval: number): SparkSource[] {
  return receivers.map(({ streamName, eventRates }) => {
    const rate = eventRates.find(([time]) => time === batchId)?.[1];
    return { description: shownText(streamName), rows: rate && Math.round((rate * interval) / 1000) };
  });
}

function recorded(batch: Batch, sources: SparkSource[], operations: SparkOperation[] | undefined): RecordedBatch {
  const { firstFailureReason: reason } = batch;
  const failure = { message: reason === undefined ? messages.operationFailed : shownFailure(reason) };
  // Spark calls a batch completed even when its output failed.
  const failed = batch.numFailedOutputOps > 0;
  return {
    batchId: batch.batchId,
    status: failed ? 'FAILED' : 'COMPLETED',
    inputSize: batch.inputSize,
    schedulingDelay: Math.max(0, batch.schedulingDelay!),
    processingTime: batch.processingTime!,
    detail: {
      nodes: {},
      tasks: [],
      console: [],
      failure: failed ? failure : undefined,
      spark: { sources, operations },
    },
  };
}

/** One running DStream application, and what has been seen of it. */
class Recording {
  private readonly api: SparkApi;
  private readonly route: string;
  private readonly run: RecordedRun;
  private readonly recorder: SparkRecorder;
  /** The ids of the saved batches that Spark still lists. */
  private seen = new Set<number>();
  private completed: number | undefined;

  constructor(api: SparkApi, route: string, run: RecordedRun, recorder: SparkRecorder) {
    this.api = api;
    this.route = route;
    this.run = run;
    this.recorder = recorder;
  }

  /** Saves the batches that have ended since the last call. */
  async catchUp(): Promise<void> {
    const { api, route, run } = this;
    const { numTotalCompletedBatches: completed } = await api.get(`${route}/statistics`, STATISTICS);
    if (completed === this.completed) return;
    const ended = (await api.get(`${route}/batches`, BATCHES)).filter(
      (batch) =>
        batch.status === 'COMPLETED' && batch.schedulingDelay !== undefined && batch.processingTime !== undefined,
    );
    // From here on the batches are kept, even if the application ends or the person stops the import.
    const receivers = await api.get(`${route}/receivers`, RECEIVERS).catch(orElse(() => []));
    const batches: RecordedBatch[] = [];
    let answers = true;
    for (const batch of ended.filter(({ batchId }) => !this.seen.has(batchId))) {
      const lost = ({ fault }: ApiError): undefined => {
        answers = fault === 'absent';
      };
      const operations = answers ? await this.operationsOf(batch).catch(orElse(lost)) : undefined;
      batches.push(recorded(batch, sourcesOf(batch.batchId, receivers, run.interval), operations));
    }
    if (receivers.length > 0) {
      // A direct stream is listed too, with no status.
      run.spark.receivers = receivers.flatMap(({ streamName, isActive: active, lastErrorMessage: error }) =>
        active === undefined ? [] : { name: shownText(streamName), active, lastError: error && shownFailure(error) },
      );
    }
    const missed = completed - this.recorder.save(run, batches.reverse());
    if (missed > 0) {
      run.spark.notes = [{ kind: 'missedBatches', count: missed }];
      this.recorder.save(run, []);
    }
    this.seen = new Set(ended.map(({ batchId }) => batchId));
    this.completed = completed;
  }

  private async operationsOf({ batchId }: Batch): Promise<SparkOperation[]> {
    const operations = await this.api.get(`${this.route}/batches/${batchId}/operations`, OPERATIONS);
    return operations.map(({ outputOpId: id, name, duration, jobIds: jobs, failureReason }) => ({
      id,
      name: shownText(name),
      duration,
      jobs,
      failure: failureReason && shownFailure(failureReason),
    }));
  }
}

/**
 * Records the application whose UI is at `url`, until it ends or `signal` aborts. `saved` is called after each poll.
 */
export async function followApplication(
  url: string,
  recorder: SparkRecorder,
  saved: () => void,
  signal: AbortSignal,
): Promise<void> {
  const api = new SparkApi(url, signal);
  const found = await findApplication(api).catch((error) => (signal.aborted ? undefined : Promise.reject(error)));
  if (!found) return;
  const { route, run } = found;
  const recording = new Recording(api, route, run, recorder);
  const pollInterval = Math.min(Math.max(run.interval / 2, POLL_MS.least), POLL_MS.most);
  let answeredAt = Date.now();
  let timesGone = 0;
  while (!signal.aborted) {
    const error = await recording.catchUp().catch(orElse((fault) => fault));
    if (signal.aborted) break;
    if (!error) {
      [answeredAt, timesGone] = [Date.now(), 0];
      saved();
    } else if (error.fault === 'busy' ? Date.now() - answeredAt > TIMEOUT_MS : ++timesGone >= TRIES_WHEN_GONE) {
      const notes = [...run.spark.notes, { kind: 'unreachable' } as const];
      recorder.save({ ...run, endedAt: answeredAt, spark: { ...run.spark, notes } }, []);
      break;
    }
    await delay(pollInterval, undefined, { signal }).catch(() => {});
  }
}
