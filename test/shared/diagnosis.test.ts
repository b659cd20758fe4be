import { expect, test } from 'vitest';
import { diagnose } from '../../src/main/shared/runs/diagnosis.ts';
import { adviceText, causeText, verdictText } from '../../src/renderer/features/monitor/diagnosis-text.ts';

const task = (node, core, duration, start = 0) => ({ node, core, start, duration });

/** Five batches of a pipeline on two cores, with an interval of a second. */
function judge(batchAt) {
  const batches = Array.from({ length: 5 }, (_, at) => {
    const { time, delay = 0, status = 'COMPLETED', nodes = {}, tasks = [] } = batchAt(at);
    const reports = Object.entries(nodes).map(([id, report]) => [id, { input: 1000, ...report }]);
    const detail = { nodes: Object.fromEntries(reports), tasks };
    return { status, processingTime: time, schedulingDelay: delay, totalDelay: time + delay, detail };
  });
  const diagnosis = diagnose(batches, 1000, 2);
  expect(adviceText(diagnosis).filter(Boolean)).toHaveLength(diagnosis.advice.length);
  return [verdictText(diagnosis), causeText(diagnosis), ...diagnosis.advice].filter(Boolean);
}

test.each([
  ['quick batches', () => ({ time: 3 }), 'Keeping up: under 1% of the interval'],
  ['one slow batch that left no queue', (at) => ({ time: at === 0 ? 3000 : 100 }), 'Keeping up: 68% of the interval'],
  [
    'a burst that the next batch takes',
    (at) => ({ time: 280, nodes: { in: { lag: at === 4 ? 9000 : 0 } } }),
    'Keeping up: 28% of the interval',
  ],
  ['a queue behind a stall', (at) => ({ time: at === 0 ? 9000 : 100, delay: 5000 }), 'Catching up: batches wait 5 s'],
  [
    'an overload that has just begun',
    (at) => ({ time: at < 2 ? 10 : 1600, delay: Math.max(0, at - 2) * 600 }),
    'Falling behind: batches wait 1.2 s',
  ],
  ['a failure', (at) => ({ time: 1, status: at === 4 ? 'FAILED' : 'COMPLETED' }), 'The last batch failed'],
])('%s', (_, batchAt, verdict) => {
  expect(judge(batchAt)[0]).toBe(verdict);
});

test('a slow node is named, with advice that depends on whether cores are idle', () => {
  const slow = (tasks) => () => ({
    time: 2000,
    tasks,
    nodes: { in: { time: 100 * tasks.length }, enrich: { time: 1560 * tasks.length } },
  });
  const said = ['Falling behind: batches take 200% of the interval', '"enrich" takes 78% of each batch', 'cheapenNode'];
  expect(judge(slow([task('in', 0, 1900)]))).toEqual([...said, 'morePartitions']);
  expect(judge(slow([task('in', 0, 1900), task('in', 1, 1900)]))).toEqual([...said, 'moreCores']);
});

test('a hot key is the cause only when it keeps the other cores waiting', () => {
  const keyed = (other) => () => ({
    time: 1500,
    tasks: [task('group', 0, 1400), task('group', 1, other)],
    nodes: { group: { time: 1400 + other, hotKey: { key: 'bot', share: 0.9 } } },
  });
  expect(judge(keyed(100)).slice(1)).toEqual([
    'The key "bot" has 90% of the records in "group", and one core handles them all',
    'spreadKey',
  ]);
  expect(judge(keyed(1300))[1]).toBe('"group" takes 93% of each batch');
});

test('a slow output, heavy state and fixed costs each get their own advice', () => {
  const tasks = [task('in', 0, 100)];
  expect(judge(() => ({ time: 900, tasks, nodes: { out: { commit: { duration: 720 } } } }))).toEqual([
    'Barely keeping up: 90% of the interval',
    '"out" takes 80% of each batch',
    'fasterOutput',
    'longerInterval',
  ]);
  expect(
    judge(() => ({ time: 1200, tasks: [task('sum', 0, 1100)], nodes: { sum: { time: 1100, stateSize: 1e6 } } }))[2],
  ).toBe('trimState');
  expect(judge(() => ({ time: 2000, tasks, nodes: { in: { time: 100 } } })).slice(1)).toEqual([
    'Planning and saving take 95% of each batch',
    'longerInterval',
  ]);
});

test('a lasting backlog counts though every batch is on time', () => {
  expect(judge((at) => ({ time: 10, nodes: { in: { lag: 1000 * (at + 1) } } }))).toEqual([
    'Falling behind: "in" has 5,000 records waiting',
    'The cores are mostly idle, so a limit holds "in" back',
    'raiseLimit',
  ]);
  expect(judge(() => ({ time: 700, nodes: { in: { lag: 500 } } }))[0]).toBe(
    'Falling behind: "in" has 500 records waiting',
  );
  expect(judge((at) => ({ time: 700, nodes: { in: { lag: 500 - at } } }))[0]).toBe(
    'Catching up: "in" has 496 records waiting',
  );
});

test('with no batch there is no verdict, and with no nodes no blame', () => {
  expect(diagnose([], 1000, 2)).toBeUndefined();
  expect(judge(() => ({ time: 3000 }))).toEqual(['Falling behind: batches take 300% of the interval']);
});
