import { moving } from '../../base/rpc.ts';
import { WeirError } from '../../shared/errors.ts';
import { formatDuration } from '../../shared/text/duration.ts';
import { NodeFailure } from '../failure.ts';
import { CoreThread, type PoolSetup } from './core-thread.ts';
import type { EngineHost, Task, TaskResult } from './task.ts';

export type { PoolSetup };

/** Stalls are counted in looks and not by the clock, so that a sleeping laptop or a starved machine is no stall. */
const LOOK_EVERY = 200;
/** While no core is stalled or in a node, and the run is not stopping. */
const LOOK_WHILE_IDLE = 1000;
/** How long user code may stall once the run is stopping. */
const STALL_WHILE_STOPPING = 1000;

/** The core threads of one driver, and the watch over runaway code. */
export class CorePool {
  private readonly cores: CoreThread[] = [];
  private readonly host: EngineHost;
  private watch: NodeJS.Timeout | undefined;
  private setup: PoolSetup | undefined;
  private readonly hurried = new AbortController();
  private killed = false;

  constructor(host: EngineHost) {
    this.host = host;
    this.lookIn(LOOK_EVERY);
  }

  /** Whether a core has died since the last `load`, and its state with it. */
  get damaged(): boolean {
    return this.cores.slice(0, this.setup?.plan.cores).some(({ dead }) => dead);
  }

  /** Changes as the cores get on with their work. Undefined while one is computing. */
  get progress(): string | undefined {
    const signs = this.cores.filter(({ dead }) => !dead).map(({ progress }) => progress);
    return signs.includes(undefined) ? undefined : signs.join();
  }

  /** The id of a node that a core is in. */
  get occupied(): string | undefined {
    return this.cores.map(({ dead, node }) => (dead ? undefined : this.setup!.plan.nodes[node]?.id)).find(Boolean);
  }

  /** Readies the plan's number of cores, with exactly this state. This is also how a failed batch is rolled back. */
  async load(setup: PoolSetup, state: Map<number, Uint8Array[]>): Promise<void> {
    if (this.killed) throw new WeirError('the run was stopped.');
    const { coreMemory } = setup.plan;
    const cores = setup.threads ?? setup.plan.cores;
    this.setup = setup;
    const loading = Array.from({ length: cores }, async (_, index) => {
      const old = this.cores[index];
      if (!old || old.dead || old.memory !== coreMemory) {
        void old?.end();
        this.cores[index] = new CoreThread(this.host, coreMemory, this.hurried.signal);
      }
      await this.cores[index]!.ready(setup, index, state);
    });
    // Cores that this plan leaves idle let go of what they hold.
    const idle = this.cores.slice(cores).map((core) => core.unload());
    await Promise.allSettled([...loading, ...idle]);
    await Promise.all(loading);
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
    this.lookIn(LOOK_EVERY);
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

  private lookIn(delay: number): void {
    clearTimeout(this.watch);
    if (!this.killed) this.watch = setTimeout(() => this.endStalled(), delay).unref();
  }

  private endStalled(): void {
    let idle = !this.hurried.signal.aborted;
    for (const core of this.cores.filter(({ dead }) => !dead)) {
      const stalled = core.look() * LOOK_EVERY;
      idle &&= stalled === 0 && core.node < 0;
      const { stallTimeout, nodes } = this.setup!.plan;
      const cutShort = this.hurried.signal.aborted && nodes[core.node]?.mayRunAway && stalled >= STALL_WHILE_STOPPING;
      if (stalled < stallTimeout && !cutShort) continue;
      const remedy = cutShort ? ', and the run was stopping.' : '. If it is only slow, raise "stallTimeout".';
      core.fail(
        new WeirError(
          `its code ran for ${formatDuration(stalled)} without finishing a record, as in an endless loop${remedy}`,
        ),
      );
    }
    this.lookIn(idle ? LOOK_WHILE_IDLE : LOOK_EVERY);
  }
}
