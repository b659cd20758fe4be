import fc from 'fast-check';
import { expect, test } from 'vitest';
import { dashboard } from '../../src/main/connectors/dashboard/dashboard.ts';
import { chain, check, startPipeline } from '../support/pipelines.ts';

function draw(given, ...partitions) {
  const settings = { limit: 10, ...given };
  const staged = partitions.map((records) => {
    const writer = dashboard.writer(settings).open();
    for (const record of records) writer.write(record);
    return writer.finish();
  });
  const { figures, columns, rows } = dashboard.panel(settings, staged);
  return figures ?? [columns, ...rows];
}

test('a number is the sum of numbers, of pairs’ values or of a field', () => {
  expect(draw({ chart: 'number' }, [1, '2.5'], [['a', 4n]], [['b', null]])).toEqual([['', 7.5]]);
  expect(draw({ chart: 'number', value: 'a.b' }, [{ a: { b: -2 } }])).toEqual([['', -2]]);
  expect(draw({ chart: 'number' }, [])).toEqual([]);
  expect(() => draw({ chart: 'number' }, ['word'])).toThrow('"word" is not a number to draw. Set "value"');
  expect(() => draw({ chart: 'bars', value: 'totl' }, [{ total: 1 }])).toThrow('Did you mean "total"?');
});

test('bars are the greatest records, however they were partitioned', () => {
  expect(draw({ chart: 'line' }, [{ start: 0, key: [1, 'a'], value: 3 }])).toEqual([['(1,a)', 3]]);
  const pairs = fc.array(fc.tuple(fc.string({ minLength: 1 }), fc.integer({ min: -5, max: 5 })), {
    size: 'large',
    maxLength: 80,
  });
  fc.assert(
    fc.property(pairs, fc.nat(80), (records, cut) => {
      const sorted = records.toSorted(([a, x], [b, y]) => y - x || (a < b ? -1 : Number(a > b)));
      expect(draw({ chart: 'bars', limit: 3 }, records.slice(0, cut), records.slice(cut))).toEqual(sorted.slice(0, 3));
    }),
  );
});

test('a table has the first records, with a column for each field that any has', () => {
  expect(draw({ chart: 'table', limit: 3 }, [{ a: 1 }, { b: [1, 2, 3], a: Number.NaN }], ['text', 'cut'])).toEqual([
    ['a', 'b', 'record'],
    [1, null, null],
    ['NaN', '[1,2,3]', null],
    [null, null, 'text'],
  ]);
});

test('a field that the chart does not use is a warning', () => {
  const { problems } = check({ nodes: chain({ type: 'queue', batches: [[1]] }, { type: 'dashboard', value: 'n' }) });
  expect(problems).toMatchObject([{ severity: 'warning', message: 'a table does not use "value".' }]);
});

test('a panel is stored with its batch, and stands until the window fires again', async () => {
  const nodes = chain(
    { type: 'queue', batches: [['a'], ['a', 'b'], ['c']] },
    { type: 'countByValueAndWindow', length: '2s', slide: '2s' },
    { type: 'dashboard', chart: 'bars', title: 'Words' },
  );
  const pipeline = await startPipeline({ nodes }, { manual: true });
  for (let batch = 0; batch < 3; batch++) await pipeline.nextBatch();
  await pipeline.stop();
  const drawn = {
    batchId: 2000,
    chart: 'bars',
    title: 'Words',
    records: 2,
    figures: [
      ['a', 2],
      ['b', 1],
    ],
  };
  const stored = [1000, 2000, 3000].map(
    (id) => pipeline.services.history.batch('test', id).detail.nodes.dashboard.panel,
  );
  expect(stored).toEqual([undefined, drawn, drawn]);
});
