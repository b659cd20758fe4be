import type { ConnectorContext } from '../../core/connector.ts';
import type { Catalog, Plan } from '../../core/plan.ts';
import type { Checkpoint, CheckpointStore } from '../../core/store.ts';
import { InputError } from '../../shared/errors.ts';
import type { BatchRecord, NodeReport } from '../../shared/history.ts';
import { connectorContext } from '../connector-context.ts';
import { failureOf, NodeFailure } from '../failure.ts';
import type { EngineHost, Failure } from '../task.ts';
import { Topology } from '../topology.ts';
import { UserCode } from '../user-code.ts';
import { BatchComputation, type ComputedBatch, roundTime } from './batch-computation.ts';
import { type BatchPlan, Connectors } from './connectors.ts';
import { CorePool, type PoolSetup } from './core-pool.ts';
import { RateControl } from './rate-control.ts';
import { SnapshotSchedule } from './snapshot-schedule.ts';

const KEPT_LOG_LINES = 100;
const KEPT_LOG_WIDTH = 500;

export interface DriverSetup {
  plan: Plan;
  catalog: Catalog;
  store: CheckpointStore;
  host: EngineHost;
  runId: number;
  home: string;
  dataDir: string;
}

export interface BatchOutcome {
  batch: BatchRecord;
  /** The checkpoint is then as it was, and the same batch is next. */
  failure?: Failure;
  /** Ids of the sources that have more waiting. */
  behind: string[];
}

/** What one attempt at a batch has got so far. */
interface Attempt {
  batchId: number;
  schedulingDelay: number;
  startedAt: number;
  plan?: BatchPlan;
  computed?: ComputedBatch;
}

/** Takes a pipeline from one checkpoint to the next, one batch at a time. It knows nothing of clocks. */
export class PipelineDriver {
  private readonly setup: DriverSetup;
  private readonly poolSetup: PoolSetup;
  private readonly topology: Topology;
  private readonly host: EngineHost;
  private readonly pool: CorePool;
  private readonly connectors: Connectors;
  private readonly rate: RateControl;
  private readonly checkpoint: Checkpoint;
  private readonly ending = new AbortController();
  private readonly stopping = new AbortController();
  /** Outputs that committed the pending batch in an earlier attempt. */
  private readonly delivered = new Set<number>();
  private snapshots = new SnapshotSchedule();
  private stateMoved = false;
  private logged: string[] = [];

  constructor(setup: DriverSetup) {
    const { plan, catalog, store, host, home, dataDir } = setup;
    this.setup = setup;
    this.poolSetup = { plan, home, dataDir, observing: false };
    this.topology = new Topology(plan, catalog);
    this.host = { ...host, log: (text) => this.log(text) };
    this.pool = new CorePool(this.host);
    this.connectors = new Connectors(this.topology, this.host);
    this.rate = new RateControl(plan.interval);
    this.checkpoint = store.load();
  }

  /** A batch that was planned and not committed, in this run or an earlier one. */
  get pendingBatchId(): number | undefined {
    return this.checkpoint.planned?.batchId;
  }

  get lastBatchId(): number | undefined {
    return this.checkpoint.lastBatchId;
  }

  async open(): Promise<void> {
    const { plan, store } = this.setup;
    this.refuseUnusableState();
    const contextOf = (node: string): ConnectorContext =>
      connectorContext(this.poolSetup, node, this.host, this.ending.signal, this.stopping.signal);
    const steps = [
      this.connectors.open(new UserCode(plan, this.host.log), this.checkpoint.nodes, contextOf),
      this.restore(),
    ] as const;
    await Promise.allSettled(steps);
    const [starts] = await Promise.all(steps);
    store.saveNodes(starts);
    for (const [id, start] of starts) this.checkpoint.nodes.set(id, start);
  }

  /**
   * The commit order: plan; store the plan; compute and stage; commit the outputs; store positions, state and history
   * in one transaction; acknowledge the sources. A crash at any point leaves either the batch done, or its plan.
   */
  async runBatch(batchId: number, schedulingDelay: number): Promise<BatchOutcome> {
    const { checkpoint } = this;
    const attempt: Attempt = { batchId, schedulingDelay, startedAt: performance.now() };
    const origin = this.originFor(batchId);
    let batch: BatchRecord;
    try {
      if (this.stateMoved || this.pool.damaged) await this.restore();
      attempt.plan = await this.connectors.plan(batchId, checkpoint, this.rate.limit);
      const planned = { batchId, sources: attempt.plan };
      this.setup.store.savePlanned(planned, origin);
      Object.assign(checkpoint, { planned, origin });
      await this.computeAndDeliver(attempt, origin);
      batch = this.commit(attempt);
    } catch (error) {
      if (attempt.plan) await this.connectors.abort(batchId, (node) => this.topology.fires(node, batchId - origin));
      const failure = failureOf(undefined, error);
      return { batch: this.record(attempt, failure), failure, behind: [] };
    }
    await this.connectors.acknowledge(attempt.plan);

    const behind = [...attempt.plan].filter(([, { caughtUp }]) => !caughtUp).map(([id]) => id);
    const records = Math.max(...this.sourceReports(attempt).map(({ input }) => input));
    this.rate.observe({ records, processingTime: batch.processingTime, caughtUp: behind.length === 0 });
    return { batch, behind };
  }

