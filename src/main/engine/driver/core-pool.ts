import { Worker } from 'node:worker_threads';
import { threadEntry } from '../../core/installation.ts';
import { type Channel, connect, moving } from '../../core/rpc.ts';
import { codeOf, WeirError } from '../../shared/errors.ts';
import { failureOf, NodeFailure } from '../failure.ts';
import type { CoreApi, CoreSetup, EngineHost, Task, TaskResult } from '../task.ts';

export type PoolSetup = Omit<CoreSetup, 'core' | 'place'>;

interface Core {
  worker: Worker;
  channel: Channel<CoreApi>;
  place: Int32Array;
  /** What it has loaded. */
  setup?: PoolSetup;
  dead: boolean;
}

/** The core threads of one driver. A core that dies fails its task, naming the node it was in. */
export class CorePool {
  private readonly cores: Core[] = [];
  private readonly host: EngineHost;
  private setup: PoolSetup | undefined;
  private killed = false;

  constructor(host: EngineHost) {
    this.host = host;
  }

  /** Whether a core has died since the last `load`, and its state with it. */
  get damaged(): boolean {
    return this.cores.slice(0, this.setup?.plan.cores).some(({ dead }) => dead);
  }

  /**
   * Readies the plan's number of cores, with exactly this state. Live threads are used again, and those that have
   * this very setup keep their compiled code, so this is also how a failed batch is rolled back.
   */
  async load(setup: PoolSetup, state: Map<number, Uint8Array[]>): Promise<void> {
    if (this.killed) throw new WeirError('the run was stopped.');
    this.setup = setup;
    const loading = Array.from({ length: setup.plan.cores }, async (_, index) => {
      if (this.cores[index]?.dead !== false) this.cores[index] = this.spawn();
      const core = this.cores[index]!;
      if (core.setup !== setup) {
        const failure = await core.channel.call('load', { ...setup, core: index, place: core.place });
        if (failure) throw new NodeFailure(failure);
        core.setup = setup;
      }
      await core.channel.call('restore', state);
    });
    await Promise.all(loading);
  }

  run(core: number, task: Task): Promise<TaskResult> {
    const buffers = task.work.kind === 'reduce' ? task.work.blocks.map(({ data }) => data.buffer) : [];
    return this.cores[core]!.channel.call('run', moving(task, buffers));
  }

  /** Lets the cores close their readers and writers, then ends them. */
  async close(): Promise<void> {
    await Promise.allSettled(this.cores.map(({ channel }) => channel.call('close')));
    await this.kill();
  }

  /** Ends the cores wherever they are, even in an endless loop. */
  async kill(): Promise<void> {
    this.killed = true;
    for (const { channel } of this.cores) channel.close(new WeirError('the run was stopped.'));
    await Promise.all(this.cores.map(({ worker }) => worker.terminate()));
  }

  private spawn(): Core {
    const worker = new Worker(threadEntry('workers/core'), { execArgv: [] });
    const place = new Int32Array(new SharedArrayBuffer(4)).fill(-1);
    const core: Core = { worker, channel: connect<CoreApi>(worker, this.host), place, dead: false };
    const died = (error: unknown): void => {
      if (core.dead || this.killed) return;
      core.dead = true;
      const failure = new NodeFailure(failureOf(this.setup?.plan.nodes[place[0]!]?.id, error));
      // Between tasks no call is waiting, and nobody else would hear of it.
      if (place[0] === -1) this.host.notify('warning', `A core thread ended, and is restarted: ${failure.message}`);
      core.channel.close(failure);
    };
    worker.on('error', (error) => {
      const outOfMemory = codeOf(error) === 'ERR_WORKER_OUT_OF_MEMORY';
      died(outOfMemory ? new WeirError('it ran out of memory. Look for something that grows without end.') : error);
    });
    worker.on('exit', (code) => died(new WeirError(`its code called process.exit(${code}). Throw an error instead.`)));
    return core;
  }
}
