/** The kinds of failure for which X's documentation sets a back-off, and `refused` for one that a retry cannot fix. */
export type FailureKind = 'dropped' | 'network' | 'http' | 'limited' | 'refused';
export type TransientFailureKind = Exclude<FailureKind, 'refused'>;

/**
 * The wait, given the number of earlier failures of the same kind. X sets no longest wait for a 429, but its rate
 * limits last 15 minutes.
 */
const WAITS: Record<TransientFailureKind, (earlier: number) => number> = {
  dropped: (earlier) => Math.min(250 * earlier, 16_000),
  network: (earlier) => Math.min(250 * (earlier + 1), 16_000),
  http: (earlier) => Math.min(5000 * 2 ** earlier, 320_000),
  limited: (earlier) => Math.min(60_000 * 2 ** earlier, 960_000),
};

/** The waits that X asks for between attempts to connect. */
export class StreamBackOff {
  private readonly failures = new Map<TransientFailureKind, number>();

  /**
   * `atLeast` is the wait that the response asked for. It is honoured up to the longest wait for this kind of failure.
   */
  next(kind: TransientFailureKind, atLeast = 0): number {
    const earlier = this.failures.get(kind) ?? 0;
    this.failures.set(kind, earlier + 1);
    return Math.max(WAITS[kind](earlier), Math.min(atLeast, WAITS[kind](Number.POSITIVE_INFINITY)));
  }

  reset(): void {
    this.failures.clear();
  }
}
