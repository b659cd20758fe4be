/** Cuts `size` items into even runs, as Spark's `parallelize` does. Some may be empty. */
export function evenSlices(size: number, count: number): { from: number; until: number }[] {
  const edge = (slice: number): number => Math.floor((slice * size) / count);
  return Array.from({ length: count }, (_, slice) => ({ from: edge(slice), until: edge(slice + 1) }));
}

export function slicesOf<Item>(items: readonly Item[], count: number): Item[][] {
  return evenSlices(items.length, count).map(({ from, until }) => items.slice(from, until));
}
