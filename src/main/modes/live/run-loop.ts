import { once } from 'node:events';
import { type Clock, systemClock } from '../../base/clock.ts';
import type { Plan } from '../../contracts/plan.ts';
import { retryWaits, tryingAgain } from '../../engine/batch/retries.ts';
import { InputError, messageOf } from '../../shared/errors.ts';
import type { NodeError } from '../../shared/history/history.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import type { Consent } from '../../shared/pipeline/edits.ts';
import type { NoticeLevel, RunEvent, RunPhase } from '../../shared/runs/run.ts';
import { formatDuration } from '../../shared/text/duration.ts';
import type { BatchOutcome, PipelineDriver } from './pipeline-driver.ts';
import { type Tick, Ticker } from './ticker.ts';

export interface LoopOptions {
  /** Stop after this many batches. */
  batches?: number;
  /** Stop once every source has caught up and a batch was empty. */
  untilIdle?: boolean;
  /** Begin paused, so that batches run only by `step`. */
  paused?: boolean;
  /** Begin by skipping the batch that failed last time, if one did. */
  skipFailed?: boolean;
  onFailure: 'pause' | 'stop';
}

export interface LoopListener {
  phaseChanged(phase: RunPhase, failure?: NodeError): void;
  happened(event: RunEvent): void;
}

/** Decides when batches run: on ticks, by steps while paused, again after a failure, and a last time on a stop. */
export class RunLoop {
  private readonly driver: PipelineDriver;
  private readonly clock: Clock;
  private readonly options: LoopOptions;
  private readonly listener: LoopListener;
  /** Absent when time has passed in which no tick was wanted. */
  private ticker: Ticker | undefined;
  /** Aborted and replaced whenever a command comes, to end any wait. */
  private wake = new AbortController();
  /** What waits for the next batch boundary. */
  private readonly chores: (() => Promise<void>)[] = [];
  private paused: boolean;
  private steps = 0;
  private stopping: 'graceful' | 'now' | undefined;

  constructor(driver: PipelineDriver, clock: Clock, options: LoopOptions, listener: LoopListener) {
    this.driver = driver;
    this.clock = clock;
    this.options = options;
    this.listener = listener;
    this.paused = options.paused ?? false;
  }

  pause(): void {
    this.setPaused(true);
  }

  resume(): void {
    this.setPaused(false);
  }

  step(): void {
    if (!this.paused) return;
    this.steps++;
    this.rouse();
  }

  apply(plan: Plan, consent: Consent): Promise<void> {
    return this.betweenBatches(async () => {
      const { interval } = this.driver.deployment.plan;
      await this.driver.apply(plan, consent);
      if (plan.interval !== interval || plan.starved) this.ticker = undefined;
      if (plan.starved) this.notify('warning', plan.starved);
    });
  }

  /** The run stays paused. */
  skip(): Promise<void> {
    return this.betweenBatches(async () => {
      if (!(await this.skipFailed())) throw new InputError('No failed batch is waiting, so there is nothing to skip.');
      if (this.paused) this.setPaused(true);
    });
  }

  /** A graceful stop finishes the batch under way and what receivers hold. */
  stop(mode: 'graceful' | 'now'): void {
    const { deployment } = this.driver;
    if (!this.stopping) this.listener.phaseChanged('stopping');
    if (this.stopping !== 'now') this.stopping = mode;
    deployment.stopping.abort();
    deployment.pool.hurry();
    if (mode === 'now') void deployment.kill();
    this.rouse();
  }

  /** Runs until stopped, and gives the failure that stopped it, if one did. */
  async run(): Promise<NodeError | undefined> {
    const { batches = Number.POSITIVE_INFINITY, untilIdle, skipFailed, onFailure } = this.options;
    const { deployment } = this.driver;
    let failure: NodeError | undefined;
    if (!this.stopping) this.listener.phaseChanged(this.paused ? 'paused' : 'running');
    if (deployment.plan.starved) this.notify('warning', deployment.plan.starved);
    if (skipFailed && !(await this.skipFailed()))
      this.notify('info', 'No failed batch is waiting, so none was skipped.');

    for (let done = 0; !this.stopping && done < batches; ) {
      const tick = await this.nextTick();
      if (!tick) continue;
      const outcome = await this.runAfterGap(tick);
      if (!outcome) return undefined;
      const hadFailed = failure !== undefined;
      failure = outcome.failure?.error;
      if (failure) {
        if (onFailure === 'stop' || this.stopping) return failure;
        this.setPaused(true, failure);
        continue;
      }
      if (hadFailed && this.paused) this.listener.phaseChanged('paused');
      done++;
      if (untilIdle && outcome.batch.inputSize === 0 && outcome.behind.length === 0) break;
    }
    // What a paused or starved pipeline holds stays on disk for its next run.
    return this.stopping === 'graceful' && !this.paused && !deployment.plan.starved ? this.drain() : undefined;
  }

