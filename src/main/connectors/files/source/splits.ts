import { slicesOf } from '../../../base/slices.ts';
import type { FileRange } from '../content/file-range.ts';

/**
 * As in Spark, each file or part of a file is a partition, up to this many per core. Beyond that, they are combined.
 */
const SPLITS_PER_CORE = 4;
/** How far a split may exceed a core's even share of the batch. */
const SLACK = 1.05;

const sizeOf = ({ from, until }: FileRange): number => until - from;

/**
 * Groups a batch's ranges into splits, in order. Every task sends each of its keys through the shuffle, so fewer tasks
 * are cheaper: one file's ranges are merged again when other files already keep the other cores busy.
 */
export function splitsOf(ranges: FileRange[], cores: number): FileRange[][] {
  const share = (SLACK * ranges.reduce((total, range) => total + sizeOf(range), 0)) / cores;
  const runs: FileRange[][] = [];
  let size = 0;
  for (const range of ranges) {
    const run = runs.at(-1);
    size += sizeOf(range);
    if (run && run[0]!.path === range.path && size <= share) run.push(range);
    else {
      runs.push([range]);
      size = sizeOf(range);
    }
  }
  // Three equal runs on two cores would leave one idle for a third of the time.
  const parts = runs.length % cores === 0 ? runs : ranges.map((range) => [range]);
  return slicesOf(parts, Math.min(parts.length, cores * SPLITS_PER_CORE)).map((some) => some.flat());
}
