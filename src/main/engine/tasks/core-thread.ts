import type { Worker } from 'node:worker_threads';
import { type Channel, connect } from '../../base/rpc.ts';
import { within } from '../../base/timeout.ts';
import { WeirError } from '../../shared/errors.ts';
import { startCodeThread } from '../code-thread.ts';
import { failureOf, NodeFailure } from '../failure.ts';
import type { CoreApi, CoreSetup, EngineHost } from './task.ts';

/** A thread that is inside a system call ends only when that returns, and runs no more code. */
const EXIT_TIMEOUT = 200;

export type PoolSetup = Omit<CoreSetup, 'core' | 'place' | 'counts' | 'events'> & {
  /** How many threads to start, on an executor, where the plan's cores are the cluster's. */
  threads?: number;
};

/** One core's thread. When it dies, or is ended, what it was doing fails in the name of the node it was in. */
export class CoreThread {
  readonly channel: Channel<CoreApi>;
  readonly memory: number;
  dead = false;
  private readonly worker: Worker;
  private readonly host: EngineHost;
  private readonly place = new Int32Array(new SharedArrayBuffer(4)).fill(-1);
  private readonly events = new Int32Array(new SharedArrayBuffer(4));
  private counts = new Float64Array(new SharedArrayBuffer(0));
  private setup: PoolSetup | undefined;
  private loaded = false;
  private readying = false;
  private sign = '';
  private stalledLooks = 0;

  /** `memory` is the most MiB that its heap may take. */
  constructor(host: EngineHost, memory: number, stopping: AbortSignal) {
    this.host = host;
    this.memory = memory;
    this.worker = startCodeThread('workers/core', { memory, stopping, failed: (error) => this.fail(error) });
    this.channel = connect<CoreApi>(this.worker, host);
    this.worker.on('exit', (code) =>
      this.fail(new WeirError(`its code called process.exit(${code}). Throw an error instead.`)),
    );
  }

  /** The index of the node whose code is running, or -1. */
  get node(): number {
    return this.place[0]!;
  }

  /** Changes as records move or input arrives. Undefined while it computes, where `look` is what finds a stall. */
  get progress(): string | undefined {
    const computing = this.stalledLooks > 0 && this.node >= 0;
    return computing || this.readying ? undefined : `${this.events[0]} ${this.moved}`;
  }

  private get moved(): number {
    return this.counts.reduce((a, b) => a + b, 0);
  }

  /** Gives it a pipeline and exactly this state. */
  async ready(setup: PoolSetup, core: number, state: Map<number, Uint8Array[]>): Promise<void> {
    this.readying = true;
    try {
      await this.load(setup, core);
      await this.channel.call('restore', state);
    } finally {
      this.readying = false;
    }
  }

  /** Keeps its compiled code if it has this very setup already. */
  private async load(setup: PoolSetup, core: number): Promise<void> {
    if (this.setup === setup && this.loaded) return;
    this.setup = setup;
    this.loaded = false;
    this.counts = new Float64Array(new SharedArrayBuffer(8 * setup.plan.nodes.length));
    const { place, counts, events } = this;
    const failure = await this.channel.call('load', { ...setup, core, place, counts, events });
    if (failure) throw new NodeFailure(failure);
    this.loaded = true;
  }

  /** Closes its readers and writers, and forgets the pipeline. */
  async unload(): Promise<void> {
    this.loaded = false;
    await this.channel.call('close');
  }

  /**
   * For how many looks in a row it has been in one place, with no record moving and without ever waiting. Code that
   * awaits something is not stalled, however long that takes. Outside any node, it is code that a timer has called.
   */
  look(): number {
    const sign = `${this.node} ${this.worker.performance.eventLoopUtilization().idle} ${this.moved}`;
    this.stalledLooks = (this.node >= 0 || !this.readying) && sign === this.sign ? this.stalledLooks + 1 : 0;
    this.sign = sign;
    return this.stalledLooks;
  }

  fail(error: unknown): void {
    if (this.dead) return;
    const failure = new NodeFailure(failureOf(this.setup?.plan.nodes[this.node]?.id, error));
    // Between tasks no call is waiting, and nobody else would hear of it.
    if (this.node === -1) this.host.notify('warning', `A core thread ended, and is restarted: ${failure.message}`);
    void this.end(failure);
  }

  /** Ends it wherever it is, even in an endless loop. */
  async end(reason: Error = new WeirError('the run was stopped.')): Promise<void> {
    this.dead = true;
    this.channel.close(reason);
    await within(EXIT_TIMEOUT, this.worker.terminate());
  }
}
