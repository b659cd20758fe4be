import { once } from 'node:events';
import type { Clock } from '../../base/clock.ts';
import type { Plan } from '../../contracts/plan.ts';
import type { BatchAttempt } from '../../engine/batch/batch-attempt.ts';
import type { Retries } from '../../engine/batch/batch-runner.ts';
import { InputError, reasonOf } from '../../shared/errors.ts';
import type { NodeError } from '../../shared/history/history.ts';
import { messages } from '../../shared/messages/catalogs/live.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import type { Consent } from '../../shared/pipeline/edits.ts';
import type { NoticeLevel } from '../../shared/runs/run.ts';
import { formatDuration } from '../../shared/text/duration.ts';
import type { RunListener, RunOptions } from '../driver/protocol.ts';
import type { PipelineDriver } from './pipeline-driver.ts';
import { type Tick, Ticker } from './ticker.ts';

/** Decides when batches run: on ticks, by steps while paused, again after a failure, and a last time on a stop. */
export class RunLoop {
  private readonly driver: PipelineDriver;
  private readonly clock: Clock;
  private readonly options: RunOptions;
  private readonly listener: RunListener;
  /** Dropped whenever ticks are not wanted, as in a pause, so that the time in between is not made up afterwards. */
  private ticker: Ticker | undefined;
  /** Aborted and replaced whenever a command comes, to end any wait. */
  private wake = new AbortController();
  /** Commands, such as an edit, that wait until no batch is running. */
  private readonly commands: (() => Promise<void>)[] = [];
  private paused: boolean;
  private steps = 0;
  private stopping: 'graceful' | 'now' | undefined;

  constructor(driver: PipelineDriver, clock: Clock, options: RunOptions, listener: RunListener) {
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
    this.wakeUp();
  }

  apply(plan: Plan, consent: Consent): Promise<void> {
    return this.betweenBatches(async () => {
      const { interval } = this.driver.deployment.plan;
      await this.driver.apply(plan, consent);
      if (plan.interval !== interval || plan.starved) this.ticker = undefined;
      if (plan.starved) this.notify('warning', plan.starved);
    });
  }

  /** Gives up the failed batch. A run that is paused stays paused. */
  skip(): Promise<void> {
    return this.betweenBatches(async () => {
      if (!(await this.skipFailed())) throw new InputError(messages.nothingToSkip);
      if (this.paused) this.setPaused(true);
    });
  }

  /** A graceful stop finishes the batch under way and what receivers hold. */
  stop(mode: 'graceful' | 'now'): void {
    const { deployment } = this.driver;
    if (!this.stopping) {
      this.listener.phaseChanged('stopping');
      deployment.watchForStall((node) => this.listener.stalled(node));
    }
    if (this.stopping !== 'now') this.stopping = mode;
    deployment.stopping.abort();
    deployment.executor.pool.hurry();
    if (mode === 'now') void deployment.kill();
    this.wakeUp();
  }

