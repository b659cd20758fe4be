import { once } from 'node:events';
import { type Clock, systemClock } from '../../core/clock.ts';
import { formatDuration } from '../../shared/duration.ts';
import { formatNodeError, type NodeError } from '../../shared/history.ts';
import type { RunEvent, RunPhase } from '../../shared/run.ts';
import type { BatchOutcome, PipelineDriver } from './pipeline-driver.ts';
import { type Tick, Ticker } from './ticker.ts';

const FIRST_RETRY = 200;
const SLOWEST_RETRY = 5000;
/** A cause that may pass gets this long to do so. */
const PATIENCE = 60_000;

export interface LoopOptions {
  /** Stop after this many batches. */
  batches?: number;
  /** Stop once every source has caught up and a batch was empty. */
  untilIdle?: boolean;
  /** Begin paused, so that batches run only by `step`. */
  paused?: boolean;
  onFailure: 'pause' | 'stop';
}

export interface LoopListener {
  phaseChanged(phase: RunPhase, failure?: NodeError): void;
  happened(event: RunEvent): void;
}

/** Decides when batches run: on ticks, by steps while paused, again after a failure, and a last time on a stop. */
export class RunLoop {
  private readonly driver: PipelineDriver;
  private readonly ticker: Ticker;
  private readonly starved: string | undefined;
  private readonly options: LoopOptions;
  private readonly listener: LoopListener;
  /** Aborted and replaced whenever a command comes, to end any wait. */
  private wake = new AbortController();
  private paused: boolean;
  private steps = 0;
  private stopping: 'graceful' | 'now' | undefined;
  /** Whether time has passed in which no tick was wanted. */
  private offBeat = true;

  constructor(
    driver: PipelineDriver,
    timing: { interval: number; starved?: string; clock: Clock },
    options: LoopOptions,
    listener: LoopListener,
  ) {
    this.driver = driver;
    this.ticker = new Ticker(timing.interval, timing.clock);
    this.starved = timing.starved;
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

  /** A graceful stop finishes the batch under way and what receivers hold. */
  stop(mode: 'graceful' | 'now'): void {
    if (!this.stopping) this.listener.phaseChanged('stopping');
    if (this.stopping !== 'now') this.stopping = mode;
    this.driver.endWaits();
    if (mode === 'now') void this.driver.kill();
    this.rouse();
  }

  /** Runs until stopped, and gives the failure that stopped it, if one did. */
  async run(): Promise<NodeError | undefined> {
    const { batches = Number.POSITIVE_INFINITY, untilIdle, onFailure } = this.options;
    let failure: NodeError | undefined;
    if (!this.stopping) this.listener.phaseChanged(this.paused ? 'paused' : 'running');
    if (this.starved) return this.starve(this.starved);

    for (let done = 0; !this.stopping && done < batches; ) {
      const tick = await this.nextTick();
      if (!tick) continue;
      const outcome = await this.runPatiently(tick);
      const hadFailed = failure !== undefined;
      failure = outcome?.failure?.error;
      if (!outcome) return undefined;
      if (failure) {
        if (onFailure === 'stop' || this.stopping) return failure;
        this.setPaused(true, failure);
        continue;
      }
      if (hadFailed && this.paused) this.setPaused(true);
      done++;
      if (untilIdle && outcome.batch.inputSize === 0 && outcome.behind.length === 0) break;
    }
    // What a paused pipeline holds stays on disk for its next run.
    return this.stopping === 'graceful' && !this.paused ? this.drain() : undefined;
  }

  /** No batch runs, not even at the end. What was received stays on disk for a run that has a core to spare. */
  private async starve(text: string): Promise<undefined> {
    this.listener.happened({ type: 'noticed', level: 'warning', text });
    while (!this.stopping) await once(this.wake.signal, 'abort');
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

  /** Undefined when a command came first. */
  private async nextTick(): Promise<Tick | undefined> {
    if (this.paused && this.steps === 0) {
      this.offBeat = true;
      await once(this.wake.signal, 'abort');
      return undefined;
    }
    const tick = this.pendingTick() ?? (await this.onBeat().wait(this.wake.signal));
    if (tick && this.paused) this.steps--;
    if (tick?.skipped) {
      const text = `${formatDuration(tick.skipped)} passed with no batch, in a sleep or a long delay. Going on from now.`;
      this.listener.happened({ type: 'noticed', level: 'info', text });
    }
    return tick;
  }

  private pendingTick(): Tick | undefined {
    const batchId = this.driver.pendingBatchId;
    if (batchId === undefined) return undefined;
    this.offBeat = true;
    return { batchId, lateness: 0, skipped: 0 };
  }

  private onBeat(): Ticker {
    if (this.offBeat) this.ticker.begin(this.driver.lastBatchId);
    this.offBeat = false;
    return this.ticker;
  }

  /** Undefined when the run was killed, which is no failure of the batch. */
  private async runPatiently({ batchId, lateness }: Tick): Promise<BatchOutcome | undefined> {
    this.listener.happened({ type: 'batchStarted', batchId, schedulingDelay: lateness });
    const began = performance.now();
    let outcome = await this.driver.runBatch(batchId, lateness);
    for (let wait = FIRST_RETRY; outcome.failure?.transient; wait = Math.min(wait * 2, SLOWEST_RETRY)) {
      if (this.stopping || performance.now() - began > PATIENCE) break;
      const text = `${formatNodeError(outcome.failure.error)} Trying again in ${formatDuration(wait)}.`;
      this.listener.happened({ type: 'noticed', level: 'warning', text });
      await systemClock.sleep(wait, this.wake.signal);
      if (!this.stopping)
        outcome = await this.driver.runBatch(batchId, lateness + Math.round(performance.now() - began));
    }
    if (outcome.failure && this.stopping === 'now') return undefined;
    if (outcome.failure) this.driver.recordFailure(outcome.batch);
    this.listener.happened({ type: 'batchEnded', batch: outcome.batch });
    return outcome;
  }

  private async drain(): Promise<NodeError | undefined> {
    for (let holding = await this.driver.drain(); holding.length > 0 && this.stopping !== 'now'; ) {
      const outcome = await this.runPatiently(this.pendingTick() ?? this.onBeat().takeEarly());
      if (!outcome || outcome.failure) return outcome?.failure?.error;
      holding = holding.filter((id) => outcome.behind.includes(id));
    }
    return undefined;
  }
}
