import type { EmbeddedServer } from '../../contracts/connector.ts';
import type { StateLog } from '../../engine/state/snapshot-schedule.ts';
import type { EngineHost, PipelineSetup, ShuffleBlock, TaskResult } from '../../engine/tasks/task.ts';

// What Weir's driver and the executors send each other. Spark carries it as bytes in Weir's value format, and never
// decodes it. A task gives Spark a list of blocks, each addressed to a later stage or to one of these destinations.

/** The Java runner's `Letter.java` has the same numbers. */
export const Destination = { Driver: -1, Outputs: -2, StateMetadata: -3, StateChanges: -4, StateSnapshot: -5 } as const;

/** From a task to one partition of a later stage. */
export interface ShuffleMessage {
  blocks: ShuffleBlock[];
  maxEventTime?: number;
}

/** From a task to the one that writes its outputs. */
export interface OutputRecords {
  stage: number;
  partition: number;
  /** Encoded, by output. */
  records: Map<number, Uint8Array>;
}

/** Kept with a partition's state in Spark's checkpoint, and so a stored format. */
export interface StateMetadata extends StateLog {
  /** A random number that is new each time a task runs. It tells whether a thread still holds this very state. */
  stamp: number;
  batchId: number;
}

type Reporting = Pick<EngineHost, 'notify' | 'setStatus' | 'print' | 'log'>;

/** A call that a task made of its host, to be repeated on the driver. */
export type HostCall = { [Method in keyof Reporting]: [Method, ...Parameters<Reporting[Method]>] }[keyof Reporting];

/** From a task to the driver. */
export interface TaskOutcome {
  head: number;
  /** Without its shuffle blocks and its state, which never come to the driver. */
  result: TaskResult;
  executor: string;
  /** Which of the executor's threads ran it. */
  thread: number;
  /** By the executor's clock. */
  startedAt: number;
  duration: number;
  /** Its time in each node. */
  nodeTimes: Map<number, number>;
  hostCalls: HostCall[];
}

/** What tasks need to know of the batch under way. */
export interface BatchDescription {
  batchId: number;
  elapsed: number;
  /** Identifies the pipeline. An executor that does not have it yet asks the driver for it. */
  deployment: number;
  /** The version of each side input. */
  sides: Map<number, unknown>;
  /** The greatest event time that each node saw in earlier batches. */
  maxEventTimes: Map<number, number>;
  /** The outputs that are to be written: each one's ticket, and the index in it of each stage's first partition. */
  outputs: Map<number, { ticket: unknown; firstIndexes: Map<number, number> }>;
}

export interface DeployedPipeline extends Pick<PipelineSetup, 'plan' | 'observing'> {
  /** Ids of the sources that Spark's own streams read. */
  streams: string[];
}

/** What an executor may ask of the driver. */
export interface DriverCalls {
  /** Throws once a task of the batch has failed for good, so that Spark's further attempts run no user code. */
  currentBatch(): BatchDescription;
  deployment(number: number): DeployedPipeline;
  side(node: number, version: string): Promise<Uint8Array>;
  /** Gives the embedded broker's address, if the executor's machine, which is named, can reach it. */
  embeddedBroker(machine: string, server: EmbeddedServer): Promise<string>;
  /** A failed task gives Spark no result, so its outcome comes this way. */
  failed(outcome: TaskOutcome): void;
}

export type CallDriver = <Name extends keyof DriverCalls>(
  name: Name,
  ...parameters: Parameters<DriverCalls[Name]>
) => Promise<Awaited<ReturnType<DriverCalls[Name]>>>;
