import type { BatchRecord } from '../shared/history/history.ts';
import type { Localizable } from '../shared/messages/message.ts';
import type { PipelineDocument } from '../shared/pipeline/pipeline.ts';
import type { Plan } from './plan.ts';
import type { SourcePlan } from './source.ts';

/** What one source or side input gave a batch. */
export type RecordedInput =
  | { kind: 'records'; partitions: Uint8Array[] }
  /** Too much to keep: the splits, which the source may be able to read again. */
  | { kind: 'splits'; splits: unknown[] }
  /** `data` is absent when it is stored already, or is not wanted. */
  | { kind: 'side'; version: string; data?: Uint8Array }
  | { kind: 'lost'; reason: Localizable };

/** What is saved of one node. */
export interface NodeCheckpoint {
  layout: string;
  /** A source's position. */
  position?: unknown;
  /** The greatest event time that a wide operator has seen, from which its watermark follows. */
  maxEventTime?: number;
}

/** A batch that was planned and never committed. It must run again with these very splits. */
export interface PlannedBatch {
  batchId: number;
  /** By node id. A position that has not moved is left out. */
  sources: Map<string, SourcePlan<unknown, unknown>>;
}

export interface Checkpoint {
  /** The time from which windows count their slides. Absent before the first batch. */
  origin?: number;
  /** The highest batch id that was ever tried. It survives a fresh start, so that no id is used twice. */
  lastBatchId?: number;
  committedBatchId?: number;
  /** A node is here once it has anything to resume from. */
  nodes: Map<string, NodeCheckpoint>;
  planned?: PlannedBatch;
}

/** The pipeline that ran last under a name. */
export interface LastRun {
  /** Absent for a script. */
  path?: string;
  document: PipelineDocument;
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
  /** By node id. Without it, what the batch's failed attempt recorded stays. */
  inputs?: Map<string, RecordedInput>;
}

/** Where a running pipeline's checkpoint and history are stored. Each method is one transaction. */
export interface CheckpointStore {
  /** The folder under which nodes keep files. */
  readonly dataDir: string;
  lastRun(): LastRun | undefined;
  load(): Checkpoint;
  /** A node's last snapshot and the changes since, in order. */
  loadState(node: string): StateBlock[];
  /** A batch's record, if it failed and has not been run since. */
  failedBatch(batchId: number): BatchRecord | undefined;
  hasSideVersion(version: string): boolean;
  /** Forgets the checkpoint. The history stays, so a rollback can bring the checkpoint back. */
  startOver(): void;
  /** Ends the run before, if any, and gives the new one's id. The `reset` nodes are forgotten before `starts` are saved. */
  beginRun(plan: Plan, reset: string[], starts: Map<string, NodeCheckpoint>): number;
  savePlanned(planned: PlannedBatch, origin: number): void;
  commit(commit: BatchCommit): void;
  /** Puts a batch in the history, and leaves the checkpoint as it was: one that failed, or whose checkpoint is kept elsewhere. */
  record(batch: BatchRecord, inputs: Map<string, RecordedInput>): void;
  /** Ends the run, and frees the pipeline for another. */
  close(): void;
}