  recordFailure(batch: BatchRecord): void {
    this.setup.store.recordFailure(batch);
    this.checkpoint.lastBatchId = Math.max(batch.batchId, this.checkpoint.lastBatchId ?? 0);
  }

  /** Tells the sources to take in nothing more, and gives the ids of those that may still hold records. */
  drain(): Promise<string[]> {
    return this.connectors.drain();
  }

  /** Tells the connectors that the run is stopping, so that none sits out a wait. */
  endWaits(): void {
    this.stopping.abort();
  }

  /** Cuts short whatever is running. A batch that was under way stays pending. */
  async kill(): Promise<void> {
    this.ending.abort();
    await this.pool.kill();
  }

  async close(): Promise<void> {
    await this.pool.close();
    await this.connectors.close();
    this.ending.abort();
  }

  private refuseUnusableState(): void {
    const refusals = this.topology.nodes.flatMap(({ id, layout }, node) => {
      const saved = this.checkpoint.nodes.get(id)?.layout ?? layout;
      const spec = this.topology.specs[node]!;
      if (saved === layout || spec.kind === 'sink' || (spec.kind === 'narrow' && !spec.side)) return [];
      return `node "${id}": its checkpoint was saved by "${saved}", which "${layout}" cannot go on from. Give the node a new id to start it empty, or start the whole pipeline over with --fresh.`;
    });
    if (refusals.length > 0) throw new InputError(refusals.join('\n'));
  }

  /** Puts the cores' state back to the checkpoint. User code may change state in place, so nothing less would do. */
  private async restore(): Promise<void> {
    const state = new Map<number, Uint8Array[]>();
    this.snapshots = new SnapshotSchedule();
    this.topology.nodes.forEach(({ id }, node) => {
      if (this.topology.specs[node]!.kind !== 'wide') return;
      const blocks = this.setup.store.loadState(id);
      this.snapshots.saved(blocks);
      state.set(
        node,
        blocks.map(({ data }) => data),
      );
    });
    await this.pool.load(this.poolSetup, state);
    this.stateMoved = false;
  }

  /** Windows keep their phase across runs, unless the interval was changed to one that it does not fit. */
  private originFor(batchId: number): number {
    const { interval } = this.setup.plan;
    const { origin } = this.checkpoint;
    return origin !== undefined && (batchId - origin) % interval === 0 ? origin : batchId - interval;
  }

  private async computeAndDeliver(attempt: Attempt, origin: number): Promise<void> {
    const { batchId, startedAt } = attempt;
    const tickets = await this.connectors.begin(batchId, batchId - origin, attempt.plan!);
    const input = {
      batchId,
      origin,
      plan: attempt.plan!,
      tickets,
      saved: this.checkpoint.nodes,
      snapshots: this.snapshots.due(),
      startedAt,
    };

    this.stateMoved = true;
    attempt.computed = await new BatchComputation(this.topology, this.pool, input).run();
    if (attempt.computed.failure) throw new NodeFailure(attempt.computed.failure);
    for (const node of tickets.keys()) {
      if (this.delivered.has(node)) await this.connectors.abort(batchId, (other) => other === node);
      else await this.connectors.commit(node, batchId, attempt.computed.staged.get(node) ?? []);
      this.delivered.add(node);
    }
  }

  private commit(attempt: Attempt): BatchRecord {
    const { checkpoint } = this;
    const { nodes, state } = attempt.computed!;
    const batch = this.record(attempt);
    this.setup.store.commit({ batch, nodes, state });

    for (const [id, node] of nodes) checkpoint.nodes.set(id, node);
    Object.assign(checkpoint, { planned: undefined, lastBatchId: attempt.batchId });
    this.snapshots.saved(state);
    this.delivered.clear();
    this.stateMoved = false;
    return batch;
  }

  private sourceReports({ computed }: Attempt): NodeReport[] {
    return (computed?.reports ?? []).filter((_, node) => this.topology.specs[node]!.kind === 'source');
  }

  private record(attempt: Attempt, failure?: Failure): BatchRecord {
    const { batchId, schedulingDelay, startedAt, plan, computed } = attempt;
    const nodes = (computed?.reports ?? []).map((report, node) => {
      const { id } = this.topology.nodes[node]!;
      const { read, lag } = plan?.get(id) ?? {};
      return [id, { ...report, ...(read?.length && { read }), ...(lag !== undefined && { lag }) }];
    });
    const processingTime = roundTime(performance.now() - startedAt);
    return {
      batchId,
      runId: this.setup.runId,
      status: failure ? 'FAILED' : 'COMPLETED',
      inputSize: this.sourceReports(attempt).reduce((total, { input }) => total + input, 0),
      schedulingDelay,
      processingTime,
      totalDelay: schedulingDelay + processingTime,
      detail: {
        nodes: Object.fromEntries(nodes),
        tasks: computed?.tasks ?? [],
        console: this.logged.splice(0),
        ...(failure && { failure: failure.error }),
      },
    };
  }

  private log(text: string): void {
    const lines = text.replace(/\n$/, '').split('\n', KEPT_LOG_LINES - this.logged.length);
    this.logged.push(...lines.map((line) => line.slice(0, KEPT_LOG_WIDTH)));
    this.setup.host.log(text);
  }
}
