import type { BatchRecord } from '../shared/history/history.ts';
import type { ImportedHistory, SparkRun } from '../shared/history/spark.ts';

export interface RecordedRun {
  /** The name of the history. */
  name: string;
  /** Spark's own id for the run, by which a later import finds it again. */
  key: string;
  startedAt: number;
  endedAt?: number;
  interval: number;
  cores: number;
  spark: SparkRun;
}

export type RecordedBatch = Required<Omit<BatchRecord, 'runId' | 'totalDelay'>>;

/** Where the batches of a real Spark job are kept. */
export interface SparkRecorder {
  /**
   * Saves a run and its batches in one transaction, and returns how many batches the history then has. Saving again
   * makes no duplicates, and never replaces complete data with partial data.
   */
  save(run: RecordedRun, batches: RecordedBatch[]): number;
  /** The histories that this recorder has written to. */
  histories(): ImportedHistory[];
}
