export const FIRST_LIMIT = 100_000;
const LEAST_LIMIT = 100;
const GREATEST_LIMIT = 2_000_000;
const FASTEST_GROWTH = 4;
/** A full batch aims to take this share of the interval, and the rest pays off any delay. */
const TARGET_LOAD = 0.9;
/** Where even an empty batch would take most of the interval, a full one may take this many times as long. */
const TIMES_FIXED_COST = 3;

interface Observation {
  /** From the source that gave most. */
  records: number;
  processingTime: number;
  caughtUp: boolean;
}

/**
 * Backpressure: how many records each source may put in the next batch. It learns only from a batch that overran or
 * was cut short. A small batch is mostly fixed cost and says little about the rate, which is how Spark's estimator
 * comes to throttle a quiet stream.
 */
export class RateControl {
  limit = FIRST_LIMIT;
  private readonly interval: number;
  private last: Observation | undefined;
  /** What a batch takes whatever its size. Smaller batches cannot win that back, and only cost throughput. */
  private fixedCost = 0;

  constructor(interval: number) {
    this.interval = interval;
  }

  observe(batch: Observation): void {
    const { records, processingTime, caughtUp } = batch;
    this.estimateFixedCost(batch);
    if (records === 0) return;
    const hopeless = this.fixedCost > this.interval * TARGET_LOAD * TARGET_LOAD;
    const budget = hopeless ? this.fixedCost * TIMES_FIXED_COST : this.interval;
    const fitting = (records * budget * TARGET_LOAD) / Math.max(processingTime, 0.001);
    let wanted = this.limit;
    if (processingTime > budget) {
      // One slow small batch, such as the first, may only halve the limit.
      wanted = Math.min(this.limit, caughtUp ? Math.max(fitting, this.limit / 2) : fitting);
    } else if (!caughtUp) wanted = Math.max(this.limit, Math.min(fitting, this.limit * FASTEST_GROWTH));
    this.limit = Math.round(Math.min(Math.max(wanted, LEAST_LIMIT), GREATEST_LIMIT));
  }

  /** From the line through this batch and the last, when this one was clearly smaller. No batch takes less. */
  private estimateFixedCost(batch: Observation): void {
    const { records, processingTime } = batch;
    const { last } = this;
    this.last = batch;
    if (last && records < last.records * TARGET_LOAD) {
      const perRecord = Math.max(0, (last.processingTime - processingTime) / (last.records - records));
      this.fixedCost = Math.max(0, processingTime - perRecord * records);
    }
    this.fixedCost = Math.min(this.fixedCost, processingTime);
  }
}
