import type { Localizable } from '../messages/message.ts';
import type { Figure } from '../runs/panel.ts';
import type { BatchSummary, NodeReport } from './history.ts';

/** A stretch of the timeline, counted in batches. */
export interface TimelineView {
  /** How many batches there is room for. More than there are shows them all. */
  count: number;
  /** Puts a batch this many batches from the left edge. Without it, the view ends with the newest. */
  anchor?: { batchId: number; at: number };
}

export interface TimelineQuery extends TimelineView {
  runId?: number;
  /** The most columns that can be drawn. */
  columns: number;
}

/** One batch, or several neighbours. Times and the rate are the greatest among them, never a mean. */
export interface TimelineColumn {
  first: number;
  last: number;
  /** The run of the last of them, and its interval. */
  runId: number;
  interval: number;
  batches: number;
  failed: number;
  skipped: number;
  records: number;
  /** Records a second. */
  rate: number;
  processingTime: number;
  totalDelay: number;
  /** The id of the worst batch: one that failed, else one that was skipped, else the most delayed. */
  worst: number;
}

export interface TimelinePage {
  columns: TimelineColumn[];
  /** How many batches a full column stands for. */
  perColumn: number;
  /** How many batches come before the first column, and how many there are in all. */
  start: number;
  total: number;
}

/**
 * Asks for the batch that is `step` after another, or before it when negative. If there are too few, it is the last one
 * that way.
 */
export interface StepQuery {
  runId?: number;
  from: number;
  step: number;
  /** Counts only those that had input or did not complete. */
  withData?: boolean;
}

/** Batches from one id to another, both included. */
export interface BatchRange {
  from: number;
  to: number;
  count: number;
}

export type NodeMeasures = Pick<NodeReport, 'input' | 'lag' | 'stateSize' | 'source'> & { figures?: Figure[] };

/** A batch with the figures of its nodes, by id. They are absent once retention has dropped its details. */
export interface MeasuredBatch extends BatchSummary {
  nodes?: Record<string, NodeMeasures>;
  /** Counts the outputs that ran in this batch. */
  outputs?: { succeeded: number; total: number };
  error?: Localizable;
}

/** The newest batches in (after, to], oldest first. */
export interface MeasureQuery {
  runId?: number;
  after?: number;
  to?: number;
  limit: number;
}
