import type { SparkNote } from '../../../shared/history/spark.ts';

/** What a log has said so far of its application. */
export interface Application {
  id: string;
  name: string;
  attempt?: string;
  version?: string;
  startedAt?: number;
  endedAt?: number;
  /** The most that it had at once. */
  cores: number;
  notes: SparkNote[];
}
