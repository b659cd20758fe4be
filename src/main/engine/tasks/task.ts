import type { ReceiverChannel } from '../../contracts/connector.ts';
import type { Plan } from '../../contracts/plan.ts';
import type { NodeError, NodeStatus, RecordView } from '../../shared/history/history.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import type { NoticeLevel } from '../../shared/runs/run.ts';

// What the driver and the cores say to each other. Nodes are named by their index in the plan.

/** How many of each node's records and errors a batch keeps. */
export const KEPT_SAMPLES = 50;

/** How many entries of each node's state a batch keeps. */
export const KEPT_ENTRIES = 20;

export interface CoreSetup {
  plan: Plan;
  home: string;
  /** The folder under which nodes keep files. */
  dataDir: string;
  core: number;
  /** On a cluster. By node id: what `lend` gave on the driver, and which sources Spark's own streams feed. */
  spark?: { token: string; lent?: ReadonlyMap<string, unknown>; fed?: string[] };
  /** Outputs write nothing, and every stream's records come back whole: if `sealed`, as one encoded block a task. */
  observing: boolean | 'sealed';
  /** Shared with the driver: the node whose code is running, or -1. */
  place: Int32Array;
  /** One cell, in which the core keeps its count of input events. */
  events: Int32Array;
  /** Shared with the driver: each node's records so far in the task. */
  counts: Float64Array;
}

/** Encoded records on their way to one task of a wide node. */
export interface ShuffleBlock {
  node: number;
  side: number;
  /** The core that owns the keys, or the partition under `spread`. */
  target: number;
  data: Uint8Array<ArrayBuffer>;
}

export type Work =
  | { kind: 'split'; split: unknown }
  /** Read and recorded, and given to no node. */
  | { kind: 'copy'; split: unknown }
  /** A partition from the history. */
  | { kind: 'recorded'; partition: Uint8Array }
  /** Records that stand in for a source. */
  | { kind: 'given'; records: unknown[] }
  /** On a cluster: the records that a stage set aside for this head, which is an output. */
  | { kind: 'output'; records: Uint8Array }
  | {
      kind: 'reduce';
      blocks: ShuffleBlock[];
      first: boolean;
      snapshot: boolean;
      mark: number | undefined;
      /** On a cluster, where partitions move: this partition's state, in place of what the core has of the node. */
      state?: Uint8Array[];
    };

export interface Task {
  batchId: number;
  /** The batch time less the window origin. */
  elapsed: number;
  head: number;
  /** Its place among the head's tasks. */
  partition: number;
  work: Work;
  /** How many bytes of a split's records to record. */
  room?: number;
  /** For each output that it feeds: which of that output's partitions it is, and the sink's ticket. */
  outputs: Map<number, { index: number; ticket: unknown }>;
  /** The version of each side input. */
  sides: Map<number, unknown>;
  /** High marks from earlier batches. */
  marks: Map<number, number>;
}

export interface NodeTally {
  output: number;
  rejected: number;
  /** Records put on the error stream. */
  routed: number;
  samples: RecordView[];
  errors: NodeError[];
  /** While observing: all of its records, and all of its error stream. */
  observed?: { records: unknown[]; errors: unknown[] };
}

export interface Failure {
  error: NodeError;
  transient: boolean;
}

/** How much crossed the shuffle to one task, and how much of that had its heaviest key. */
export interface KeyWeights {
  total: number;
  key: string;
  weight: number;
}

export interface TaskResult {
  tallies: Map<number, NodeTally>;
  shuffled: ShuffleBlock[];
  staged: Map<number, unknown>;
  marks: Map<number, number>;
  /** A split's records, if they fit the task's room. */
  input?: Uint8Array<ArrayBuffer>;
  /** From a stateful head. `changes` is absent when there are none. */
  state?: { size: number; changes?: Uint8Array<ArrayBuffer>; sample: RecordView[] };
  keys?: KeyWeights;
  /** The tallies then say how far it got, and the core's state is no longer to be trusted. */
  failure?: Failure;
}

export interface CoreApi {
  /** Forgets any earlier pipeline, runs `setup` and compiles the operators. */
  load(setup: CoreSetup): Promise<Failure | undefined>;
  /** Replaces all state with what these blocks, by node, hold for the key groups that this core owns. */
  restore(state: Map<number, Uint8Array[]>): void;
  run(task: Task): Promise<TaskResult>;
  /** See `SinkWriter.serve`. */
  serve(node: number, request: unknown): Promise<Failure | undefined>;
  /** Closes readers and writers. */
  close(): Promise<void>;
}

/** What cores ask of the driver, and what the driver in turn asks of whoever started it. */
export interface EngineHost {
  embeddedBroker(): Promise<string>;
  callHost(request: unknown): Promise<unknown>;
  notify(level: NoticeLevel, text: Localizable, node?: string): void;
  setStatus(node: string, status: NodeStatus): void;
  print(text: string): void;
  /** What user code wrote to `console`. */
  log(text: string): void;
}

export interface ReceiverSetup extends Pick<CoreSetup, 'plan' | 'home' | 'dataDir'> {
  node: string;
  instance: number;
  channel: ReceiverChannel;
}

export interface ReceiverThreadApi {
  /** Makes the receiver, and starts it once this has been answered. */
  start(setup: ReceiverSetup): Promise<Failure | undefined>;
}

export interface ReceiverThreadHost extends EngineHost {
  /** A thread's last words. */
  dying(reason: Localizable): void;
}
