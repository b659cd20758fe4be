import type { WideSpec } from '../../contracts/operator.ts';
import type { TaskReport } from '../../shared/history/history.ts';
import { failureOf } from '../failure.ts';
import type { Topology } from '../plan/topology.ts';
import type { CorePool } from '../tasks/core-pool.ts';
import type { Failure, ShuffleBlock, Task, TaskResult, Work } from '../tasks/task.ts';
import { profileTask } from '../tasks/task-profiler.ts';
import { roundTime, sumUp } from './batch-report.ts';
import type { ComputedBatch, ComputeRequest } from './parts.ts';

interface Job {
  task: Task;
  /** The core that holds its state. A job without one may run on any core. */
  core?: number;
  result?: TaskResult;
}

/**
 * Cuts one batch into tasks, and hands them to the cores. Stages that do not depend on each other run together, as one
 * wave. The scheduler passes on descriptions and encoded blocks, and never looks at a record.
 */
export class TaskScheduler {
  private readonly topology: Topology;
  private readonly pool: CorePool;
  private readonly request: ComputeRequest;
  /** Ids of the nodes that are to save their whole state. */
  private readonly snapshots: ReadonlySet<string>;
  private readonly elapsed: number;
  private readonly earlierMaxEventTimes = new Map<number, number>();
  private readonly sides = new Map<number, unknown>();
  private readonly jobs: Job[] = [];
  private readonly timings: TaskReport[] = [];
  private readonly nodeTimes = new Map<number, number>();
  private readonly partitionsOfOutput = new Map<number, number>();
  private failure: Failure | undefined;

  constructor(topology: Topology, pool: CorePool, request: ComputeRequest, snapshots: ReadonlySet<string>) {
    this.topology = topology;
    this.pool = pool;
    this.request = request;
    this.snapshots = snapshots;
    this.elapsed = request.batch.batchId - request.batch.origin;
    topology.nodes.forEach(({ id }, node) => {
      const maxEventTime = request.saved.get(id)?.maxEventTime;
      if (maxEventTime !== undefined) this.earlierMaxEventTimes.set(node, maxEventTime);
      if (topology.specs[node]!.kind === 'narrow' && request.plan.has(id))
        this.sides.set(node, request.plan.get(id)!.splits[0]);
    });
  }

  async run(): Promise<ComputedBatch> {
    for (const wave of this.topology.waves) {
      if (this.failure) break;
      const waiting = this.jobsOfWave(wave);
      this.jobs.push(...waiting);
      await Promise.all(Array.from({ length: this.topology.cores }, (_, core) => this.work(core, waiting)));
    }
    return this.gather();
  }

  private jobsOfWave(heads: number[]): Job[] {
    return heads.filter((head) => this.topology.takesInput(head, this.elapsed)).flatMap((head) => this.jobsOf(head));
  }

  private async work(core: number, waiting: Job[]): Promise<void> {
    while (!this.failure) {
      const own = waiting.findIndex((job) => job.core === core);
      const next = own >= 0 ? own : waiting.findIndex((job) => job.core === undefined);
      if (next < 0) return;
      const job = waiting.splice(next, 1)[0]!;
      const node = this.topology.nodes[job.task.head]!.id;
      const start = performance.now();
      const timeByNode = profileTask(() => this.pool.nodeOn(core));
      try {
        job.task.recordLimit = this.request.keeper?.recordLimitOf(job.task);
        job.result = await this.pool.run(core, job.task);
        this.request.keeper?.take(job.task, job.result);
        this.failure ??= job.result.failure;
      } catch (error) {
        this.failure ??= failureOf(node, error);
      }
      const duration = roundTime(performance.now() - start);
      for (const [at, time] of timeByNode(duration)) this.nodeTimes.set(at, (this.nodeTimes.get(at) ?? 0) + time);
      this.timings.push({ node, core, start: roundTime(start - this.request.startedAt), duration });
    }
  }

  private jobsOf(head: number): Job[] {
    const { batch, tickets } = this.request;
    const { elapsed, sides, earlierMaxEventTimes: maxEventTimes } = this;
    const isSource = this.topology.specs[head]!.kind === 'source';
    const parts = isSource ? this.splitsOf(head).map((work) => ({ work, core: undefined })) : this.reduceTasksOf(head);
    const fed = this.topology.stage(head, elapsed).filter(({ node }) => this.topology.specs[node]!.kind === 'sink');

    return parts.map(({ work, core }, partition) => {
      const outputs: Task['outputs'] = new Map();
      for (const { node } of fed) {
        const index = this.partitionsOfOutput.get(node) ?? 0;
        this.partitionsOfOutput.set(node, index + 1);
        outputs.set(node, { index, ticket: tickets.get(node) });
      }
      return { core, task: { batchId: batch.batchId, elapsed, head, partition, work, outputs, sides, maxEventTimes } };
    });
  }

  private splitsOf(head: number): Work[] {
    const { id } = this.topology.nodes[head]!;
    const splits = this.request.plan.get(id)?.splits ?? [];
    return this.request.supplied?.get(id) ?? splits.map((split) => ({ kind: 'split', split }));
  }

  private reduceTasksOf(head: number): { work: Work; core: number | undefined }[] {
    const { id, settings } = this.topology.nodes[head]!;
    const placement = (this.topology.specs[head] as WideSpec).placement(settings);
    const spread = typeof placement === 'object';
    const count = spread ? placement.spread : placement === 'key' ? this.topology.cores : 1;
    const blocks = Array.from({ length: count }, (): ShuffleBlock[] => []);
    for (const { result } of this.jobs) {
      for (const block of result!.shuffled) if (block.node === head) blocks[block.target]!.push(block);
    }
    const common = {
      first: !this.request.saved.has(id),
      snapshot: this.snapshots.has(id),
      maxEventTime: this.maxEventTimeOf(head),
    };
    return blocks.map((own, target) => ({
      work: { kind: 'reduce', blocks: own, ...common },
      core: spread ? undefined : target,
    }));
  }

  private maxEventTimeOf(node: number): number | undefined {
    const maxEventTimes = [this.earlierMaxEventTimes, ...this.jobs.map(({ result }) => result?.maxEventTimes)].flatMap(
      (each) => each?.get(node) ?? [],
    );
    return maxEventTimes.length > 0 ? Math.max(...maxEventTimes) : undefined;
  }

  private gather(): ComputedBatch {
    const { topology, request, failure } = this;
    const done = this.jobs.flatMap(({ task, result }) => (result ? { head: task.head, result } : []));
    const batch: ComputedBatch = {
      ...sumUp(topology, this.elapsed, done, this.nodeTimes),
      tasks: this.timings,
      state: [],
      nodes: new Map(),
      failure,
    };
    for (const [id, { position }] of request.plan) {
      const saved = request.saved.get(id)!;
      if (position !== saved.position) batch.nodes.set(id, { ...saved, position });
    }
    for (const { task, result } of this.jobs) {
      if (!result?.state) continue;
      const { id, layout } = topology.nodes[task.head]!;
      const { changes } = result.state;
      if (changes) batch.state.push({ node: id, snapshot: this.snapshots.has(id), data: changes });
      const maxEventTime = this.maxEventTimeOf(task.head);
      if (!request.saved.has(id) || maxEventTime !== this.earlierMaxEventTimes.get(task.head))
        batch.nodes.set(id, { layout, maxEventTime });
    }
    return batch;
  }
}
