import { expect, test } from 'vitest';
import { seededRandom } from '../../src/main/base/random.ts';
import { generator } from '../../src/main/connectors/generator/generator.ts';
import { PRESETS } from '../../src/main/connectors/generator/presets.ts';
import { chain, check, startPipeline } from '../support/pipelines.ts';

/** Batches of one second, planned and read in this thread. */
function batchesOf(given, count, { cores = 1, limit = 1e6 } = {}) {
  const settings = { rate: 10, seed: 1, ...given };
  const source = generator.open(settings, { cores, interval: 1000 }, undefined);
  const reader = generator.reader(settings);
  let from = source.start;
  return Array.from({ length: count }, (_, index) => {
    const plan = source.plan({ batchId: (index + 1) * 1000, from, limit });
    const records = [];
    for (const split of plan.splits) reader.read(split, { emit: (record) => records.push(record) });
    from = plan.position;
    return { ...plan, records };
  });
}

const sizesOf = (...given) => batchesOf(...given).map(({ records }) => records.length);

test('keeps its rate, fractions too', () => {
  expect(sizesOf({ rate: 2.5 }, 4)).toEqual([2, 3, 2, 3]);
  expect(sizesOf({ rate: 0.1 }, 20).join('')).toBe('00000000010000000001');
});

test('a batch holds no more than its limit, the rest is lag, and it is caught up only at its count', () => {
  const batches = batchesOf({ count: 15 }, 4, { limit: 6 });
  expect(batches.map(({ records, lag, caughtUp }) => [records.length, lag, caughtUp])).toEqual([
    [6, 4, false],
    [6, 3, false],
    [3, 0, true],
    [0, undefined, true],
  ]);
  expect(batches.flatMap(({ records }) => records)).toEqual([...Array(15).keys()]);
});

test("times are spread over the batch's interval", () => {
  expect(batchesOf({ rate: 4, fn: (_index, _random, time) => time }, 2, { cores: 3 })[1].records).toEqual([
    1000, 1250, 1500, 1750,
  ]);
});

test.each(Object.keys(PRESETS).filter((name) => name !== 'numbers'))(
  '%s depend on the seed, and not on the cores',
  (preset) => {
    const recordsOf = (seed, cores) => batchesOf({ preset, seed }, 2, { cores }).flatMap(({ records }) => records);
    expect(recordsOf(1, 3)).toEqual(recordsOf(1, 1));
    expect(recordsOf(2, 1)).not.toEqual(recordsOf(1, 1));
  },
);

test('neighbouring records draw evenly and independently', () => {
  const { random, restart } = seededRandom(1);
  const pairs = Array(36).fill(0);
  for (let index = 0; index < 72_000; index += 2) {
    const [first, second] = [index, index + 1].map((stream) => {
      restart(stream);
      return random.int(0, 5);
    });
    pairs[first * 6 + second]++;
  }
  // With 35 degrees of freedom, chi-squared passes 66.6 once in a thousand.
  expect(pairs.reduce((sum, count) => sum + (count - 1000) ** 2 / 1000, 0)).toBeLessThan(66.6);
});

test('an error in its function names the line and the index, and skip goes on', async () => {
  const fn = "index => {\nif (index === 1) throw new Error('no');\nreturn index; }";
  const pipeline = await startPipeline(
    { nodes: chain({ type: 'generator', rate: 3, fn, onError: 'skip' }, { type: 'print' }) },
    { manual: true },
  );
  expect((await pipeline.nextBatch()).detail.nodes.generator).toMatchObject({
    output: 2,
    errors: [{ line: 2, record: '1' }],
  });
});

test.each([
  [{ rate: 0 }, 'a number from 0.001'],
  [{ fn: 'n => n', preset: 'logs' }, 'both "fn" and "preset"'],
])('refuses %j', (settings, words) => {
  const { problems } = check({ master: 'local', nodes: chain({ type: 'generator', ...settings }, { type: 'print' }) });
  expect(problems).toMatchObject([{ severity: 'error', message: expect.stringContaining(words) }]);
});
