import type { Plan } from '../../contracts/plan.ts';
import type { BatchCommit, Checkpoint, RecordedInput } from '../../contracts/store.ts';
import { BatchAttempt } from '../../engine/batch/batch-attempt.ts';
import { BatchComputation } from '../../engine/batch/batch-computation.ts';
import type { BatchPlan } from '../../engine/batch/connectors.ts';
import { InputKeeper, sideInputs } from '../../engine/batch/input-keeper.ts';
import { NodeHealth } from '../../engine/batch/node-health.ts';
import { failureOf, NodeFailure } from '../../engine/failure.ts';
import { assertOwnership, assertResetsAllowed, forecastEdit } from '../../engine/plan/edits.ts';
import type { Failure } from '../../engine/tasks/task.ts';
import { InputError } from '../../shared/errors.ts';
import type { BatchRecord } from '../../shared/history/history.ts';
import type { Consent } from '../../shared/pipeline/edits.ts';
import { Deployment, type DriverSetup } from './deployment.ts';
import { RateControl } from './rate-control.ts';

export interface BatchOutcome {
  batch: BatchRecord;
  /** The checkpoint is then as it was, and the same batch is next. */
  failure?: Failure;
  /** Ids of the sources that have more waiting. */
  behind: string[];
}

/** A position can be large, such as a list of files, and one that has not moved is in the checkpoint already. */
function withoutUnmoved(plan: BatchPlan, { nodes }: Checkpoint): BatchPlan {
  return new Map(
    [...plan].map(([id, each]) => [
      id,
      each.position === nodes.get(id)!.position ? { ...each, position: undefined } : each,
    ]),
  );
}

/** Takes a pipeline from one checkpoint to the next, one batch at a time. It knows nothing of clocks. */
export class PipelineDriver {
  readonly deployment: Deployment;
  /** Each applied edit begins a new run in the history. */
  runId = 0;
  private readonly setup: DriverSetup;
  private checkpoint: Checkpoint = { nodes: new Map() };
  private rate: RateControl;
  private readonly health = new NodeHealth();
  private attempt: BatchAttempt | undefined;
  /** The last attempt, while it is one that failed. */
  private failed: BatchAttempt | undefined;
  /** Ids of the outputs that committed the pending batch in an earlier attempt. */
  private readonly delivered = new Set<string>();
  /** Whether the cores or the connectors may not be as the checkpoint and the plan say. */
  private stale: 'state' | 'everything' | undefined;

  constructor(plan: Plan, setup: DriverSetup) {
    const log = (text: string): void => {
      this.attempt?.log(text);
      setup.host.log(text);
    };
    this.setup = setup;
    this.deployment = new Deployment(plan, { ...setup, host: this.health.overhear({ ...setup.host, log }) });
    this.rate = new RateControl(plan.interval);
  }

  /** A batch that was planned and not committed, in this run or an earlier one. */
  get pendingBatchId(): number | undefined {
    return this.checkpoint.planned?.batchId;
  }

  get lastBatchId(): number | undefined {
    return this.checkpoint.lastBatchId;
  }

  async open(consent: Consent, fresh: boolean): Promise<void> {
    const { store } = this.setup;
    const { plan } = this.deployment;
    if (fresh) {
      assertOwnership(plan, forecastEdit(plan, new Map(), store.lastRun()), consent);
      store.startOver();
    }
    this.checkpoint = store.load();
    await this.begin(plan, this.demand(plan, consent, !fresh));
  }

  /** Between batches. If the edit cannot be opened, the pipeline goes on as it was. */
  async apply(plan: Plan, consent: Consent): Promise<void> {
    const before = this.deployment.plan;
    if (plan.name !== before.name) {
      throw new InputError(
        `"${before.name}" is running, and a new name makes it another pipeline. Stop it, and run "${plan.name}".`,
      );
    }
    const reset = this.demand(plan, consent, true);
    try {
      await this.begin(plan, reset);
    } catch (error) {
      this.stale = 'everything';
      // Should this fail too, the next batch tries again and reports it.
      await this.refresh(before).catch(() => undefined);
      throw error;
    }
  }

