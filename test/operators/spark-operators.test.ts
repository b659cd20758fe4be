import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { sharedTestRunner, sorted } from '../support/test-runner.ts';

const { streams, ordered, through } = sharedTestRunner();
const SUM = '(a, b) => a + b';
const INVERSE = '(a, b) => a - b';

describe('partitions', () => {
  it('are gathered by glom, one per core', async () => {
    expect(await ordered({ type: 'glom' }, [[1, 2, 3, 4, 5]])).toEqual([
      [
        [1, 2],
        [3, 4, 5],
      ],
    ]);
  });

  it('are evened out by repartition', async () => {
    const [partitions] = await ordered(
      [{ type: 'repartition', partitions: 3 }, { type: 'glom' }],
      [[1, 2, 3, 4, 5, 6]],
      { master: 'local' },
    );
    expect(partitions).toEqual([
      [1, 4],
      [2, 5],
      [3, 6],
    ]);
  });

  it('change neither the results nor their order', async () => {
    const nodes = [
      { type: 'map', fn: 'n => [n % 17, String(n)]' },
      { type: 'reduceByKey', fn: "(a, b) => a + ' ' + b" },
      { type: 'reduce', fn: "(a, b) => a + ';' + b" },
    ];
    const batch = fc.array(fc.nat(999), { minLength: 20, maxLength: 60 });
    const same = fc.asyncProperty(batch, fc.integer({ min: 2, max: 5 }), async (records, cores) => {
      expect(await ordered(nodes, [records], { master: `local[${cores}]` })).toEqual(
        await ordered(nodes, [records], { master: 'local' }),
      );
    });
    await fc.assert(same, { seed: 2, numRuns: 20 });
  });
});

describe('whole batches', () => {
  it('reach transform with their time, even when empty', async () => {
    const node = { type: 'transform', fn: '(records, time) => [[time, records.length]]' };
    expect(await ordered(node, [[7, 8], []])).toEqual([[[1000, 2]], [[2000, 0]]]);
  });

  it('reach transformWith side by side', async () => {
    const nodes = [
      { id: 'a', type: 'queue' },
      { id: 'b', type: 'queue' },
      { id: 'both', type: 'transformWith', inputs: ['a', 'b'], fn: '(a, b, time) => [{ a, b, time }]' },
    ];
    expect((await streams(nodes, { a: [[1, 2, 3]], b: [['x']] })).both).toEqual([
      [{ a: [1, 2, 3], b: ['x'], time: 1000 }],
    ]);
  });
});

describe('windows', () => {
  it('fire on their slide, and cover the batches up to then', async () => {
    const batches = [[0], [1], [2], [3], [4], [5]];
    expect(await ordered({ type: 'window', length: '2s', slide: '3s' }, batches)).toEqual([
      null,
      null,
      [1, 2],
      null,
      null,
      [4, 5],
    ]);
  });

  it('are right with an inverse when the slide exceeds the length', async () => {
    const node = { type: 'reduceByWindow', length: '1s', slide: '2s', fn: SUM, inverse: INVERSE };
    expect(await ordered(node, [[1], [10], [100], [1000], [5], []])).toEqual([null, [10], null, [1000], null, [0]]);
  });

  it('keep a key at zero with an inverse, until a filter drops it', async () => {
    const node = { type: 'reduceByKeyAndWindow', length: '1s', fn: SUM, inverse: INVERSE };
    expect(await through(node, [[['a', 1]], []])).toEqual([[['a', 1]], [['a', 0]]]);
    expect(await through({ ...node, filter: '([, n]) => n > 0' }, [[['a', 1]], []])).toEqual([[['a', 1]], []]);
  });

  it('agree with and without an inverse, whatever the filter hides', async () => {
    const span = fc.integer({ min: 1, max: 4 });
    const pair = fc.tuple(fc.constantFrom('a', 'b', 1, [1, 'a']), fc.integer({ min: -3, max: 3 }));
    const batches = fc.array(fc.array(pair, { maxLength: 4 }), { minLength: 12, maxLength: 12 });
    const filters = fc.constantFrom('([, n]) => n !== 0', '([, n]) => n > 2');
    const agree = fc.asyncProperty(span, span, filters, batches, async (length, slide, filter, records) => {
      const node = { type: 'reduceByKeyAndWindow', length: `${length}s`, slide: `${slide}s`, fn: SUM, filter };
      expect(await through({ ...node, inverse: INVERSE }, records)).toEqual(await through(node, records));
    });
    await fc.assert(agree, { seed: 3, numRuns: 60 });
  });
});

