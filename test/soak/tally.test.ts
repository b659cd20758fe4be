import { expect, it } from 'vitest';
import { faultsIn } from './tally.ts';

const row = (n, seen) => ({ n, lane: 0, seen });

it.each([
  [[row(2, 1), row(1, 2)], []],
  [[row(1, 1)], ['1 lost (first: 2)']],
  [[row(1, 1), row(2, 2), row(2, 3)], ['1 doubled (first: 2)']],
  [[row(1, 1), row(2, 2), row(7, 3)], ['1 never sent (first: 7)']],
  [[row(1, 1), row(2, 1)], ['1 lanes with wrong state (first: 0)']],
  [[row(1, 1), row(2, 3)], ['1 lanes with wrong state (first: 0)']],
])('finds what is wrong with %j', (rows, faults) => {
  expect(faultsIn(rows, [1, 2])).toEqual(faults);
});
