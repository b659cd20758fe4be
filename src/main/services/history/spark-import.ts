import { resolve } from 'node:path';
import { Worker } from 'node:worker_threads';
import { threadEntry } from '../../base/installation.ts';
import { connect } from '../../base/rpc.ts';
import { InputError, reasonOf, WeirError } from '../../shared/errors.ts';
import { type ImportProgress, type ImportResult, isAddress } from '../../shared/history/spark.ts';
import { messages } from '../../shared/messages/catalogs/spark-history.ts';
import type { SparkImportThread } from '../../workers/spark-import.ts';

const SCHEME = /^([a-z][a-z\d+]+):\/\//i;
const HOST_AND_PORT = /^[\w.-]{2,}:\d+\/?$/;

export interface SparkImport {
  /** A file, a folder or an address, as it was typed. */
  source: string;
  /** Where a relative path starts. */
  cwd: string;
  progress(progress: ImportProgress): void;
  /** Ends the import, which keeps what it has read. */
  signal: AbortSignal;
}

function located(source: string, cwd: string): string {
  if (isAddress(source)) return source;
  if (HOST_AND_PORT.test(source)) return `http://${source}`;
  const scheme = SCHEME.exec(source)?.[1];
  if (!scheme) return resolve(cwd, source);
  throw new InputError(messages.unsupportedScheme({ scheme }));
}

/** Imports a real Spark job on a thread of its own. */
export async function importSparkJob(
  home: string,
  { source, cwd, progress, signal }: SparkImport,
): Promise<ImportResult> {
  const place = located(source, cwd);
  const worker = new Worker(threadEntry('workers/spark-import'), { execArgv: [], workerData: home });
  const thread = connect<SparkImportThread>(worker, { progress });
  const stop = (): void => thread.send('stop');
  worker.on('error', (error) => thread.close(new WeirError(messages.importFailed({ reason: reasonOf(error) }))));
  signal.addEventListener('abort', stop);
  if (signal.aborted) stop();
  try {
    return await thread.call('run', place);
  } finally {
    signal.removeEventListener('abort', stop);
    await worker.terminate();
  }
}
