import { moving } from '../../base/rpc.ts';
import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/engine.ts';
import { formatDuration } from '../../shared/text/duration.ts';
import { NodeFailure } from '../failure.ts';
import { CoreThread } from './core-thread.ts';
import type { EngineHost, PipelineSetup, Task, TaskResult } from './task.ts';

/** A stall is measured by counting checks, so that time in which the machine slept or was overloaded does not count. */
const CHECK_INTERVAL = 200;
/** Checks are this far apart while every core is idle, and the run is not stopping. */
const IDLE_CHECK_INTERVAL = 1000;
/** How long user code may stall once the run is stopping. */
const STALL_WHILE_STOPPING = 1000;

/** The core threads of one driver. It ends a thread whose code has stalled, as in an endless loop. */
export class CorePool {
  private readonly cores: CoreThread[] = [];
  private readonly host: EngineHost;
  private readonly entry: string;
  private watch: NodeJS.Timeout | undefined;
  private setup: PipelineSetup | undefined;
  private readonly hurried = new AbortController();
  private killed = false;

  /** `entry` is the file that each thread starts from. See `threadEntry`. */
  constructor(host: EngineHost, entry = 'workers/core') {
    this.entry = entry;
    this.host = host;
    this.checkIn(CHECK_INTERVAL);
  }

  /** Whether a core has died since the last `load`, and its state with it. */
  get damaged(): boolean {
    return this.cores.slice(0, this.setup?.plan.cores).some(({ dead }) => dead);
  }

  /** Changes as the cores get on with their work. Undefined while one is computing. */
  get progress(): string | undefined {
    const readings = this.cores.filter(({ dead }) => !dead).map(({ progress }) => progress);
    return readings.includes(undefined) ? undefined : readings.join();
  }

  /** The id of a node that a core is in. */
  get busyNode(): string | undefined {
    return this.cores.map(({ dead, node }) => (dead ? undefined : this.setup!.plan.nodes[node]?.id)).find(Boolean);
  }

  /** Starts the cores that are missing, and gives each its share of these nodes' state. This also rolls a failed batch back. */
  async load(setup: PipelineSetup, state: Map<number, Uint8Array[]>, cores = setup.plan.cores): Promise<void> {
    if (this.killed) throw new WeirError(messages.runStopped);
    const { coreMemory } = setup.plan;
    this.setup = setup;
    const loading = Array.from({ length: cores }, async (_, index) => {
      const old = this.cores[index];
      if (!old || old.dead || old.memory !== coreMemory) {
        void old?.end();
        this.cores[index] = new CoreThread(this.entry, this.host, coreMemory, this.hurried.signal);
      }
      await this.cores[index]!.ready(setup, index, state);
    });
    // Cores that this plan leaves idle let go of what they hold.
    const idle = this.cores.slice(cores).map((core) => core.unload());
    await Promise.allSettled([...loading, ...idle]);
    await Promise.all(loading);
  }

  /** Gives one core the state of another partition than its own, for these nodes. */
  restore(core: number, partition: number, state: Map<number, Uint8Array[]>): Promise<void> {
    return this.cores[core]!.ready(this.setup!, partition, state);
  }

  run(core: number, task: Task): Promise<TaskResult> {
    const buffers = task.work.kind === 'reduce' ? task.work.blocks.map(({ data }) => data.buffer) : [];
    return this.cores[core]!.channel.call('run', moving(task, buffers));
  }

  /** The index of the node whose code a core is running, or -1. */
  nodeOn(core: number): number {
    return this.cores[core]!.node;
  }

  /** Has an output's writer answer a request, on the first core. */
  async serve(node: number, request: unknown): Promise<void> {
    const failure = await this.cores[0]!.channel.call('serve', node, request);
    if (failure) throw new NodeFailure(failure);
  }

  /** The run is stopping, and should not wait long for code that has stalled. */
  hurry(): void {
    this.hurried.abort();
    this.checkIn(CHECK_INTERVAL);
  }

  /** Lets the cores close their readers and writers, then ends them. */
  async close(): Promise<void> {
    await Promise.allSettled(this.cores.map((core) => core.unload()));
    await this.kill();
  }

  /** Ends the cores wherever they are, even in an endless loop. */
  async kill(): Promise<void> {
    this.killed = true;
    clearTimeout(this.watch);
    await Promise.all(this.cores.map((core) => core.end()));
  }

  private checkIn(delay: number): void {
    clearTimeout(this.watch);
    if (!this.killed) this.watch = setTimeout(() => this.endStalled(), delay).unref();
  }

  private endStalled(): void {
    let idle = !this.hurried.signal.aborted;
    for (const core of this.cores.filter(({ dead }) => !dead)) {
      const stalled = core.checkForStall() * CHECK_INTERVAL;
      idle &&= stalled === 0 && core.node < 0;
      const { stallTimeout, nodes } = this.setup!.plan;
      const cutShort = this.hurried.signal.aborted && nodes[core.node]?.mayRunAway && stalled >= STALL_WHILE_STOPPING;
      if (stalled < stallTimeout && !cutShort) continue;
      const describe = cutShort ? messages.stalledWhileStopping : messages.stalled;
      core.fail(new WeirError(describe({ time: formatDuration(stalled) })));
    }
    this.checkIn(idle ? IDLE_CHECK_INTERVAL : CHECK_INTERVAL);
  }
}
