const MIB = 1024 * 1024;
/** What a batch may take while nothing holds the pipeline back, so that ordinary files arrive whole. */
const OPEN_BYTES = 128 * MIB;
/** Backpressure starts at this many records, and goes below it only after a batch has overrun. */
const OPEN_LIMIT = 100_000;
const LEAST_BYTES = 64 * 1024;
const MOST_BYTES = 256 * MIB;
const MOST_FILES = 2000;

/** How much one batch may still read. The engine's limit is in records, and each file turns it into bytes. */
export class Allowance {
  /** Whether bytes were left waiting. The next batch then keeps strictly to its limit. */
  exceeded = false;
  private readonly limit: number;
  private readonly open: boolean;
  private files: number;
  private share = 1;

  constructor(limit: number, behind: boolean, maxFiles = MOST_FILES) {
    this.limit = limit;
    this.open = !behind && limit >= OPEN_LIMIT;
    this.files = maxFiles;
  }

  get spent(): boolean {
    return this.exceeded || this.files === 0;
  }

  /** Grants some of `wanted` bytes. A file that one batch can hold is not divided: it waits for the next. */
  take(wanted: number, recordBytes: number, divisible: boolean): number {
    const byLimit = Math.min(Math.max(this.limit * recordBytes, LEAST_BYTES), MOST_BYTES);
    const full = this.open ? OPEN_BYTES : byLimit;
    const left = Math.ceil(full * this.share);
    let granted = wanted;
    if (wanted > left) {
      if (divisible && wanted > full) granted = left;
      else if (this.share < 1) granted = 0;
      this.exceeded = true;
    }
    this.share = Math.max(0, this.share - granted / full);
    this.files--;
    return granted;
  }
}
