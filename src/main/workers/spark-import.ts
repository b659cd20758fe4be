import { parentPort, workerData } from 'node:worker_threads';
import { connect } from '../base/rpc.ts';
import { importFromSpark } from '../connectors/spark-history/import-from-spark.ts';
import type { ImportProgress, ImportResult } from '../shared/history/spark.ts';
import { SparkStore } from '../storage/spark-store.ts';

export interface SparkImportThread {
  run(source: string): Promise<ImportResult>;
  stop(): void;
}

const stopping = new AbortController();
const store = new SparkStore(workerData);
const thread: SparkImportThread = {
  run: (source) =>
    importFromSpark(source, store, (progress) => host.send('progress', progress), stopping.signal).finally(() =>
      store.close(),
    ),
  stop: () => stopping.abort(),
};
const host = connect<{ progress(progress: ImportProgress): void }>(parentPort!, thread);
