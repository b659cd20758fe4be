import type { SparkNote } from '../../../shared/history/spark.ts';

/** What a log has said so far of its application. */
export interface Application {
  id: string;
  name: string;
  attempt?: string;
  version?: string;
  startedAt?: number;
  endedAt?: number;
  /** The most cores that it had at one time. */
  cores: number;
  notes: SparkNote[];
}
