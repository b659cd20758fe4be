const FIRST_WAIT = 250;
const LONGEST_WAIT = 4000;
/** A start that lasted this long was a success, whatever ended it. */
const HEALTHY_LIFE = 10_000;

/** The waits between a receiver's restarts. */
export class BackOff {
  private wait = FIRST_WAIT;
  private due = 0;

  next(): number {
    if (performance.now() - this.due > HEALTHY_LIFE) this.reset();
    const { wait } = this;
    this.wait = Math.min(wait * 2, LONGEST_WAIT);
    this.due = performance.now() + wait;
    return wait;
  }

  reset(): void {
    this.wait = FIRST_WAIT;
  }
}
