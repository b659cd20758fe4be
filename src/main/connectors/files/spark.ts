import type { SparkAdapter } from '../support/spark-adapter.ts';

/** On a cluster, `files` and `toFiles` can use every file system that Spark is set up for. */
export const filesOnSpark: SparkAdapter = {
  sharesFiles: true,
  settings: () => ({ hasHadoop: true }),
};
