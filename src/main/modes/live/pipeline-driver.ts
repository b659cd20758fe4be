import type { Plan } from '../../contracts/plan.ts';
import type { BatchAttempt } from '../../engine/batch/batch-attempt.ts';
import { BatchRunner, type Retries } from '../../engine/batch/batch-runner.ts';
import { InputKeeper } from '../../engine/batch/input-keeper.ts';
import type { BatchRequest, Input, PlannedInput } from '../../engine/batch/parts.ts';
import { RunObserver } from '../../engine/batch/run-observer.ts';
import { assertOwnership, assertResetsAllowed, forecastEdit } from '../../engine/plan/edits.ts';
import { InputError } from '../../shared/errors.ts';
import type { BatchRecord } from '../../shared/history/history.ts';
import { messages } from '../../shared/messages/catalogs/live.ts';
import type { Consent } from '../../shared/pipeline/edits.ts';
import { Deployment, type DriverSetup } from './deployment.ts';
import { RateControl } from './rate-control.ts';
import { StoredCheckpoints } from './stored-checkpoints.ts';

export interface BatchOptions {
  schedulingDelay?: number;
  /** Runs the batch with no new records, only to let windows fire. */
  withoutInput?: boolean;
  retries?: Retries;
}

type LiveBatch = BatchRequest & Pick<BatchOptions, 'withoutInput'>;

/**
 * A live pipeline: the batch runner with real sources, the core threads, real outputs and the checkpoint in SQLite. It
 * also applies edits between batches. `RunLoop` decides when batches run.
 */
export class PipelineDriver {
  readonly deployment: Deployment;
  private readonly setup: DriverSetup;
  private readonly checkpoints: StoredCheckpoints;
  private readonly runner: BatchRunner<LiveBatch>;
  private rate: RateControl;
  /** Whether an edit failed halfway, so that some connectors may be closed. */
  private mustReopen = false;

  constructor(plan: Plan, setup: DriverSetup) {
    const observer = new RunObserver();
    this.setup = setup;
    this.deployment = new Deployment(plan, { ...setup, host: observer.observe(setup.host) });
    this.checkpoints = new StoredCheckpoints(setup.store, (node) => this.deployment.contextOf(node));
    this.rate = new RateControl(plan.interval);
    const { executor, connectors } = this.deployment;
    const input: Input<LiveBatch> = {
      plan: (batch) => this.planInput(batch),
      acknowledge: (planned) => connectors.acknowledge(planned),
    };
    this.runner = new BatchRunner({ input, executor, outputs: connectors, checkpoints: this.checkpoints }, observer);
  }

  get runId(): number {
    return this.checkpoints.runId;
  }

  /** A batch that was planned and not committed, in this run or an earlier one. */
  get pendingBatchId(): number | undefined {
    return this.checkpoints.current.planned?.batchId;
  }

  get lastBatchId(): number | undefined {
    return this.checkpoints.current.lastBatchId;
  }

  async open(consent: Consent, fresh: boolean): Promise<void> {
    const { store } = this.setup;
    const { plan } = this.deployment;
    if (fresh) {
      assertOwnership(plan, forecastEdit(plan, new Map(), store.lastRun()), consent);
      store.startOver();
    }
    this.checkpoints.reload();
    this.approveEdit(plan, consent, { announce: !fresh });
    await this.beginRun(plan, consent);
  }

  /** Applies an edit between batches. If the edited pipeline cannot be opened, the one before it goes on. */
  async apply(plan: Plan, consent: Consent): Promise<void> {
    const before = this.deployment.plan;
    if (plan.name !== before.name) throw new InputError(messages.renamed({ before: before.name, after: plan.name }));
    this.approveEdit(plan, consent, { announce: true });
    try {
      await this.beginRun(plan, consent);
    } catch (error) {
      this.mustReopen = true;
      // Should this fail too, the next batch tries again and reports it.
      await this.reopenIfNeeded(before).catch(() => undefined);
      throw error;
    }
  }

  /** If the attempt has a `failure`, the checkpoint is as it was, and the same batch is next. */
  async runBatch(batchId: number, { retries, ...options }: BatchOptions = {}): Promise<BatchAttempt> {
    const attempt = await this.runner.run({ batchId, origin: this.originFor(batchId), ...options }, retries);
    if (attempt.failure) return attempt;
    this.rate.observe({
      records: Math.max(...attempt.sourceReports.map(({ input }) => input)),
      processingTime: attempt.record(this.runId).processingTime,
      caughtUp: attempt.sourcesBehind.length === 0,
    });
    return attempt;
  }