  /** Runs until stopped, and gives the failure that stopped it, if one did. */
  async run(): Promise<NodeError | undefined> {
    const { batches = Number.POSITIVE_INFINITY, untilIdle, skipFailed, onFailure } = this.options;
    const { deployment } = this.driver;
    let failure: NodeError | undefined;
    if (!this.stopping) this.listener.phaseChanged(this.paused ? 'paused' : 'running');
    if (deployment.plan.starved) this.notify('warning', deployment.plan.starved);
    if (skipFailed && !(await this.skipFailed())) this.notify('info', messages.noneSkipped);

    for (let done = 0; !this.stopping && done < batches; ) {
      const tick = await this.nextTick();
      if (!tick) continue;
      const attempt = await this.runAfterGap(tick);
      if (!attempt) return undefined;
      const hadFailed = failure !== undefined;
      failure = attempt.failure?.error;
      if (failure) {
        if (onFailure === 'stop' || this.stopping) return failure;
        this.setPaused(true, failure);
        continue;
      }
      if (hadFailed && this.paused) this.listener.phaseChanged('paused');
      done++;
      if (untilIdle && attempt.record(this.driver.runId).inputSize === 0 && attempt.sourcesBehind.length === 0) break;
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
    this.wakeUp();
  }

  private wakeUp(): void {
    this.wake.abort();
    this.wake = new AbortController();
  }

  /** If the run stops first, the promise never settles, and the caller learns that the driver's thread has ended. */
  private betweenBatches(command: () => Promise<void>): Promise<void> {
    return new Promise((resolve, reject) => {
      this.commands.push(() => command().then(resolve, reject));
      this.wakeUp();
    });
  }

  private async skipFailed(): Promise<boolean> {
    const batch = await this.driver.skipFailed();
    if (batch) this.listener.happened({ type: 'batchEnded', batch });
    return batch !== undefined;
  }

  /** Undefined when a command came before the tick. */
  private async nextTick(): Promise<Tick | undefined> {
    if (this.commands.length > 0) return void (await this.commands.shift()!());
    if ((this.paused && this.steps === 0) || this.driver.deployment.plan.starved) {
      this.ticker = undefined;
      return void (await once(this.wake.signal, 'abort'));
    }
    const tick = this.pendingTick() ?? (await this.currentTicker().wait(this.wake.signal));
    if (tick && this.paused && this.steps > 0) this.steps--;
    if (tick?.skipped) {
      this.notify('info', messages.gap({ length: formatDuration(tick.skipped) }));
    }
    return tick;
  }

  private pendingTick(): Tick | undefined {
    const batchId = this.driver.pendingBatchId;
    if (batchId === undefined) return undefined;
    this.ticker = undefined;
    return { batchId, lateness: 0, skipped: 0 };
  }

  private currentTicker(): Ticker {
    this.ticker ??= new Ticker(this.driver.deployment.plan.interval, this.clock, this.driver.lastBatchId);
    return this.ticker;
  }

  /** Runs a tick's batch. If a gap came before it, the windows that the gap passed over are fired first. */
  private async runAfterGap({ batchId, lateness }: Tick): Promise<BatchAttempt | undefined> {
    for (const time of this.driver.missedWindowTimes(batchId)) {
      const attempt = await this.runBatch(time, 0, true);
      if (!attempt || attempt.failure) return attempt;
    }
    return this.runBatch(batchId, lateness, false);
  }

  /** Undefined when the run was killed, which is no failure of the batch. */
  private async runBatch(
    batchId: number,
    schedulingDelay: number,
    withoutInput: boolean,
  ): Promise<BatchAttempt | undefined> {
    this.listener.happened({ type: 'batchStarted', batchId, schedulingDelay });
    const retries: Retries = {
      areWanted: () => !this.stopping && this.commands.length === 0,
      interruption: () => this.wake.signal,
      warn: (text) => this.notify('warning', text),
    };
    const attempt = await this.driver.runBatch(batchId, { schedulingDelay, withoutInput, retries });
    if (attempt.failure && this.stopping === 'now') return undefined;
    const batch = attempt.record(this.driver.runId);
    try {
      if (attempt.failure) await this.driver.recordFailure(attempt);
    } catch (error) {
      // The disk may be full. The run can still pause, and go on once there is room.
      this.notify('warning', messages.failureNotRecorded({ reason: reasonOf(error) }));
    }
    this.listener.happened({ type: 'batchEnded', batch });
    return attempt;
  }

  /** Runs batches until the receivers, which take in nothing more, have no records left. */
  private async drain(): Promise<NodeError | undefined> {
    for (
      let holding = await this.driver.deployment.connectors.drain();
      holding.length > 0 && this.stopping !== 'now';
    ) {
      const attempt = await this.runAfterGap(this.pendingTick() ?? this.currentTicker().takeEarly());
      if (!attempt || attempt.failure) return attempt?.failure?.error;
      holding = holding.filter((id) => attempt.sourcesBehind.includes(id));
    }
    return undefined;
  }
}
