import { messages } from '../messages/catalogs/common.ts';
import { englishOf, type Localizable, withEnglish } from '../messages/message.ts';
import type { Panel } from '../runs/panel.ts';
import type { Lack, SparkBatch, SparkRun } from './spark.ts';

/** A batch is skipped when it failed and the user chose to go on without it. */
export type BatchStatus = 'COMPLETED' | 'FAILED' | 'SKIPPED';

/** One point on the timeline. Names follow Spark's REST API, and times are in milliseconds. */
export interface BatchSummary {
  /** The batch time, in epoch milliseconds. */
  batchId: number;
  runId: number;
  status: BatchStatus;
  inputSize: number;
  schedulingDelay: number;
  processingTime: number;
  totalDelay: number;
}

/** An error in a node. `record` is the one that caused it, as display text. */
export interface NodeError {
  node?: string;
  message: Localizable;
  /** The setting that holds the code that threw, or `setup`, and the line in it. */
  setting?: string;
  line?: number;
  record?: string;
}

/** A record made ready to show: its text, cut to a bounded length, and its two halves if it is a pair. */
export interface RecordView {
  text: string;
  pair?: [key: string, value: string];
  /** Marks a text that starts as an object or a pair does, such as JSON that is not yet parsed. */
  isText?: true;
}

/** What a source or output says of itself between batches, such as "Reconnecting in 4 s". */
export interface NodeStatus {
  state: 'ok' | 'waiting' | 'error';
  text: Localizable;
}

export interface NodeReport {
  /** False for a window between its slides, and for every node downstream of it. */
  fired: boolean;
  input: number;
  output: number;
  /** Records skipped or routed to the error stream. */
  rejected: number;
  /** The first few records that the node gave out; for an output, that it took in. */
  samples: RecordView[];
  /** The first few rejections. */
  errors: NodeError[];
  /** What a source read, such as offset ranges or files: one line each. */
  read?: Localizable[];
  /** Records that a source still had waiting when the batch was planned. */
  lag?: number;
  /** Entries of state after the batch. */
  stateSize?: number;
  /** The first few of them, as pairs. */
  state?: RecordView[];
  /** Its time on all cores together. It is sampled, so a node that took under a millisecond may have none. */
  time?: number;
  /** A key that has a large share of the records in this node's shuffle, and that share from 0 to 1. */
  hotKey?: { key: string; share: number };
  /** For an output that fired. It has no `start` when the batch failed before its turn. */
  commit?: { done: boolean; start?: number; duration?: number };
  panel?: Panel;
  source?: true;
  /** How many receivers a source runs. */
  receivers?: number;
  /** What a source or output last said of itself, and the last error that it reported in this run. */
  status?: NodeStatus;
  lastError?: { time: number; text: Localizable };
}

/** `start` counts from the start of the batch's processing. */
export interface TaskReport {
  node: string;
  core: number;
  /** On a cluster: the id of Spark's executor. */
  executor?: string;
  start: number;
  duration: number;
}

export interface BatchDetail {
  /** By node id. */
  nodes: Record<string, NodeReport>;
  tasks: TaskReport[];
  /** The first lines that user code wrote to `console`. */
  console: string[];
  failure?: NodeError;
  /** For a batch of a real Spark job, which has no nodes. */
  spark?: SparkBatch;
}

/** `detail` is absent once retention has dropped it. */
export interface BatchRecord extends BatchSummary {
  detail?: BatchDetail;
}

export interface RunSummary {
  runId: number;
  startedAt: number;
  /** Absent while it runs, and after a crash. */
  endedAt?: number;
  interval: number;
  cores: number;
  batches: number;
  records: number;
  failed: number;
  /** Present when it was imported from Spark. */
  spark?: SparkRun;
}

export interface PipelineHistory {
  name: string;
  /** The file it last ran from. Absent for a script. */
  path?: string;
  runs: number;
  batches: number;
  records: number;
  lastBatchId?: number;
  bytes: number;
  /** Present when it was imported from Spark. */
  lacks?: Lack[];
  /** Why the history cannot be read. The counts are then zero. */
  unreadable?: Localizable;
}

/** An error with its node, its line of code and its record, as far as they are known. */
export function describeNodeError({ node, message, setting, line, record }: NodeError): Localizable {
  const named = node ? messages.node({ node }) : undefined;
  const inCode = setting && line ? messages.lineOfCode({ setting, line }) : undefined;
  const place = named && inCode ? messages.nodeAndLine({ node: named, line: inCode }) : (named ?? inCode);
  const error = place ? messages.labelled({ label: place, text: message }) : message;
  return record === undefined ? error : messages.withRecord({ error, record });
}

/** The first line of an error. Only the English is cut here, so the window also cuts what it translates. */
export function headlineOf(error: NodeError): Localizable {
  return withEnglish(describeNodeError({ ...error, record: undefined }), (english) => english.split('\n')[0]!);
}

export function formatNodeError(error: NodeError): string {
  return englishOf(describeNodeError(error));
}

/** A sentence for each node that set records aside in a batch. */
// Not a message: only a terminal shows this text.
export function describeRejections(detail: BatchRecord['detail']): string[] {
  return Object.entries(detail?.nodes ?? {})
    .filter(([, { rejected }]) => rejected > 0)
    .map(([id, { rejected, errors }]) => {
      const records = `${rejected.toLocaleString('en')} ${rejected === 1 ? 'record' : 'records'}`;
      return `node "${id}" set aside ${records}, the first for: ${errors[0] && englishOf(errors[0].message)}`;
    });
}
