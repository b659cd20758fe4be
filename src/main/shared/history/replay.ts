import type { Localizable } from '../messages/message.ts';
import type { NodeError } from './history.ts';

/** Batch ids, both included. Without `from` it begins at the oldest batch whose input and state are kept. */
export interface BatchRange {
  from?: number;
  to?: number;
}

/** Counts of records. A pair whose key stays is changed, and so is any record where their number stays. */
export interface Changes {
  added: number;
  removed: number;
  changed: number;
}

/** Of a pair, `recorded` and `edited` are the values. */
export interface DifferenceRow {
  change: keyof Changes | 'same';
  key?: string;
  recorded?: string;
  edited?: string;
  times: number;
}

export interface StreamComparison extends Changes {
  /** A node's id, or `ID.errors`. */
  stream: string;
  /** How many records each version gave. Null where it has no such stream, did not fire, or failed. */
  recorded: number | null;
  edited: number | null;
  /** The first few, differences first. */
  rows: DifferenceRow[];
}

export interface BatchComparison {
  batchId: number;
  differs: boolean;
  streams: StreamComparison[];
  recordedFailure?: NodeError;
  editedFailure?: NodeError;
}

/** A run of batches that cannot be replayed, for one reason. */
export interface MissingBatches {
  from: number;
  to: number;
  count: number;
  reason: Localizable;
}

export interface ReplayReport {
  /** How many were replayed, and how many of those differ. */
  batches: number;
  differing: number;
  /** Over all batches, for every stream that gave a record. */
  totals: (Changes & { stream: string })[];
  /** The first batches in which anything happened, in order. Those that differ are the last to be left out. */
  steps: BatchComparison[];
  missing: MissingBatches[];
  /** Where the recorded version no longer does what it did, so that the comparison is with something else. */
  warnings: Localizable[];
  /** How the edited pipeline was fitted to the history. */
  notes: Localizable[];
}

export function differences({ added, removed, changed }: Changes): number {
  return added + removed + changed;
}
