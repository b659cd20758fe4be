import { expect, test } from 'vitest';
import { inEnglish } from '../../src/main/shared/messages/message.ts';
import { AlertWatch } from '../../src/main/shared/runs/alerts.ts';

const RULES = { failure: true, delay: 10_000, silence: 60_000 };
const running = { name: 'job', phase: 'running', interval: 1000 };

/** Plays a batch a second, and gives each alert as its kind and second. */
function play(seconds, batchAt, rules = RULES) {
  const watch = new AlertWatch();
  watch.runChanged(running, 0);
  return Array.from({ length: seconds }, (_, at) => at + 1).flatMap((second) => {
    const batch = batchAt(second);
    if (batch?.phase) watch.runChanged({ ...running, ...batch }, second * 1000);
    else if (batch) watch.batchesEnded('job', [{ inputSize: 1, totalDelay: 5, ...batch }], second * 1000);
    return watch.poll(rules, second * 1000).map(({ kind }) => `${kind} ${second}`);
  });
}

test('a spell of delay is told once, however long it lasts', () => {
  expect(play(1000, (second) => ({ totalDelay: second * 100 }))).toEqual(['delay 110']);
});

test('trouble that comes and goes is told every five minutes at most', () => {
  expect(play(700, (second) => ({ totalDelay: second % 2 ? 20_000 : 5 }))).toEqual([
    'delay 1',
    'delay 301',
    'delay 601',
  ]);
});

test('a batch that hangs is a delay, and a pause is not', () => {
  expect(play(60, (second) => second < 5 && {})).toEqual(['delay 15']);
  const phases = { 5: 'paused', 500: 'running' };
  expect(
    play(505, (second) => (phases[second] ? { phase: phases[second] } : (second < 5 || second > 501) && {})),
  ).toEqual([]);
});

test('silence counts from the last input', () => {
  expect(play(500, (second) => ({ inputSize: Number(second === 20 || second === 400) }))).toEqual([
    'silence 80',
    'silence 460',
  ]);
});

test('a failure is told once with its node, and no rule that is off tells anything', () => {
  const failed = { phase: 'paused', failure: { node: 'parse', message: 'bad', record: 'private' } };
  expect(play(900, () => failed)).toEqual(['failure 1']);
  const watch = new AlertWatch();
  watch.runChanged({ ...running, ...failed }, 0);
  expect(inEnglish(watch.poll(RULES, 0))).toEqual([{ name: 'job', kind: 'failure', text: 'node "parse": bad' }]);
  const off = { failure: false, delay: 0, silence: 0 };
  expect(play(200, (second) => (second > 150 ? failed : { inputSize: 0, totalDelay: 1e6 }), off)).toEqual([]);
});
