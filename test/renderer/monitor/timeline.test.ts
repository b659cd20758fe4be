import { expect, test } from 'vitest';
import { histogram } from '../../../src/renderer/features/monitor/statistics/histogram.ts';
import {
  columnNear,
  layOut,
  MARGIN,
  timeLabels,
} from '../../../src/renderer/features/monitor/timeline/timeline-geometry.ts';

const column = (second, runId = 1, batches = 1) => ({
  first: second * 1000,
  last: (second + (batches - 1) * 2) * 1000,
  runId,
  batches,
  interval: 2000,
});

test('time in which nothing ran is one gap, between runs or within one', () => {
  const columns = [column(2), column(4), column(60), column(62, 2)];
  const layout = layOut(columns, 100, 900, true);
  expect(layout.columns.map(({ x, gap }) => [x - MARGIN.left, gap])).toEqual([
    [0, undefined],
    [9, undefined],
    [45, 56_000],
    [81, 2000],
  ]);
  expect([-5, 10, 30, 999].map((x) => columnNear(layout, MARGIN.left + x))).toEqual([0, 1, 1, 3]);
  expect(layOut(columns, 100, 900, false).columns.map(({ gap }) => gap)).toEqual([
    undefined,
    undefined,
    undefined,
    2000,
  ]);
});

test('however many gaps there are, the columns fit', () => {
  const { columns, slot } = layOut(
    Array.from({ length: 100 }, (_, at) => column(at * 10, at)),
    100,
    900,
    true,
  );
  expect(columns.at(-1).x + slot - MARGIN.left).toBeCloseTo(900);
  expect(slot).toBeGreaterThan(6);
});

test('labels stand at the start and at round times, and never crowd', () => {
  const seconds = (columns, startsHistory) =>
    timeLabels(layOut(columns, 100, 900, true), startsHistory, 78).map(({ time }) => time / 1000);
  const singles = Array.from({ length: 30 }, (_, at) => column(14 + at * 2));
  expect(seconds(singles, true)).toEqual([14, 40, 60]);
  expect(seconds(singles, false)).toEqual([20, 40, 60]);
  expect(
    seconds(
      Array.from({ length: 30 }, (_, at) => column(14 + at * 32, 1, 16)),
      false,
    ),
  ).toEqual([300, 600, 900]);
});

test('a histogram has ten bins, with the greatest value in the last', () => {
  expect(histogram([0, 9, 10, 55, 100], 100)).toEqual([2, 1, 0, 0, 0, 1, 0, 0, 0, 1]);
  expect(histogram([0, 0], 0)[0]).toBe(2);
});
