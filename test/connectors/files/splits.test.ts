import { expect, it } from 'vitest';
import { splitsOf } from '../../../src/main/connectors/files/source/splits.ts';

/** Each letter is a range of equal size, of the file with that name. */
function dealt(letters, cores) {
  const ranges = [...letters].map((path, at) => ({ path, from: at * 100, until: (at + 1) * 100 }));
  const splits = splitsOf(ranges, cores);
  expect(splits.flat()).toEqual(ranges);
  return splits.map((split) => split.map(({ path }) => path).join('')).join(' ');
}

it.each([
  ['', 2, ''],
  ['aa', 2, 'a a'],
  ['aaaa', 2, 'aa aa'],
  ['aabb', 2, 'aa bb'],
  ['aabb', 1, 'aa bb'],
  ['aabb', 4, 'a a b b'],
  ['aabbcc', 2, 'a a b b c c'],
  ['abc', 2, 'a b c'],
  ['abcdefgh', 1, 'ab cd ef gh'],
])('deals the ranges "%s" out to %i cores as "%s"', (letters, cores, expected) => {
  expect(dealt(letters, cores)).toBe(expected);
});
