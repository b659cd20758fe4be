import type { StateLog } from '../../engine/state/snapshot-schedule.ts';
import type { CoreSetup, EngineHost, ShuffleBlock, TaskResult } from '../../engine/tasks/task.ts';

// What Weir's driver and the executors say to each other. Spark carries it as bytes in Weir's value format, and opens
// none of it.

/** Where a task's letter goes, when not to a stage. `Letter.java` has the same numbers. */
export const To = { Report: -1, Outputs: -2, Label: -3, Changes: -4, Snapshot: -5 } as const;

/** From a task to one partition of a later stage. */
export interface Mail {
  blocks: ShuffleBlock[];
  mark?: number;
}

/** From a task to the one that writes its outputs. */
export interface Parcel {
  stage: number;
  partition: number;
  /** Encoded, by output. */
  records: Map<number, Uint8Array>;
}

/** Kept with a partition's state in Spark's checkpoint, and so a stored format. */
export interface Label extends StateLog {
  /** Names the state that one very run of a task left. */
  stamp: number;
  batchId: number;
}

type Telling = Pick<EngineHost, 'notify' | 'setStatus' | 'print' | 'log'>;
export type Remark = { [Method in keyof Telling]: [Method, ...Parameters<Telling[Method]>] }[keyof Telling];

/** From a task to the driver. */
export interface Report {
  head: number;
  /** Without its shuffle blocks and its state, which never come to the driver. */
  result: TaskResult;
  executor: string;
  /** Among the executor's threads. */
  thread: number;
  /** By the executor's clock. */
  startedAt: number;
  duration: number;
  /** Its time in each node. */
  nodeTimes: Map<number, number>;
  remarks: Remark[];
}

/** What tasks need to know of the batch under way. */
export interface Briefing {
  batchId: number;
  elapsed: number;
  /** Names the pipeline. An executor asks for one that it does not have. */
  deployment: number;
  /** The version of each side input. */
  sides: Map<number, unknown>;
  /** High marks from earlier batches. */
  marks: Map<number, number>;
  /** The outputs that are to be written: each one's ticket, and the index of each stage's first partition in it. */
  outputs: Map<number, { ticket: unknown; firsts: Map<number, number> }>;
}

export type Deployed = Pick<CoreSetup, 'plan' | 'observing' | 'spark'>;

/** What an executor may ask of the driver. */
export interface Questions {
  /** Refuses once a task of the batch has failed for good, so that Spark's further attempts run no code. */
  briefing(): Briefing;
  deployment(number: number): Deployed;
  side(node: number, version: string): Promise<Uint8Array>;
  /** Its address. `machine` is the name of the executor's. */
  embeddedBroker(machine: string): Promise<string>;
  /** A failed task gives Spark no result, so its report comes this way. */
  failed(report: Report): void;
}

export type Ask = <Name extends keyof Questions>(
  name: Name,
  ...parameters: Parameters<Questions[Name]>
) => Promise<Awaited<ReturnType<Questions[Name]>>>;
