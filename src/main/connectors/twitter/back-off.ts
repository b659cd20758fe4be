/** What X's documentation tells apart, and `refused` for what trying again cannot mend. */
export type Trouble = 'dropped' | 'network' | 'http' | 'limited' | 'refused';
export type PassingTrouble = Exclude<Trouble, 'refused'>;

/** The wait after so many earlier failures of a kind. X sets no longest wait for a 429: its limits last 15 minutes. */
const WAITS: Record<PassingTrouble, (earlier: number) => number> = {
  dropped: (earlier) => Math.min(250 * earlier, 16_000),
  network: (earlier) => Math.min(250 * (earlier + 1), 16_000),
  http: (earlier) => Math.min(5000 * 2 ** earlier, 320_000),
  limited: (earlier) => Math.min(60_000 * 2 ** earlier, 960_000),
};

/** The waits that X asks for between attempts to connect. */
export class StreamBackOff {
  private readonly failures = new Map<PassingTrouble, number>();

  /** `atLeast` is what the answer itself asked for, and is believed up to the longest wait. */
  next(trouble: PassingTrouble, atLeast = 0): number {
    const earlier = this.failures.get(trouble) ?? 0;
    this.failures.set(trouble, earlier + 1);
    return Math.max(WAITS[trouble](earlier), Math.min(atLeast, WAITS[trouble](Number.POSITIVE_INFINITY)));
  }

  reset(): void {
    this.failures.clear();
  }
}