  /** A failure cuts reading short. The rest is read now, so that the batch can be replayed through a mended pipeline. */
  async recordFailure(attempt: BatchAttempt): Promise<void> {
    const { plan, executor, stopping } = this.deployment;
    const keeper = attempt.input?.keeper;
    const blamed = attempt.topology.specs[plan.nodes.findIndex(({ id }) => id === attempt.failure!.error.node)];
    // A source that has just failed may hang or be unreachable, unless it reads from Weir's own log.
    const mayHang = blamed?.kind === 'source' && blamed.rereadable;
    // A run that is stopping has no time to replace a dead core. The next run reads this batch again.
    if (keeper && !mayHang && !(stopping.signal.aborted && executor.pool.damaged)) {
      await executor
        .restore(this.checkpoints)
        .then(() => keeper.readRest(executor.pool))
        .catch(() => undefined);
    }
    await this.checkpoints.recordFailure(attempt);
  }

  /** Gives up the batch that failed. Undefined when none is waiting. */
  async skipFailed(): Promise<BatchRecord | undefined> {
    const skipped = this.checkpoints.skipFailed();
    if (skipped) await this.deployment.connectors.acknowledge(skipped.nodes);
    return skipped?.batch;
  }

  /**
   * A gap before `batchId` may pass over the time at which a window was next to fire. The window's last records would
   * then be in no result. This gives those times, each of which is to be run as a batch without input.
   */
  missedWindowTimes(batchId: number): number[] {
    const { origin, committedBatchId: last, nodes: saved, planned } = this.checkpoints.current;
    const { nodes, interval } = this.deployment.plan;
    if (planned || origin === undefined || last === undefined || origin !== this.originFor(batchId)) return [];
    const windows = nodes.filter(({ slide, inputSlide }) => slide > inputSlide);
    if (batchId - last <= interval || !windows.some(({ id }) => saved.has(id))) return [];
    const times = windows.map(({ slide }) => origin + (Math.floor((last - origin) / slide) + 1) * slide);
    return [...new Set(times)].filter((time) => time < batchId).sort((a, b) => a - b);
  }

  private async planInput({ batchId, withoutInput }: LiveBatch): Promise<PlannedInput> {
    const { deployment } = this;
    await this.reopenIfNeeded(deployment.plan);
    const plan = await deployment.connectors.plan(
      batchId,
      this.checkpoints.current,
      withoutInput ? 0 : this.rate.limit,
    );
    return { plan, keeper: new InputKeeper(deployment.executor.topology, plan, deployment.plan.retention.inputBytes) };
  }

  /** Throws if the edit needs consent that was not given. With `announce`, it says what becomes of each node's state. */
  private approveEdit(plan: Plan, consent: Consent, { announce }: { announce: boolean }): void {
    const { store, host } = this.setup;
    const { reset = [] } = consent;
    const forecast = forecastEdit(plan, this.checkpoints.nodes, store.lastRun());
    assertOwnership(plan, forecast, consent);
    assertResetsAllowed(plan, forecast, consent);
    if (!announce || !(forecast.edited || reset.length > 0)) return;
    for (const { node, text } of forecast.nodes)
      host.notify('info', reset.includes(node) ? messages.isReset : text, node);
  }

  private async beginRun(plan: Plan, { reset = [] }: Consent): Promise<void> {
    const starts = await this.deployment.moveTo(plan, this.checkpoints, reset);
    this.checkpoints.runId = this.setup.store.beginRun(plan, reset, starts);
    this.checkpoints.reload();
    this.rate = new RateControl(plan.interval);
    this.mustReopen = false;
  }

  private async reopenIfNeeded(plan: Plan): Promise<void> {
    if (this.mustReopen) await this.deployment.moveTo(plan, this.checkpoints, []);
    this.mustReopen = false;
  }

  /** Windows keep firing at the same times across runs, unless a new interval no longer lands on those times. */
  private originFor(batchId: number): number {
    const { interval } = this.deployment.plan;
    const { origin } = this.checkpoints.current;
    return origin !== undefined && (batchId - origin) % interval === 0 ? origin : batchId - interval;
  }
}