  /**
   * The commit order: plan; store the plan; compute and stage; commit the outputs; store positions, state and history
   * in one transaction; acknowledge the sources. A crash at any point leaves either the batch done, or its plan.
   */
  async runBatch(batchId: number, schedulingDelay: number, takesInput = true): Promise<BatchOutcome> {
    const { checkpoint } = this;
    const { connectors, topology } = this.deployment;
    const attempt = new BatchAttempt(topology, batchId, schedulingDelay, this.health);
    const origin = this.originFor(batchId);
    let batch: BatchRecord;
    this.attempt = attempt;
    this.failed = undefined;
    try {
      await this.refresh(this.deployment.plan);
      attempt.plan = await connectors.plan(batchId, checkpoint, takesInput ? this.rate.limit : 0);
      attempt.keeper = new InputKeeper(topology, attempt.plan, this.deployment.plan.retention.inputBytes);
      const planned = { batchId, sources: withoutUnmoved(attempt.plan, checkpoint) };
      this.setup.store.savePlanned(planned, origin);
      Object.assign(checkpoint, { planned, origin, lastBatchId: Math.max(batchId, checkpoint.lastBatchId ?? 0) });
      await this.computeAndDeliver(attempt, origin);
      const inputs = await this.inputsOf(attempt);
      batch = attempt.record(this.runId);
      this.commit({ batch, nodes: attempt.computed!.nodes, state: attempt.computed!.state, inputs });
      this.stale = undefined;
    } catch (error) {
      if (attempt.plan) await connectors.abort(batchId, (node) => topology.fires(node, batchId - origin));
      const failure = failureOf(undefined, error);
      this.failed = attempt;
      return { batch: attempt.record(this.runId, failure.error), failure, behind: [] };
    } finally {
      this.attempt = undefined;
    }
    await connectors.acknowledge(attempt.plan);

    const behind = [...attempt.plan].filter(([, { caughtUp }]) => !caughtUp).map(([id]) => id);
    const records = Math.max(...attempt.sourceReports.map(({ input }) => input));
    this.rate.observe({ records, processingTime: batch.processingTime, caughtUp: behind.length === 0 });
    return { batch, behind };
  }

  /** A failure cuts reading short. The rest is read now, so that the batch can be replayed through a mended pipeline. */
  async recordFailure(batch: BatchRecord): Promise<void> {
    const attempt = this.failed!;
    const { plan, pool, topology, stopping } = this.deployment;
    const blamed = topology.specs[plan.nodes.findIndex(({ id }) => id === batch.detail?.failure?.node)];
    // A source that has just failed may hang or be away, unless it reads from Weir's own log.
    const mayHang = blamed?.kind === 'source' && blamed.rereadable;
    // A stop has no time to replace a core, and the next run reads this batch again.
    if (attempt.keeper && !mayHang && !(stopping.signal.aborted && pool.damaged)) {
      await this.refresh(plan)
        .then(() => attempt.keeper!.readRest(pool))
        .catch(() => undefined);
    }
    this.setup.store.record(batch, await this.inputsOf(attempt));
    this.checkpoint.lastBatchId = Math.max(batch.batchId, this.checkpoint.lastBatchId ?? 0);
  }

  /** Moves the sources past a batch that failed, and leaves the state as it was. Undefined when none is waiting. */
  async skipFailed(): Promise<BatchRecord | undefined> {
    const { planned, nodes: saved } = this.checkpoint;
    const failed = planned && this.setup.store.failedBatch(planned.batchId);
    if (!planned || !failed) return undefined;
    const nodes = new Map(
      [...planned.sources].map(([id, { position }]) => [
        id,
        { ...saved.get(id)!, position: position ?? saved.get(id)!.position },
      ]),
    );
    const batch: BatchRecord = { ...failed, runId: this.runId, status: 'SKIPPED' };
    this.commit({ batch, nodes, state: [] });
    await this.deployment.connectors.acknowledge(nodes);
    return batch;
  }

