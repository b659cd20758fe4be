import type { RemoteResult } from '../engine/driver/remote-cores.ts';
import type { CoreSetup, EngineHost, ShuffleBlock, Task } from '../engine/task.ts';

// What Weir's driver and the executors say to each other. Spark carries it as bytes in Weir's value format, and opens
// none of it. A batch's tasks are numbered through all its waves.

/** The addressee of a task's report. */
export const DRIVER = 2 ** 31 - 1;

export interface TaskRange {
  first: number;
  count: number;
}

/** One task, as Spark hands it to an executor. It holds no setting, and so no secret. */
export interface Order {
  task: Task;
  number: number;
  /** Names the pipeline as it now is. An executor asks for one that it does not have. */
  deployment: number;
  /** Counts the jobs, so that a batch's attempts differ. */
  job: number;
  /** The tasks of each head. */
  heads: Map<number, TaskRange>;
  nextWave: TaskRange | undefined;
  /** For a stateful head: the stamp of each partition's state before this batch, where the driver knows one. */
  stamps?: (number | undefined)[];
}

/** From one task to a task of a later wave. */
export interface Letter {
  blocks: ShuffleBlock[];
  mark?: number;
  /** An earlier task has failed, so the input is not whole and nothing may be made of it. */
  halt?: boolean;
}

type Telling = Pick<EngineHost, 'notify' | 'setStatus' | 'print' | 'log'>;
export type Remark = { [Method in keyof Telling]: [Method, ...Parameters<Telling[Method]>] }[keyof Telling];

/** From a task to the driver. */
export interface Report extends Pick<RemoteResult, 'result' | 'executor' | 'duration' | 'nodeTimes'> {
  number: number;
  /** Among the executor's threads. */
  thread: number;
  /** By the executor's clock. */
  startedAt: number;
  /** Names the state that this very run of the task left in memory. */
  stamp?: number;
  remarks: Remark[];
}

export type Deployed = Pick<CoreSetup, 'plan' | 'observing' | 'lent'>;

/** What an executor may ask of the driver. */
export interface Questions {
  deployment(number: number): Deployed;
  /** One partition's share of a node's state before the batch under way. */
  state(node: number, partition: number): Uint8Array;
  side(node: number, version: string): Promise<Uint8Array>;
  /** Its address. `machine` is the name of the executor's. */
  embeddedBroker(machine: string): Promise<string>;
}

export type Ask = <Name extends keyof Questions>(
  name: Name,
  ...parameters: Parameters<Questions[Name]>
) => Promise<Awaited<ReturnType<Questions[Name]>>>;
