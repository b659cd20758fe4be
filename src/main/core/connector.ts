import type { NodeStatus, NoticeLevel } from '../shared/run.ts';
import type { ReceiverLine, ReceiverSeat } from './receivers/protocol.ts';
import type { SparkSide } from './spark.ts';

/** What a source or sink may use, on the driver's thread and on the cores. */
export interface ConnectorContext {
  pipeline: string;
  node: string;
  /** Weir's data folder. */
  home: string;
  /** A folder for this node alone, kept between runs and emptied by a fresh start. It may not exist yet. */
  dataDir: string;
  /** On a cluster's executor, where `home` and `dataDir` are empty: what the node's `lend` gave on the driver. */
  lent?: unknown;
  /** Present on a cluster. */
  spark?: SparkSide;
  cores: number;
  /** Whether receivers hold every core, so that no batch will run. */
  starved: boolean;
  /** Whether what it writes must be on the device, and not only with the system, before it counts as written. */
  syncToDisk: boolean;
  /** The batch interval, in milliseconds. */
  interval: number;
  /** Aborts when the run is told to stop at once, and when it ends. */
  signal: AbortSignal;
  /** On the driver, aborts on a graceful stop too: finish the work in hand, and wait for nothing. */
  stopping: AbortSignal;
  /** The embedded broker's `host:port`. Starts it if need be. */
  embeddedBroker(): Promise<string>;
  /** Calls the script that runs this pipeline, on its own thread. Fails when no script does. */
  callHost(request: unknown): Promise<unknown>;
  /** Starts a thread for one of this node's receivers. `defineReceiver` does this. */
  startReceiver(instance: number, line: ReceiverLine): ReceiverSeat;
  notify(level: NoticeLevel, text: string): void;
  setStatus(status: NodeStatus): void;
  /** Writes results: standard output in a shell, the Output console in the window. */
  print(text: string): void;
}

export type MaybePromise<Value> = Value | Promise<Value>;