  /**
   * A gap before `batchId` may swallow the time at which a window was next to fire, and with it the only result that
   * its last records would be in. These are those times. Each is run as a batch that takes no input.
   */
  closingTimes(batchId: number): number[] {
    const { origin, committedBatchId: last, nodes: saved, planned } = this.checkpoint;
    const { nodes, interval } = this.deployment.plan;
    if (planned || origin === undefined || last === undefined || origin !== this.originFor(batchId)) return [];
    const windows = nodes.filter(({ slide, inputSlide }) => slide > inputSlide);
    if (batchId - last <= interval || !windows.some(({ id }) => saved.has(id))) return [];
    const times = windows.map(({ slide }) => origin + (Math.floor((last - origin) / slide) + 1) * slide);
    return [...new Set(times)].filter((time) => time < batchId).sort((a, b) => a - b);
  }

  /** Refuses an edit that lacks consent, says what it keeps, and gives the nodes to reset. */
  private demand(plan: Plan, consent: Consent, tell: boolean): string[] {
    const { store, host } = this.setup;
    const { reset = [] } = consent;
    const forecast = forecastEdit(plan, this.checkpoint.nodes, store.lastRun());
    assertOwnership(plan, forecast, consent);
    assertResetsAllowed(plan, forecast, consent);
    if (tell && (forecast.edited || reset.length > 0)) {
      for (const { node, text } of forecast.nodes) host.notify('info', reset.includes(node) ? 'is reset.' : text, node);
    }
    return reset;
  }

  private async begin(plan: Plan, reset: string[]): Promise<void> {
    const { store } = this.setup;
    const starts = await this.deployment.moveTo(plan, this.checkpoint.nodes, reset);
    this.runId = store.beginRun(plan, reset, starts);
    this.checkpoint = store.load();
    this.rate = new RateControl(plan.interval);
    this.stale = undefined;
  }

  private async inputsOf({ plan, keeper }: BatchAttempt): Promise<Map<string, RecordedInput>> {
    if (!plan || !keeper) return new Map();
    const { deployment, setup } = this;
    const has = (version: string): boolean => setup.store.hasSideVersion(version);
    const sides = await sideInputs(deployment.topology, plan, (node) => deployment.contextOf(node), has);
    return new Map([...keeper.gathered(), ...sides]);
  }

  private async refresh(plan: Plan): Promise<void> {
    if (this.stale === 'everything') await this.deployment.moveTo(plan, this.checkpoint.nodes, []);
    else if (this.stale || this.deployment.pool.damaged) await this.deployment.restore();
    this.stale = undefined;
  }

  /** Windows keep their phase across runs, unless the interval was changed to one that it does not fit. */
  private originFor(batchId: number): number {
    const { interval } = this.deployment.plan;
    const { origin } = this.checkpoint;
    return origin !== undefined && (batchId - origin) % interval === 0 ? origin : batchId - interval;
  }

  private async computeAndDeliver(attempt: BatchAttempt, origin: number): Promise<void> {
    const { connectors, topology, pool, snapshots } = this.deployment;
    const { batchId, startedAt } = attempt;
    const plan = attempt.plan!;
    const tickets = await connectors.begin(batchId, batchId - origin, plan);
    const input = {
      batchId,
      origin,
      plan,
      tickets,
      keeper: attempt.keeper,
      saved: this.checkpoint.nodes,
      snapshots: snapshots.due(),
      startedAt,
    };

    this.stale = 'state';
    attempt.computed = await new BatchComputation(topology, pool, input).run();
    if (attempt.computed.failure) throw new NodeFailure(attempt.computed.failure);
    for (const node of tickets.keys()) {
      const { id } = topology.nodes[node]!;
      await attempt.deliver(node, (staged) =>
        this.delivered.has(id)
          ? connectors.abort(batchId, (other) => other === node)
          : connectors.commit(node, batchId, staged, (request) => pool.serve(node, request)),
      );
      this.delivered.add(id);
    }
  }

  private commit(commit: BatchCommit): void {
    const { checkpoint } = this;
    this.setup.store.commit(commit);
    for (const [id, node] of commit.nodes) checkpoint.nodes.set(id, node);
    Object.assign(checkpoint, { planned: undefined, committedBatchId: commit.batch.batchId });
    this.deployment.snapshots.saved(commit.state);
    this.delivered.clear();
  }
}
