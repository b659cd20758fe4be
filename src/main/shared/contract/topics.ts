import type { NoArgument } from './index.ts';

export interface BrokerStatus {
  /** `127.0.0.1:PORT` */
  address: string;
  /** False when another Weir process hosts it. */
  owned: boolean;
  /** Why it is not on port 9092. */
  note?: string;
}

export interface TopicSummary {
  name: string;
  partitions: number;
  /** End offsets less start offsets, over all partitions. */
  records: number;
}

export interface TopicCalls {
  /** Null until something has needed the embedded broker. */
  'broker.status'(argument: NoArgument): BrokerStatus | null;
  /** The topics of a saved connection, or of the embedded broker, which this starts. */
  'topics.list'(argument: { connection?: string }): TopicSummary[];
}

export interface TopicEvents {
  'broker.changed': BrokerStatus;
}
