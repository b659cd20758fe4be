import { expect, test } from 'vitest';
import { healthOf } from '../../../src/renderer/features/monitor/health.ts';
import { labelledSlots, toSlots } from '../../../src/renderer/features/monitor/timeline-geometry.ts';

const batch = (second, runId = 1, more = {}) => ({ batchId: second * 1000, runId, ...more });
const everyTwoSeconds = () => 2000;

test('time in which nothing ran is one gap, between runs or within one', () => {
  const slots = toSlots([batch(2), batch(4), batch(60), batch(62, 2)], everyTwoSeconds);
  expect(slots.flatMap(({ batch, gap }) => (batch ? batch.batchId : gap ? `gap ${gap}` : []))).toEqual([
    2000,
    4000,
    'gap 56000',
    60_000,
    'gap 2000',
    62_000,
  ]);
});

test('labels stand at the start and at round times, and never crowd', () => {
  const slots = toSlots(
    Array.from({ length: 30 }, (_, at) => batch(14 + at * 2)),
    everyTwoSeconds,
  );
  expect(labelledSlots(slots, true).map((at) => slots[at].batch.batchId / 1000)).toEqual([14, 40, 60]);
  expect(labelledSlots(slots, false).map((at) => slots[at].batch.batchId / 1000)).toEqual([20, 40, 60]);
});

test.each([
  [[3, 5], 0, 'Keeping up: under 1% of the interval'],
  [[500, 620], 0, 'Keeping up: 28% of the interval'],
  [[3000, 3000], 1000, 'Falling behind: batches take 150% of the interval'],
  [[100, 100], 9000, 'Catching up: batches wait 9 s'],
])('batches of %j ms that waited %i ms: %s', (times, schedulingDelay, text) => {
  const earlierRun = batch(0, 1, { processingTime: 60_000 });
  const batches = times.map((processingTime, at) => batch(at + 1, 2, { processingTime, schedulingDelay }));
  expect(healthOf([earlierRun, ...batches], 2, 2000)).toEqual({ good: text.startsWith('Keeping'), text });
});
