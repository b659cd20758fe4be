import type { TimelineColumn } from '../../../../main/shared/history/timeline.ts';

export const MARGIN = { left: 54, right: 14, top: 6, bottom: 22 };
/** A column's width before any zoom, and at the least. */
export const SLOT = 9;
export const NARROWEST = 3;
const GAP_WIDTH = 27;
/** Gaps together take at most this share of the width. */
const GAP_SHARE = 0.3;
const LABEL_STEPS = [
  ...[10, 20, 50, 100, 200, 500],
  ...[1, 2, 5, 10, 15, 20, 30].map((seconds) => seconds * 1000),
  ...[1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440].map((minutes) => minutes * 60_000),
];

export interface Placed extends TimelineColumn {
  x: number;
  /** For how long nothing ran just before it. */
  gap?: number;
}

export interface Layout {
  columns: Placed[];
  slot: number;
  gapWidth: number;
}

/**
 * Batches stand side by side whatever the time between them, so that last week's run is next to today's. For a job
 * with no fixed interval, only a new run makes a gap.
 */
export function layOut(columns: TimelineColumn[], slots: number, width: number, hasInterval: boolean): Layout {
  const gaps = columns.map((column, at) => {
    const before = columns[at - 1];
    const time = column.first - (before?.last ?? 0);
    return before && (before.runId !== column.runId || (hasInterval && time > column.interval)) ? time : undefined;
  });
  const count = gaps.filter((gap) => gap !== undefined).length;
  const gapWidth = Math.min(GAP_WIDTH, (width * GAP_SHARE) / (count || 1));
  const taken = count * gapWidth;
  const slot = Math.min(width / Math.max(slots, 1), (width - taken) / Math.max(columns.length, 1));
  let x = MARGIN.left - slot;
  const placed = columns.map((column, at) => {
    x += slot + (gaps[at] === undefined ? 0 : gapWidth);
    return { ...column, x, gap: gaps[at] };
  });
  return { columns: placed, slot, gapWidth };
}

/** The index of the column at `x`, or of the nearest. */
export function columnNear({ columns }: Layout, x: number): number {
  return Math.max(
    0,
    columns.findLastIndex((column) => column.x <= x),
  );
}

/** A square-root scale, on which 3 ms can be seen beside 2 s, and twice the interval still stands out. */
export function rootScale(most: number, pixels: number): (value: number) => number {
  return (value) => (most > 0 ? Math.sqrt(Math.max(0, value) / most) * pixels : 0);
}

/** Round times on the local clock, and the start of each run, at least `room` pixels apart. */
export function timeLabels(
  { columns, slot }: Layout,
  startsHistory: boolean,
  room: number,
): { x: number; time: number }[] {
  const labels: { x: number; time: number }[] = [];
  const perColumn = Math.max(...columns.map(({ batches }) => batches));
  for (const [at, { x, first, last, interval, batches, gap }] of columns.entries()) {
    if (x + slot / 2 - (labels.at(-1)?.x ?? -room) < room) continue;
    const least = (interval * perColumn * room) / slot;
    const step = LABEL_STEPS.find((size) => size >= least && (perColumn > 1 || size % interval === 0)) ?? least;
    const round = last - ((last - new Date(last).getTimezoneOffset() * 60_000) % step);
    const begins = at === 0 ? startsHistory : gap !== undefined;
    if (slot < room && !begins && round <= (columns[at - 1]?.last ?? first - interval)) continue;
    const rough = batches > 1 ? first - (first % 1000) : first;
    labels.push({ x: x + slot / 2, time: batches > 1 && !begins ? Math.round(round) : rough });
  }
  return labels;
}