  private notify(level: NoticeLevel, text: Localizable): void {
    this.listener.happened({ type: 'noticed', level, text });
  }

  private setPaused(paused: boolean, failure?: NodeError): void {
    if (this.stopping) return;
    this.paused = paused;
    this.steps = 0;
    this.listener.phaseChanged(paused ? 'paused' : 'running', failure);
    this.rouse();
  }

  private rouse(): void {
    this.wake.abort();
    this.wake = new AbortController();
  }

  /** One that a stop overtakes never settles: its caller hears that the driver's thread has ended. */
  private betweenBatches(chore: () => Promise<void>): Promise<void> {
    return new Promise((resolve, reject) => {
      this.chores.push(() => chore().then(resolve, reject));
      this.rouse();
    });
  }

  private async skipFailed(): Promise<boolean> {
    const batch = await this.driver.skipFailed();
    if (batch) this.listener.happened({ type: 'batchEnded', batch });
    return batch !== undefined;
  }

  /** Undefined when a command or a chore came first. */
  private async nextTick(): Promise<Tick | undefined> {
    if (this.chores.length > 0) return void (await this.chores.shift()!());
    if ((this.paused && this.steps === 0) || this.driver.deployment.plan.starved) {
      this.ticker = undefined;
      return void (await once(this.wake.signal, 'abort'));
    }
    const tick = this.pendingTick() ?? (await this.onBeat().wait(this.wake.signal));
    if (tick && this.paused && this.steps > 0) this.steps--;
    if (tick?.skipped) {
      this.notify(
        'info',
        `${formatDuration(tick.skipped)} passed with no batch, in a sleep or a long delay. Going on from now.`,
      );
    }
    return tick;
  }

  private pendingTick(): Tick | undefined {
    const batchId = this.driver.pendingBatchId;
    if (batchId === undefined) return undefined;
    this.ticker = undefined;
    return { batchId, lateness: 0, skipped: 0 };
  }

  private onBeat(): Ticker {
    this.ticker ??= new Ticker(this.driver.deployment.plan.interval, this.clock, this.driver.lastBatchId);
    return this.ticker;
  }

  /** First lets the windows fire that a gap before this tick would have passed over. */
  private async runAfterGap({ batchId, lateness }: Tick): Promise<BatchOutcome | undefined> {
    for (const time of this.driver.closingTimes(batchId)) {
      const outcome = await this.runPatiently(time, 0, false);
      if (!outcome || outcome.failure) return outcome;
    }
    return this.runPatiently(batchId, lateness, true);
  }

  /** Undefined when the run was killed, which is no failure of the batch. */
  private async runPatiently(
    batchId: number,
    lateness: number,
    takesInput: boolean,
  ): Promise<BatchOutcome | undefined> {
    this.listener.happened({ type: 'batchStarted', batchId, schedulingDelay: lateness });
    const began = performance.now();
    const waits = retryWaits();
    const isWanted = (): boolean => !this.stopping && this.chores.length === 0;
    let outcome = await this.driver.runBatch(batchId, lateness, takesInput);
    while (outcome.failure?.transient && isWanted()) {
      const wait = waits();
      if (wait === undefined) break;
      this.notify('warning', tryingAgain(outcome.failure, wait));
      await systemClock.sleep(wait, this.wake.signal);
      if (isWanted())
        outcome = await this.driver.runBatch(batchId, lateness + Math.round(performance.now() - began), takesInput);
    }
    if (outcome.failure && this.stopping === 'now') return undefined;
    try {
      if (outcome.failure) await this.driver.recordFailure(outcome.batch);
    } catch (error) {
      // On a full disk, say. The run can still pause, and go on once there is room.
      this.notify('warning', `The failed batch is not in the history: ${messageOf(error)}`);
    }
    this.listener.happened({ type: 'batchEnded', batch: outcome.batch });
    return outcome;
  }

  private async drain(): Promise<NodeError | undefined> {
    for (
      let holding = await this.driver.deployment.connectors.drain();
      holding.length > 0 && this.stopping !== 'now';
    ) {
      const outcome = await this.runAfterGap(this.pendingTick() ?? this.onBeat().takeEarly());
      if (!outcome || outcome.failure) return outcome?.failure?.error;
      holding = holding.filter((id) => outcome.behind.includes(id));
    }
    return undefined;
  }
}