describe('keyed state', () => {
  it('starts from its initial pairs, once', async () => {
    const node = {
      type: 'updateStateByKey',
      initial: [
        ['a', 10],
        ['b', 1],
      ],
      fn: '(values, n = 0) => (n === 1 ? null : n + values.length)',
    };
    expect(await through(node, [[['a', 0]], []])).toEqual([[['a', 11]], [['a', 11]]]);
  });

  const SESSION = `(key, n, state) => {
    if (state.isTimingOut()) return [key, 'ended at ' + state.get() + ' with ' + n];
    state.update((state.getOption() ?? 0) + n);
  }`;

  it('times out on the first batch at which it is due, and a record puts that off', async () => {
    const node = { type: 'mapWithState', timeout: '2s', initial: [['old', 5]], fn: SESSION };
    const batches = [
      [
        ['a', 1],
        ['b', 1],
      ],
      [['b', 1]],
      [],
      [],
      [],
      [['a', 7]],
      [],
      [],
      [],
    ];
    expect(await through(node, batches)).toEqual([
      [],
      [],
      [],
      [
        ['a', 'ended at 1 with undefined'],
        ['old', 'ended at 5 with undefined'],
      ],
      [['b', 'ended at 2 with undefined']],
      [],
      [],
      [],
      [['a', 'ended at 7 with undefined']],
    ]);
  });

  it.each([
    ['(k, n, s) => s.get()', 'no state'],
    ['(k, n, s) => { s.remove(); s.update(1); }', 'after state.remove()'],
    ['(k, n, s) => s.update(1)', 'timing out'],
  ])("holds %s to Spark's rules", async (fn, message) => {
    await expect(through({ type: 'mapWithState', timeout: '1s', fn }, [[['a', 1]], [], []])).rejects.toThrow(message);
  });
});

describe('a function that changes its input', () => {
  const SPOIL = { type: 'map', fn: 'pair => { pair[1].push?.("spoilt"); pair[1].n++; return 0; }' };

  it('does not disturb another branch', async () => {
    const nodes = [
      { id: 'in', type: 'queue' },
      { id: 'first', inputs: ['in'], ...SPOIL },
      { id: 'watch', inputs: ['in'], type: 'map', fn: 'pair => pair' },
      { id: 'last', inputs: ['in'], ...SPOIL },
    ];
    expect((await streams(nodes, { in: [[['k', { n: 1 }]]] })).watch).toEqual([[['k', { n: 1 }]]]);
  });

  it.each([
    [{ type: 'window', length: '3s' }],
    [{ type: 'reduceByKeyAndWindow', length: '3s', fn: '(a, b) => { a.n += b.n; return a; }' }],
    [
      {
        type: 'reduceByKeyAndWindow',
        length: '3s',
        fn: '(a, b) => { a.n += b.n; return a; }',
        inverse: '(a, b) => { a.n -= b.n; return a; }',
      },
    ],
    [{ type: 'updateStateByKey', fn: '([value], state) => state ?? value' }],
    [{ type: 'mapWithState', emit: 'snapshots', fn: '(k, value, state) => state.update(value)' }],
  ])('does not disturb %j before it', async (node) => {
    const nodes = [
      { id: 'in', type: 'queue' },
      { id: 'kept', inputs: ['in'], ...node },
      { id: 'spoil', inputs: ['kept'], ...SPOIL },
    ];
    const { kept } = await streams(nodes, { in: [[['k', { n: 1 }]], [], []] });
    expect(kept).toEqual(Array(3).fill([['k', { n: 1 }]]));
  });

  it("does not disturb a window's panes from within it", async () => {
    const node = { type: 'reduceByWindow', length: '2s', fn: '(a, b) => { a.push(...b); return a; }' };
    expect(await ordered(node, [[['a']], [['b']], [['c']], []])).toEqual([
      [['a']],
      [['a', 'b']],
      [['b', 'c']],
      [['c']],
    ]);
  });

  it('does not disturb the other rows of a join', async () => {
    const nodes = [
      { id: 'a', type: 'queue' },
      { id: 'b', type: 'queue' },
      { id: 'join', type: 'join', inputs: ['a', 'b'] },
      { id: 'add', type: 'mapValues', inputs: ['join'], fn: '([left, n]) => (left.n += n)' },
    ];
    const { add } = await streams(nodes, {
      a: [[['k', { n: 0 }]]],
      b: [
        [
          ['k', 1],
          ['k', 2],
        ],
      ],
    });
    expect(sorted(add[0])).toEqual([
      ['k', 1],
      ['k', 2],
    ]);
  });
});

it('computes a stream with two readers once', async () => {
  const nodes = [
    { id: 'in', type: 'queue' },
    { id: 'numbered', type: 'map', inputs: ['in'], fn: '() => ++calls' },
    { id: 'window', type: 'window', inputs: ['numbered'], length: '2s' },
    { id: 'both', type: 'union', inputs: ['numbered', 'window'] },
  ];
  const { both } = await streams(nodes, { in: [['x', 'y'], ['z']] }, { master: 'local', setup: 'let calls = 0;' });
  expect(both.map(sorted)).toEqual([
    [1, 1, 2, 2],
    [1, 2, 3, 3],
  ]);
});
