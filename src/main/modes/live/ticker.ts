import type { Clock } from '../../base/clock.ts';

/** Timers stand still while a laptop sleeps, so a long wait looks at the clock this often. */
const LONGEST_SLEEP = 5000;
/** Ticks later than this many intervals, and than this many milliseconds, become a gap. */
const GAP_INTERVALS = 30;
const GAP_TIME = 30_000;

export interface Tick {
  batchId: number;
  /** How long after its time it was taken. */
  lateness: number;
  /** The length of the gap before it, when ticks were dropped. */
  skipped: number;
}

/**
 * Batch times: multiples of the interval since the epoch, each greater than the last. As in Spark a late tick is still
 * taken, so a slow batch shows as scheduling delay. Far-behind ticks become one gap.
 */
export class Ticker {
  private readonly interval: number;
  private readonly clock: Clock;
  private due: number;
  /** Added to a clock that has jumped back, so that batches neither stop nor repeat their times. */
  private lead = 0;

  /** Starts from now, as after a restart or a pause. */
  constructor(interval: number, clock: Clock, lastBatchId = 0) {
    this.interval = interval;
    this.clock = clock;
    this.due = this.floor(Math.max(clock.now(), lastBatchId)) + interval;
  }

  /** The next batch time, without waiting for it. */
  takeEarly(): Tick {
    return this.take(0, 0);
  }

  /** Waits for the next batch time. Undefined if `signal` aborts first. */
  async wait(signal: AbortSignal): Promise<Tick | undefined> {
    const { interval } = this;
    while (!signal.aborted) {
      const behind = this.clock.now() - this.due;
      // The lead is taken up when the clock is far short of the tick, and given back as the clock catches up.
      if (behind + this.lead < -2 * interval || behind + this.lead >= interval) {
        this.lead = Math.max(0, this.floor(-behind));
      }
      const late = behind + this.lead;
      if (late >= 0) {
        const skipped = late > Math.max(GAP_INTERVALS * interval, GAP_TIME) ? this.floor(late) : 0;
        return this.take(late - skipped, skipped);
      }
      await this.clock.sleep(Math.min(-late, LONGEST_SLEEP), signal);
    }
    return undefined;
  }

  private take(lateness: number, skipped: number): Tick {
    const batchId = this.due + skipped;
    this.due = batchId + this.interval;
    return { batchId, lateness, skipped };
  }

  private floor(time: number): number {
    return Math.floor(time / this.interval) * this.interval;
  }
}
