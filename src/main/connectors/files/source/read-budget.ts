const MIB = 1024 * 1024;
/** How much a batch may read while backpressure is not throttling it. Ordinary files then fit in one batch. */
const UNTHROTTLED_BYTES = 128 * MIB;
/** Backpressure starts at this many records, and goes below it only after a batch has overrun. */
const UNTHROTTLED_LIMIT = 100_000;
const MIN_BYTES = 64 * 1024;
const MAX_BYTES = 256 * MIB;
const MAX_FILES = 2000;

/**
 * How much one batch may still read. The engine's limit counts records, and is turned into bytes by the estimated
 * record size of each file.
 */
export class ReadBudget {
  /** Whether bytes were left waiting. The next batch then keeps strictly to its limit. */
  exceeded = false;
  private readonly limit: number;
  private readonly unthrottled: boolean;
  private files: number;
  private shareLeft = 1;

  constructor(limit: number, behind: boolean, maxFiles = MAX_FILES) {
    this.limit = limit;
    this.unthrottled = !behind && limit >= UNTHROTTLED_LIMIT;
    this.files = maxFiles;
  }

  get exhausted(): boolean {
    return this.exceeded || this.files === 0;
  }

  /** Grants some of `wanted` bytes. A file that one batch can hold is not divided: it waits for the next. */
  take(wanted: number, recordBytes: number, divisible: boolean): number {
    const byLimit = Math.min(Math.max(this.limit * recordBytes, MIN_BYTES), MAX_BYTES);
    const full = this.unthrottled ? UNTHROTTLED_BYTES : byLimit;
    const left = Math.ceil(full * this.shareLeft);
    let granted = wanted;
    if (wanted > left) {
      if (divisible && wanted > full) granted = left;
      else if (this.shareLeft < 1) granted = 0;
      this.exceeded = true;
    }
    this.shareLeft = Math.max(0, this.shareLeft - granted / full);
    this.files--;
    return granted;
  }
}
