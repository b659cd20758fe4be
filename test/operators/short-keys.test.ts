import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ShortKeys } from '../../src/main/operators/support/short-keys.ts';

// Few letters, so that texts repeat and differ little, on each side of the cache's limits.
const few = fc.string({ unit: fc.constantFrom('\0', 'a', 'b', 'ÿ', 'Ā', 'š', '爱'), maxLength: 3 });
const text = fc
  .tuple(few, fc.nat(13), fc.constantFrom('\0', 'a'), few)
  .map(([start, times, fill, end]) => start + fill.repeat(times) + end);

it('gives what the map behind it does, for any key', () => {
  fc.assert(
    fc.property(fc.array(fc.oneof(text, text, fc.nat(5)), { maxLength: 3000, size: 'max' }), (keys) => {
      const plain = new Map();
      const cache = new ShortKeys((key) => plain.get(key));
      for (const key of [...keys, ...keys, ...keys]) {
        if (cache.get(key) !== plain.get(key)) return false;
        if (!plain.has(key)) plain.set(key, plain.size);
      }
      return true;
    }),
    { numRuns: 30 },
  );
});

it('asks that map only once for a short key that it has', () => {
  const keys = Array.from({ length: 5000 }, (_, index) => `word${index}`);
  const asked = [];
  const cache = new ShortKeys((key) => asked.push(key));
  for (const key of [...keys, ...keys]) cache.get(key);
  expect(asked).toEqual(keys);
});
