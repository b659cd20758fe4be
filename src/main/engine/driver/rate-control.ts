export const FIRST_LIMIT = 100_000;
const LEAST_LIMIT = 100;
const GREATEST_LIMIT = 2_000_000;
const FASTEST_GROWTH = 4;
/** A full batch aims to take this share of the interval, and the rest pays off any delay. */
const TARGET_LOAD = 0.9;

/**
 * Backpressure: how many records each source may put in the next batch. It learns only from a batch that overran or
 * was cut short. A small batch is mostly fixed cost and says little about the rate, which is how Spark's estimator
 * comes to throttle a quiet stream.
 */
export class RateControl {
  limit = FIRST_LIMIT;
  private readonly interval: number;

  constructor(interval: number) {
    this.interval = interval;
  }

  /** `records` is from the source that gave most. */
  observe({ records, processingTime, caughtUp }: { records: number; processingTime: number; caughtUp: boolean }): void {
    if (records === 0) return;
    const fitting = (records * this.interval * TARGET_LOAD) / Math.max(processingTime, 0.001);
    let wanted = this.limit;
    if (processingTime > this.interval) {
      // One slow small batch, such as the first, may only halve the limit.
      wanted = Math.min(this.limit, caughtUp ? Math.max(fitting, this.limit / 2) : fitting);
    } else if (!caughtUp) wanted = Math.max(this.limit, Math.min(fitting, this.limit * FASTEST_GROWTH));
    this.limit = Math.round(Math.min(Math.max(wanted, LEAST_LIMIT), GREATEST_LIMIT));
  }
}
