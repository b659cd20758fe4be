const BINS = 10;

/** How many values fall in each tenth of 0 to `most`, which is in the last. */
export function histogram(values: number[], most: number): number[] {
  const counts = Array<number>(BINS).fill(0);
  for (const value of values) counts[Math.max(0, Math.min(BINS - 1, Math.floor((value / (most || 1)) * BINS)))]!++;
  return counts;
}
