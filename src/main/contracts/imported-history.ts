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
  /** All or nothing. Saving again doubles nothing, and never replaces more with less. Gives the history's batch count. */
  save(run: RecordedRun, batches: RecordedBatch[]): number;
  /** Those that have been saved to. */
  histories(): ImportedHistory[];
}
