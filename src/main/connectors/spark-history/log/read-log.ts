import type { SparkRecorder } from '../../../contracts/imported-history.ts';
import { InputError } from '../../../shared/errors.ts';
import { noteText } from '../../../shared/history/spark.ts';
import { messages } from '../../../shared/messages/catalogs/spark-history.ts';
import type { Localizable } from '../../../shared/messages/message.ts';
import { sentences } from '../../../shared/text/sentences.ts';
import { shownText } from '../shown-text.ts';
import type { Application } from './application.ts';
import { RunningJobs } from './batch-tasks.ts';
import { DStreamBatches } from './dstream-batches.ts';
import { EventLines } from './event-lines.ts';
import type { SparkEvent } from './events.ts';
import { type EventLog, findLogs } from './find-logs.ts';
import { QueryBatches } from './query-batches.ts';
import { RunBuffer } from './run-buffer.ts';
import { unpack } from './unpack.ts';

function dispatcher(
  application: Application,
  dstreams: DStreamBatches,
  queries: QueryBatches,
): (event: SparkEvent) => void {
  const jobs = new RunningJobs();
  const executors = new Map<string, number>();
  let cores = 0;
  const setCores = (executor: string, count: number): void => {
    cores += count - (executors.get(executor) ?? 0);
    executors.set(executor, count);
    application.cores = Math.max(application.cores, cores);
  };

  return ({ name, fields }) => {
    switch (name) {
      case 'SparkListenerLogStart':
        application.version = fields['Spark Version'] && shownText(fields['Spark Version']);
        break;
      case 'SparkListenerApplicationStart':
        application.id = shownText(fields['App ID'] ?? application.id);
        application.name = shownText(fields['App Name']);
        application.attempt = fields['App Attempt ID'];
        application.startedAt = fields.Timestamp;
        break;
      case 'SparkListenerApplicationEnd':
        application.endedAt = fields.Timestamp;
        break;
      case 'SparkListenerExecutorAdded':
        setCores(fields['Executor ID'], fields['Executor Info']['Total Cores'] ?? 0);
        break;
      case 'SparkListenerExecutorRemoved':
        setCores(fields['Executor ID'], 0);
        break;
      case 'SparkListenerJobStart': {
        const tasks = queries.jobStarted(fields) ?? dstreams.jobStarted(fields);
        if (tasks) jobs.started(fields, tasks);
        break;
      }
      case 'SparkListenerJobEnd':
        jobs.ended(fields['Job ID']);
        dstreams.jobEnded(fields);
        break;
      case 'SparkListenerTaskEnd':
        jobs.taskEnded(fields);
        break;
      case 'QueryStartedEvent':
        queries.started(fields);
        break;
      case 'QueryProgressEvent':
        queries.progressed(fields.progress);
        break;
      case 'QueryTerminatedEvent':
        queries.terminated(fields);
    }
  };
}

async function readLog(
  log: EventLog,
  recorder: SparkRecorder,
  read: (bytes: number) => void,
  signal: AbortSignal,
): Promise<void> {
  // These notes stay if the import is stopped or crashes half way.
  const notes = [...log.notes, { kind: 'partial' } as const];
  const application: Application = { id: log.applicationId, name: log.applicationId, cores: 0, notes };
  const buffer = new RunBuffer(recorder);
  const [dstreams, queries] = [new DStreamBatches(application, buffer), new QueryBatches(application, buffer)];
  const lines = new EventLines(dispatcher(application, dstreams, queries));
  for (const { path } of log.files) {
    lines.beginFile(path);
    const complete = await unpack(path, (bytes) => lines.push(bytes), read, signal);
    if (signal.aborted) break;
    lines.endFile(complete);
  }
  if (!signal.aborted) {
    lines.end();
    application.notes = [...log.notes, ...lines.notes];
    if (application.endedAt === undefined) application.notes.push({ kind: 'unfinished' });
  }
  dstreams.end();
  queries.end();
  buffer.flush();
  if (buffer.used || signal.aborted) return;
  throw new InputError(
    sentences(messages.noBatches({ path: log.path, name: application.name }), ...application.notes.map(noteText)),
  );
}

/**
 * Reads the logs at `path` in bounded memory, and stops early when `signal` aborts. In a folder of several logs, those
 * without batches are skipped, and the reasons are returned.
 */
export async function readLogs(
  path: string,
  recorder: SparkRecorder,
  progress: (read: number, size: number) => void,
  signal: AbortSignal,
): Promise<Localizable[]> {
  const logs = findLogs(path);
  const sizeOf = ({ files }: EventLog): number => files.reduce((total, { size }) => total + size, 0);
  const size = logs.reduce((total, log) => total + sizeOf(log), 0);
  const skipped: Localizable[] = [];
  let done = 0;
  for (const log of logs) {
    if (signal.aborted) break;
    let read = done;
    done += sizeOf(log);
    const advance = (bytes: number): void => {
      read += bytes;
      progress(Math.min(read, done), size);
    };
    await readLog(log, recorder, advance, signal).catch((error) => {
      if (!(error instanceof InputError) || logs.length === 1) throw error;
      skipped.push(error.reason);
    });
  }
  if (skipped.length < logs.length) return skipped;
  throw new InputError(messages.noStreamingLog({ count: logs.length, path, reason: skipped[0]! }));
}
