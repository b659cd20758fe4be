import type { Worker } from 'node:worker_threads';
import { type Channel, connect } from '../../base/rpc.ts';
import { within } from '../../base/timeout.ts';
import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/engine.ts';
import { startCodeThread } from '../code-thread.ts';
import { failureOf, NodeFailure } from '../failure.ts';
import type { CoreApi, EngineHost, PipelineSetup } from './task.ts';

/** How long to wait for a thread to end. One inside a system call ends only when that returns, but runs no more code. */
const EXIT_TIMEOUT = 200;

const YOUNG_MEMORY = 48;

/** One core's thread. When it dies, or is ended, what it was doing fails in the name of the node it was in. */
export class CoreThread {
  readonly channel: Channel<CoreApi>;
  readonly memory: number;
  dead = false;
  private readonly worker: Worker;
  private readonly host: EngineHost;
  private readonly activeNode = new Int32Array(new SharedArrayBuffer(4)).fill(-1);
  private readonly events = new Int32Array(new SharedArrayBuffer(4));
  private counts = new Float64Array(new SharedArrayBuffer(0));
  private setup: PipelineSetup | undefined;
  private loaded = false;
  private readying = false;
  private lastReading = '';
  private stalledChecks = 0;

  /** `memory` is the most MiB that its heap may take. */
  constructor(entry: string, host: EngineHost, memory: number, stopping: AbortSignal) {
    this.host = host;
    this.memory = memory;
    this.worker = startCodeThread(entry, {
      memory,
      youngMemory: YOUNG_MEMORY,
      stopping,
      failed: (error) => this.fail(error),
    });
    this.channel = connect<CoreApi>(this.worker, host);
    this.worker.on('exit', (code) => this.fail(new WeirError(messages.exited({ code }))));
  }

  /** The index of the node whose code is running, or -1. */
  get node(): number {
    return this.activeNode[0]!;
  }

  /** Changes as records move or input arrives. Undefined while it is busy computing, which `checkForStall` watches. */
  get progress(): string | undefined {
    const computing = this.stalledChecks > 0 && this.node >= 0;
    return computing || this.readying ? undefined : `${this.events[0]} ${this.moved}`;
  }

  private get moved(): number {
    return this.counts.reduce((a, b) => a + b, 0);
  }

  /** Gives it a pipeline, and replaces the state of these nodes with one partition's share of their blocks. */
  async ready(setup: PipelineSetup, partition: number, state: Map<number, Uint8Array[]>): Promise<void> {
    this.readying = true;
    try {
      await this.load(setup);
      await this.channel.call('restore', state, partition);
    } finally {
      this.readying = false;
    }
  }

  /** Keeps its compiled code if it has this very setup already. */
  private async load(setup: PipelineSetup): Promise<void> {
    if (this.setup === setup && this.loaded) return;
    this.setup = setup;
    this.loaded = false;
    this.counts = new Float64Array(new SharedArrayBuffer(8 * setup.plan.nodes.length));
    const { activeNode, counts, events } = this;
    const failure = await this.channel.call('load', { ...setup, activeNode, counts, events });
    if (failure) throw new NodeFailure(failure);
    this.loaded = true;
  }

  /** Closes its readers and writers, and forgets the pipeline. */
  async unload(): Promise<void> {
    this.loaded = false;
    await this.channel.call('close');
  }

  /**
   * Gives the number of checks in a row at which the core was in the same node, had moved no record, and had never been
   * idle. Code that awaits something is idle, and so not stalled. A stall outside any node is in a timer's callback.
   */
  checkForStall(): number {
    const reading = `${this.node} ${this.worker.performance.eventLoopUtilization().idle} ${this.moved}`;
    this.stalledChecks =
      (this.node >= 0 || !this.readying) && reading === this.lastReading ? this.stalledChecks + 1 : 0;
    this.lastReading = reading;
    return this.stalledChecks;
  }

  fail(error: unknown): void {
    if (this.dead) return;
    const failure = new NodeFailure(failureOf(this.setup?.plan.nodes[this.node]?.id, error));
    // Between tasks no call is waiting that could report the failure.
    if (this.node === -1) this.host.notify('warning', messages.coreRestarted({ reason: failure.reason }));
    void this.end(failure);
  }

  /** Ends it wherever it is, even in an endless loop. */
  async end(reason: Error = new WeirError(messages.runStopped)): Promise<void> {
    this.dead = true;
    this.channel.close(reason);
    await within(EXIT_TIMEOUT, this.worker.terminate());
  }
}
