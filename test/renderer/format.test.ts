import { expect, test } from 'vitest';
import {
  formatBatchTime,
  formatBytes,
  formatCompact,
  formatMoment,
  formatSince,
  formatSpan,
} from '../../src/renderer/ui/format.ts';

test('spans, counts and sizes are short', () => {
  expect([0, 0.44, 12, 1250, 180_000, 7_200_000].map(formatSpan).join()).toBe('0 ms,0.4 ms,12 ms,1.25 s,3 min,2 h');
  expect([9999, 48_200].map(formatCompact)).toEqual(['9,999', '48.2K']);
  expect([0, 1536, 84 * 2 ** 20].map(formatBytes)).toEqual(['0 B', '1.5 KiB', '84 MiB']);
});

test('a time names its day unless that is today', () => {
  const at = (day, ms = 0) => new Date(2025, 2, day, 0, 5, 6, ms).getTime();
  expect([10, 9, 8].map((day) => formatMoment(at(day), at(10))).join()).toBe('Today 00:05,Yesterday 00:05,Mar 8 00:05');
  expect([10, 9].map((day) => formatSince(at(day), at(10)))).toEqual(['00:05', 'Mar 9 00:05']);
  expect([at(10), at(10, 250), at(9)].map((time) => formatBatchTime(time, at(10)))).toEqual([
    '00:05:06',
    '00:05:06.250',
    'Mar 9 00:05:06',
  ]);
});
