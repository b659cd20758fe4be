import type { EmbeddedServer, ReceiverChannel } from '../../contracts/connector.ts';
import type { ColumnNotations } from '../../contracts/notation.ts';
import type { Plan } from '../../contracts/plan.ts';
import type { NodeError, NodeStatus, RecordView } from '../../shared/history/history.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import type { NoticeLevel } from '../../shared/runs/run.ts';

// What the driver and the cores say to each other. Nodes are named by their index in the plan.

/** How many of each node's records and errors a batch keeps. */
export const KEPT_SAMPLES = 50;

/** How many entries of each node's state a batch keeps. */
export const KEPT_ENTRIES = 20;

/** A pipeline, as every core is given it. */
export interface PipelineSetup {
  plan: Plan;
  home: string;
  /** The folder under which nodes keep files. */
  dataDir: string;
  /**
   * For tests and replays: outputs write nothing, and all records of every stream are sent back to the driver. With
   * `encoded`, each task sends a stream's records as one encoded block.
   */
  observing: boolean | 'encoded';
}

/** What one core is given. The three arrays are shared memory, which the driver can read even while the core hangs. */
export interface CoreSetup extends PipelineSetup {
  /** One cell: the index of the node whose code is running, or -1. */
  activeNode: Int32Array;
  /** One cell: the core's count of input events. See `inputEvents`. */
  events: Int32Array;
  /** Each node's records so far in the task. */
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
  /** A split that is only read for the history. Its records go to no node. */
  | { kind: 'copy'; split: unknown }
  /** A partition from the history. */
  | { kind: 'recorded'; partition: Uint8Array }
  /** Records that stand in for a source. */
  | { kind: 'given'; records: unknown[]; columns?: ColumnNotations }
  | {
      kind: 'reduce';
      blocks: ShuffleBlock[];
      /** Whether the node has no checkpoint yet, and so takes in its initial state. */
      first: boolean;
      /** Whether to save all of the state, and not only what changed. */
      snapshot: boolean;
      maxEventTime: number | undefined;
    };

export interface Task {
  batchId: number;
  /** The batch time less the window origin. */
  elapsed: number;
  /** The node at which the task's stage starts: a source, or the reduce side of a shuffle. */
  head: number;
  /** Its index among the tasks of its stage. */
  partition: number;
  work: Work;
  /** How many bytes of a split's records may be copied for the history. */
  recordLimit?: number;
  /** For each output that it feeds: which of that output's partitions it is, and the sink's ticket. */
  outputs: Map<number, { index: number; ticket: unknown }>;
  /** The version of each side input. */
  sides: Map<number, unknown>;
  /** The greatest event time that each node saw in earlier batches. */
  maxEventTimes: Map<number, number>;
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

/** How much data the shuffle brought to one task, and how much of that belongs to its largest key. */
export interface KeyWeights {
  total: number;
  key: string;
  weight: number;
}

export interface TaskResult {
  tallies: Map<number, NodeTally>;
  shuffled: ShuffleBlock[];
  staged: Map<number, unknown>;
  maxEventTimes: Map<number, number>;
  /** A split's records, if they fit the task's `recordLimit`. */
  input?: Uint8Array<ArrayBuffer>;
  /** See `SplitReader.forHistory`. */
  split?: unknown;
  /** From a stateful head. `changes` is absent when there are none. */
  state?: { size: number; changes?: Uint8Array<ArrayBuffer>; sample: RecordView[] };
  keys?: KeyWeights;
  /** The tallies then say how far it got, and the core's state is no longer to be trusted. */
  failure?: Failure;
}

export interface CoreApi {
  /** Forgets any earlier pipeline, runs `setup` and compiles the operators. */
  load(setup: CoreSetup): Promise<Failure | undefined>;
  /** Replaces the state of these nodes with what their blocks hold for the key groups of one partition. */
  restore(state: Map<number, Uint8Array[]>, partition: number): void;
  run(task: Task): Promise<TaskResult>;
  /** See `SinkWriter.serve`. */
  serve(node: number, request: unknown): Promise<Failure | undefined>;
  /** Closes readers and writers. */
  close(): Promise<void>;
}

/** What cores ask of the driver, and what the driver in turn asks of whoever started it. */
export interface EngineHost {
  /** The address of one of the embedded broker's servers. */
  embeddedBroker(server: EmbeddedServer): Promise<string>;
  callHost(request: unknown): Promise<unknown>;
  notify(level: NoticeLevel, text: Localizable, node?: string, once?: boolean): void;
  setStatus(node: string, status: NodeStatus): void;
  print(text: string): void;
  /** What user code wrote to `console`. */
  log(text: string): void;
}

export interface ReceiverSetup extends Pick<PipelineSetup, 'plan' | 'home' | 'dataDir'> {
  node: string;
  instance: number;
  channel: ReceiverChannel;
}

export interface ReceiverThreadApi {
  /** Makes the receiver, and starts it once this has been answered. */
  start(setup: ReceiverSetup): Promise<Failure | undefined>;
}

export interface ReceiverThreadHost extends EngineHost {
  /** Says why the thread is about to end. */
  dying(reason: Localizable): void;
}
