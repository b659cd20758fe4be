import { messages } from '../messages/catalogs/spark-history.ts';
import type { Localizable } from '../messages/message.ts';

/** A figure that Spark did not report. The history holds a placeholder value for it, which must never be shown. */
export type Lack = 'inputSize' | 'schedulingDelay' | 'totalDelay' | 'interval';

/** Where a Spark job's batches came from: a DStream's REST API, its event log, or a query's progress events. */
export type SparkOrigin = 'rest' | 'jobs' | 'progress';

/** No pipeline's name may begin so, which keeps Spark's histories apart from Weir's own. */
export const SPARK_PREFIX = 'spark: ';

/** Why a run may not hold all that the job did. */
export type SparkNote =
  | { kind: 'unfinished' | 'partial' | 'compacted' | 'unreachable' }
  | { kind: 'cut' | 'notUtf8'; file: string }
  | { kind: 'damaged'; count: number; file: string; line: number }
  | { kind: 'missingFiles' | 'missedBatches' | 'openBatches'; count: number };

export interface SparkReceiver {
  name: string;
  active: boolean;
  lastError?: string;
}

/** One run of a real Spark job: an application's DStreams, or one start of a Structured Streaming query. */
export interface SparkRun {
  origin: SparkOrigin;
  application: string;
  applicationId: string;
  version?: string;
  /** The same for every run of a history. */
  lacks: Lack[];
  notes: SparkNote[];
  receivers?: SparkReceiver[];
  /** What ended a query. */
  failure?: string;
}

export interface SparkOperation {
  id: number;
  name?: string;
  duration?: number;
  jobs: number[];
  failure?: string;
}

export interface SparkSource {
  description: string;
  rows?: number;
  from?: string;
  to?: string;
  latest?: string;
  /** Records a second: as they arrived since the batch before, and as they were processed. */
  inputRate?: number;
  processRate?: number;
}

export interface SparkState {
  name: string;
  rows?: number;
  updated?: number;
  removed?: number;
  late?: number;
  bytes?: number;
}

/** What Spark reports of one batch. Whatever it left out is absent. */
export interface SparkBatch {
  /** A query counts its batches from 0. */
  number?: number;
  operations?: SparkOperation[];
  phases?: [name: string, milliseconds: number][];
  sources?: SparkSource[];
  state?: SparkState[];
  sink?: { description: string; rows?: number };
  watermark?: string;
  /** How many more tasks there were than those that were kept. */
  moreTasks?: number;
}

/** A history that an import wrote to. */
export interface ImportedHistory {
  name: string;
  /** Batches that it did not have before. */
  added: number;
  batches: number;
  /** The runs that were written to, by Spark's id for each. */
  runs: Record<string, SparkRun>;
}

export interface ImportResult {
  histories: ImportedHistory[];
  /** For each entry of a folder that held no batches, the reason why it was skipped. */
  skipped: Localizable[];
  /** Stopped by the person before the end. */
  stopped: boolean;
}

/** Bytes of a log on disk, or what has been recorded of an application that is being followed. */
export type ImportProgress = { read: number; size: number } | { following: ImportedHistory };

/** The batch without the placeholder values of the figures that Spark did not report. */
export function withoutLacks<Batch extends object>(
  batch: Batch,
  lacks: readonly Lack[] = [],
): Omit<Batch, Lack> & Partial<Batch> {
  if (lacks.length === 0) return batch;
  return { ...batch, ...Object.fromEntries(lacks.map((lack) => [lack, undefined])) };
}

export function isAddress(source: string): boolean {
  return /^https?:\/\//i.test(source);
}

export const ORIGIN_TEXT: Record<SparkOrigin, Localizable> = {
  rest: messages.originRest,
  jobs: messages.originJobs,
  progress: messages.originProgress,
};

export function noteText(note: SparkNote): Localizable {
  switch (note.kind) {
    case 'cut':
    case 'notUtf8':
      return messages[note.kind](note);
    case 'damaged':
      return messages.damaged(note);
    case 'missingFiles':
    case 'openBatches':
    case 'missedBatches':
      return messages[note.kind](note);
    case 'unfinished':
    case 'partial':
    case 'compacted':
    case 'unreachable':
      return messages[note.kind];
    default:
      // An exported history from a later Weir may hold other kinds.
      return '';
  }
}
