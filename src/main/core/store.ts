import type { BatchRecord } from '../shared/history.ts';
import type { SourcePlan } from './source.ts';

/** What is saved of one node. */
export interface NodeCheckpoint {
  layout: string;
  /** A source's position. */
  position?: unknown;
  /** A wide operator's high mark. */
  mark?: number;
}

/** A batch that was planned and never committed. It must run again with these very splits. */
export interface PlannedBatch {
  batchId: number;
  /** By node id. */
  sources: Map<string, SourcePlan<unknown, unknown>>;
}

export interface Checkpoint {
  /** The time from which windows count their slides. Absent before the first batch. */
  origin?: number;
  /** The highest batch id in the history. It survives a fresh start, so that no id is used twice. */
  lastBatchId?: number;
  /** A node is here once it has anything to resume from. */
  nodes: Map<string, NodeCheckpoint>;
  planned?: PlannedBatch;
}

/** One core's changes to one node's state in one batch; or, in a snapshot, all of it. */
export interface StateBlock {
  node: string;
  snapshot: boolean;
  data: Uint8Array;
}

export interface BatchCommit {
  batch: BatchRecord;
  /** Only the nodes that changed. */
  nodes: Map<string, NodeCheckpoint>;
  state: StateBlock[];
}

/** A running pipeline's durable memory. Each method is one transaction. */
export interface CheckpointStore {
  load(): Checkpoint;
  /** A node's last snapshot and the changes since, in order. */
  loadState(node: string): StateBlock[];
  saveNodes(nodes: Map<string, NodeCheckpoint>): void;
  savePlanned(planned: PlannedBatch, origin: number): void;
  commit(commit: BatchCommit): void;
  /** Puts a failed batch in the history, and leaves the checkpoint as it was. */
  recordFailure(batch: BatchRecord): void;
}
