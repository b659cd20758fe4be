import type { Catalog, Plan } from '../core/plan.ts';
import { decodeValue } from '../core/values/reader.ts';
import { encodeValue } from '../core/values/writer.ts';
import type { PoolSetup } from '../engine/driver/core-pool.ts';
import type { Holdings, RemoteCores, RemoteResult } from '../engine/driver/remote-cores.ts';
import type { EngineHost, Task } from '../engine/task.ts';
import type { ClusterState } from '../shared/cluster.ts';
import { demandRunnable } from './forecast.ts';
import type { Order, Report, TaskRange } from './protocol.ts';
import type { Answers } from './questions.ts';

/** A running Spark application, as far as computing goes. */
export interface Jobs {
  readonly state: ClusterState;
  /** Into how many partitions keys are divided. */
  readonly cores: number;
  /** Runs one job, and gives the tasks' reports in any order. Tasks with the same `seat` go to the same executor. */
  run(description: string, waves: { order: Uint8Array; seat: number | undefined }[][]): Promise<Uint8Array[]>;
  close(): Promise<void>;
}

function rangesOfHeads(tasks: Task[]): Map<number, TaskRange> {
  const heads = new Map<number, TaskRange>();
  for (const [number, { head }] of tasks.entries()) {
    if (!heads.has(head)) heads.set(head, { first: number, count: 0 });
    heads.get(head)!.count++;
  }
  return heads;
}

/** Makes a Spark job of each batch's tasks. */
export class SparkCores implements RemoteCores {
  private readonly jobs: Jobs;
  private readonly answers: Answers;
  private readonly catalog: Catalog;
  /** By node, and then by partition. */
  private readonly stamps = new Map<number, (number | undefined)[]>();
  /** Numbers the executors' threads in the order they are first seen. */
  private readonly lanes = new Map<string, number>();
  private host!: EngineHost;
  private plan: Plan | undefined;
  private job = 0;
  private errands = 0;

  constructor(jobs: Jobs, answers: Answers, catalog: Catalog) {
    this.jobs = jobs;
    this.answers = answers;
    this.catalog = catalog;
  }

  get state(): ClusterState {
    return this.jobs.state;
  }

  get busy(): boolean {
    return this.errands > 0;
  }

  /** Receivers stay on the driver, so they can starve nothing. */
  fit(plan: Plan): Plan {
    return { ...plan, cores: this.jobs.cores, starved: undefined };
  }

  async load(setup: PoolSetup, holdings: Holdings): Promise<void> {
    if (!setup.observing) demandRunnable(setup.plan, this.catalog, this.state.master);
    this.stamps.clear();
    await this.answers.load(setup, holdings);
    this.plan = setup.plan;
    this.host = holdings.host;
  }

  async run(all: Task[][]): Promise<(RemoteResult | undefined)[]> {
    const waves = all.filter(({ length }) => length > 0);
    const tasks = waves.flat();
    if (tasks.length === 0) return [];
    const common = { deployment: this.answers.number, job: ++this.job, heads: rangesOfHeads(tasks) };
    let first = 0;
    const orders = waves.map((wave, depth) => {
      const next = waves[depth + 1];
      const nextWave = next && { first: first + wave.length, count: next.length };
      return wave.map((task) => {
        const order: Order = { ...common, task, number: first++, nextWave, stamps: this.stampsOf(task.head) };
        return { order: encodeValue(order), seat: order.stamps && task.partition };
      });
    });

    const began = Date.now();
    this.answers.forgetState();
    const sealed = await this.during(this.jobs.run(`${this.plan!.name}, batch ${tasks[0]!.batchId}`, orders));
    this.answers.forgetState();
    const took = Date.now() - began;
    const reports = sealed.map((report) => decodeValue(report) as Report).sort((a, b) => a.number - b.number);
    const results: (RemoteResult | undefined)[] = tasks.map(() => undefined);
    for (const { number, stamp, remarks, thread, startedAt, ...report } of reports) {
      const { head, partition } = tasks[number]!;
      if (stamp !== undefined) this.stampsOf(head)![partition] = stamp;
      for (const [method, ...parameters] of remarks) Reflect.apply(this.host[method], this.host, parameters);
      // The executor's clock may be off, but the task did run within the job.
      const start = Math.max(0, Math.min(startedAt - began, took - report.duration));
      results[number] = { ...report, start, core: this.laneOf(`${report.executor} ${thread}`) };
    }
    return results;
  }

  close(): Promise<void> {
    return this.during(this.jobs.close());
  }

  private stampsOf(node: number): (number | undefined)[] | undefined {
    if (this.plan!.nodes[node]!.saves === 'state' && !this.stamps.has(node)) this.stamps.set(node, []);
    return this.stamps.get(node);
  }

  private laneOf(thread: string): number {
    if (!this.lanes.has(thread)) this.lanes.set(thread, this.lanes.size);
    return this.lanes.get(thread)!;
  }

  private during<Result>(errand: Promise<Result>): Promise<Result> {
    this.errands++;
    return errand.finally(() => this.errands--);
  }
}
