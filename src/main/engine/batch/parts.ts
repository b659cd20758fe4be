import type { OnCore } from '../../contracts/sink.ts';
import type { SourcePlan } from '../../contracts/source.ts';
import type { NodeCheckpoint, StateBlock } from '../../contracts/store.ts';
import type { NodeReport, TaskReport } from '../../shared/history/history.ts';
import type { Topology } from '../plan/topology.ts';
import type { Failure, NodeTally, Work } from '../tasks/task.ts';
import type { InputKeeper } from './input-keeper.ts';

// What a mode gives the batch runner: an input, an executor, outputs and checkpoints. The last of these is declared
// with the runner. A node is named by its id where the name must outlast an edit, and else by its index in the plan.

/** Which batch to run. A mode may add what its own parts need to know. */
export interface BatchRequest {
  /** The batch time, in epoch milliseconds. */
  batchId: number;
  /** The time from which windows count their slides. */
  origin: number;
  /** How many milliseconds after its time the batch starts. */
  schedulingDelay?: number;
}

/** What each source and side input reads in one batch, by node id. */
export type BatchPlan = Map<string, SourcePlan<unknown, unknown>>;

export interface PlannedInput {
  plan: BatchPlan;
  /** By source id: partitions whose records are in hand already. They take the place of that source's splits. */
  supplied?: ReadonlyMap<string, Work[]>;
  /** Collects a copy of the sources' records, for the history. */
  keeper?: InputKeeper;
}

/** Decides which records are in a batch. */
export interface Input<Batch extends BatchRequest> {
  plan(batch: Batch): Promise<PlannedInput>;
  /** Called once the batch is committed, so that sources can let go of its records. It never throws. */
  acknowledge?(plan: BatchPlan): Promise<void>;
}

/** The last checkpoint, as an executor reads it. */
export interface SavedState {
  /** Each node's position, or the layout of its state, by id. */
  readonly nodes: ReadonlyMap<string, NodeCheckpoint>;
  /** A node's last snapshot and the changes since, in order. */
  loadState(node: string): StateBlock[];
}

export interface ComputeRequest<Batch extends BatchRequest = BatchRequest> extends PlannedInput {
  batch: Batch;
  /** The checkpoint before this batch, by node id. */
  saved: ReadonlyMap<string, NodeCheckpoint>;
  /** What `Sink.begin` gave, for each output that fires. */
  tickets: Map<number, unknown>;
  /** Ids of the outputs that committed this batch in an earlier attempt. What is staged for them is discarded. */
  committed: ReadonlySet<string>;
  /** The `performance.now()` from which task times count. */
  startedAt: number;
}

export interface ComputedBatch {
  /** By node. */
  reports: NodeReport[];
  tallies: Required<NodeTally>[];
  tasks: TaskReport[];
  /** Each output's partitions, in order. */
  staged: Map<number, unknown[]>;
  /** Ids of the outputs whose partitions the tasks have committed themselves. */
  committedByTasks?: string[];
  state: StateBlock[];
  /** The nodes whose checkpoint changed, by id. */
  nodes: Map<string, NodeCheckpoint>;
  /** Why the batch failed. The reports then say how far it got. */
  failure?: Failure;
}

/** Runs a batch's tasks, and holds the operators' state between batches. */
export interface Executor<Batch extends BatchRequest> {
  readonly topology: Topology;
  /** Brings the operators' state back to the checkpoint, if it has moved on from there without a commit. */
  restore?(saved: SavedState): Promise<void>;
  compute(request: ComputeRequest<Batch>): Promise<ComputedBatch>;
  /** Runs an output's own code during its commit. See `OnCore`. */
  serve(node: number, request: unknown): Promise<void>;
  /** Says that the batch which was computed last is now the checkpoint. */
  committed?(computed: ComputedBatch): void;
}

/** Where results go. `Sink` describes the steps. */
export interface Outputs {
  /** Gives a ticket for each output that fires, in the order in which they are to commit. */
  begin(batchId: number, elapsed: number, plan: BatchPlan): Promise<Map<number, unknown>>;
  commit(node: number, batchId: number, staged: unknown[], onCore: OnCore): Promise<void>;
  /** Discards the batch in the outputs that `picks` chooses. It never throws. */
  abort(batchId: number, picks: (node: number) => boolean): Promise<void>;
}
