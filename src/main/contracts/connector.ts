import type { MessagePort } from 'node:worker_threads';
import type { NodeStatus } from '../shared/history/history.ts';
import type { Localizable } from '../shared/messages/message.ts';
import type { NoticeLevel } from '../shared/runs/run.ts';

/** The receiver's end of its connection to the driver. The port must be moved, not copied. */
export interface ReceiverChannel {
  port: MessagePort;
  signals: Int32Array;
}

/** The engine's hold on a running receiver, which has a thread of its own or shares a script's. */
export interface ReceiverHandle {
  /** Resolves once the receiver exists, and rejects if it cannot be made. */
  ready: Promise<void>;
  /** Ends the receiver wherever it is, as far as that can be done, and says why it ended if it did so by itself. */
  end(): Promise<Localizable | undefined>;
}

/** What a source or sink may use, on the driver's thread and on the cores. */
export interface ConnectorContext {
  pipeline: string;
  node: string;
  /** Weir's data folder. */
  home: string;
  /** A folder for this node alone, kept between runs and emptied by a fresh start. It may not exist yet. */
  dataDir: string;
  /** Present where `dataDir` may not outlast the run. It names the checkpoint, and is the same for every run from it. */
  checkpointId?: string;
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
  /** The embedded schema registry's `http://host:port`. Starts the broker if need be. */
  embeddedRegistry(): Promise<string>;
  /** Sends a request to the program that hosts the pipeline, such as the script that defined it. Fails when none does. */
  callHost(request: unknown): Promise<unknown>;
  /** Starts a thread for one of this node's receivers. `defineReceiver` does this. */
  startReceiver(instance: number, channel: ReceiverChannel): ReceiverHandle;
  /** With `once`, a run shows the notice once for this node, however many cores give it. */
  notify(level: NoticeLevel, text: Localizable, options?: { once: boolean }): void;
  setStatus(status: NodeStatus): void;
  /** Writes results: standard output in a shell, the Output console in the window. */
  print(text: string): void;
}

export type MaybePromise<Value> = Value | Promise<Value>;

/** The two servers of the embedded broker. */
export type EmbeddedServer = 'kafka' | 'registry';
