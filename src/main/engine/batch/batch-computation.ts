import type { WideSpec } from '../../contracts/operator.ts';
import type { NodeCheckpoint, StateBlock } from '../../contracts/store.ts';
import type { NodeReport, TaskReport } from '../../shared/history/history.ts';
import { failureOf } from '../failure.ts';
import type { Topology } from '../plan/topology.ts';
import type { CorePool } from '../tasks/core-pool.ts';
import { samplePlace } from '../tasks/place-sampler.ts';
import type { Failure, NodeTally, ShuffleBlock, Task, TaskResult, Work } from '../tasks/task.ts';
import { roundTime, sumUp } from './batch-report.ts';
import type { InputKeeper } from './input-keeper.ts';

export interface BatchInput {
  batchId: number;
  origin: number;
  /** What each source and side input planned, by node id. */
  plan: ReadonlyMap<string, { splits: unknown[]; position: unknown }>;
  /** Partitions of records that stand in for sources, by node id. */
  given?: ReadonlyMap<string, unknown[][]>;
  /** The same, from the history. */
  recorded?: ReadonlyMap<string, Uint8Array[]>;
  /** Takes the sources' records for the history. */
  keeper?: InputKeeper;
  /** Each firing output's ticket. */
  tickets: Map<number, unknown>;
  /** The checkpoint before this batch, by node id. */
  saved: ReadonlyMap<string, NodeCheckpoint>;
  /** Ids of the nodes that are to save their whole state. */
  snapshots: ReadonlySet<string>;
  /** The `performance.now()` from which task times count. */
  startedAt: number;
}

export interface ComputedBatch {
  /** By node. */
  reports: NodeReport[];
  tallies: Required<NodeTally>[];
  tasks: TaskReport[];
  /** Each output's partitions, in order. */
  staged: Map<number, unknown[]>;
  state: StateBlock[];
  /** The nodes whose checkpoint changed, by id. */
  nodes: Map<string, NodeCheckpoint>;
  /** The cores' state has then moved, and must be restored. */
  failure?: Failure;
}

interface Job {
  task: Task;
  /** The core that holds its state. Any core may take the others. */
  core?: number;
  result?: TaskResult;
}

/** Computes one batch on the cores, wave by wave. It sees only descriptions and sealed blocks, never a record. */
export class BatchComputation {
  private readonly topology: Topology;
  private readonly pool: CorePool;
  private readonly input: BatchInput;
  private readonly elapsed: number;
  private readonly earlierMarks = new Map<number, number>();
  private readonly sides = new Map<number, unknown>();
  private readonly jobs: Job[] = [];
  private readonly timings: TaskReport[] = [];
  private readonly nodeTimes = new Map<number, number>();
  private readonly partitionsOfOutput = new Map<number, number>();
  private failure: Failure | undefined;

  constructor(topology: Topology, pool: CorePool, input: BatchInput) {
    this.topology = topology;
    this.pool = pool;
    this.input = input;
    this.elapsed = input.batchId - input.origin;
    topology.nodes.forEach(({ id }, node) => {
      const mark = input.saved.get(id)?.mark;
      if (mark !== undefined) this.earlierMarks.set(node, mark);
      if (topology.specs[node]!.kind === 'narrow' && input.plan.has(id))
        this.sides.set(node, input.plan.get(id)!.splits[0]);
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
      const shareOut = samplePlace(() => this.pool.nodeOn(core));
      try {
        job.task.room = this.input.keeper?.roomFor(job.task);
        job.result = await this.pool.run(core, job.task);
        this.input.keeper?.take(job.task, job.result);
        this.failure ??= job.result.failure;
      } catch (error) {
        this.failure ??= failureOf(node, error);
      }
      const duration = roundTime(performance.now() - start);
      for (const [at, time] of shareOut(duration)) this.nodeTimes.set(at, (this.nodeTimes.get(at) ?? 0) + time);
      this.timings.push({ node, core, start: roundTime(start - this.input.startedAt), duration });
    }
  }

  private jobsOf(head: number): Job[] {
    const { batchId, tickets } = this.input;
    const { elapsed, sides, earlierMarks: marks } = this;
    const isSource = this.topology.specs[head]!.kind === 'source';
    const parts = isSource ? this.splitsOf(head).map((work) => ({ work, core: undefined })) : this.farSideOf(head);
    const fed = this.topology.stage(head, elapsed).filter(({ node }) => this.topology.specs[node]!.kind === 'sink');

    return parts.map(({ work, core }, partition) => {
      const outputs: Task['outputs'] = new Map();
      for (const { node } of fed) {
        const index = this.partitionsOfOutput.get(node) ?? 0;
        this.partitionsOfOutput.set(node, index + 1);
        outputs.set(node, { index, ticket: tickets.get(node) });
      }
      return { core, task: { batchId, elapsed, head, partition, work, outputs, sides, marks } };
    });
  }

  private splitsOf(head: number): Work[] {
    const { id } = this.topology.nodes[head]!;
    const given = this.input.given?.get(id);
    if (given) return given.map((records) => ({ kind: 'given', records }));
    const recorded = this.input.recorded?.get(id);
    if (recorded) return recorded.map((partition) => ({ kind: 'recorded', partition }));
    return (this.input.plan.get(id)?.splits ?? []).map((split) => ({ kind: 'split', split }));
  }

  private farSideOf(head: number): { work: Work; core: number | undefined }[] {
    const { id, settings } = this.topology.nodes[head]!;
    const placement = (this.topology.specs[head] as WideSpec).placement(settings);
    const spread = typeof placement === 'object';
    const count = spread ? placement.spread : placement === 'key' ? this.topology.cores : 1;
    const blocks = Array.from({ length: count }, (): ShuffleBlock[] => []);
    for (const { result } of this.jobs) {
      for (const block of result!.shuffled) if (block.node === head) blocks[block.target]!.push(block);
    }
    const common = {
      first: !this.input.saved.has(id),
      snapshot: this.input.snapshots.has(id),
      mark: this.markOf(head),
    };
    return blocks.map((own, target) => ({
      work: { kind: 'reduce', blocks: own, ...common },
      core: spread ? undefined : target,
    }));
  }

  private markOf(node: number): number | undefined {
    const marks = [this.earlierMarks, ...this.jobs.map(({ result }) => result?.marks)].flatMap(
      (each) => each?.get(node) ?? [],
    );
    return marks.length > 0 ? Math.max(...marks) : undefined;
  }

  private gather(): ComputedBatch {
    const { topology, input, failure } = this;
    const done = this.jobs.flatMap(({ task, result }) => (result ? { head: task.head, result } : []));
    const batch: ComputedBatch = {
      ...sumUp(topology, this.elapsed, done, this.nodeTimes),
      tasks: this.timings,
      state: [],
      nodes: new Map(),
      failure,
    };
    for (const [id, { position }] of input.plan) {
      const saved = input.saved.get(id)!;
      if (position !== saved.position) batch.nodes.set(id, { ...saved, position });
    }
    for (const { task, result } of this.jobs) {
      if (!result?.state) continue;
      const { id, layout } = topology.nodes[task.head]!;
      const { changes } = result.state;
      if (changes) batch.state.push({ node: id, snapshot: input.snapshots.has(id), data: changes });
      const mark = this.markOf(task.head);
      if (!input.saved.has(id) || mark !== this.earlierMarks.get(task.head)) batch.nodes.set(id, { layout, mark });
    }
    return batch;
  }
}
