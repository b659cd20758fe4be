import fc from 'fast-check';

const SUM = '(a, b) => a + b';
const INVERSE = { fn: SUM, inverse: '(a, b) => a - b' };
const SORT = { type: 'mapValues', fn: 'values => [...values].sort((a, b) => a - b)' };
const SIZE = { type: 'mapValues', fn: 'values => values.reduce((a, b) => a + b, values.length)' };
const BOTH = { type: 'mapValues', fn: '([a, b]) => (a ?? 100) + (b ?? 200)' };

/** From one kind of record to another. `other` is a second input of the first kind. */
const STEPS = [
  ['number', 'number', { type: 'map', fn: 'n => (n * 2 + 1) % 50' }],
  ['number', 'number', { type: 'filter', fn: 'n => n < 9' }],
  ['number', 'number', { type: 'flatMap', fn: 'n => (n % 2 ? [n, n + 1] : [])' }],
  ['number', 'number', { type: 'mapPartitions', fn: 'records => records.map(n => n + 1)' }],
  ['number', 'number', { type: 'transform', fn: 'records => records.sort((a, b) => b - a).slice(0, 3)' }],
  ['number', 'number', { type: 'reduce', fn: '(a, b) => Math.max(a, b)' }],
  ['number', 'number', { type: 'count' }],
  ['number', 'number', { type: 'union', other: true }],
  ['number', 'number', { type: 'window', windowed: true }],
  ['number', 'number', { type: 'countByWindow', windowed: true }],
  ['number', 'number', { type: 'reduceByWindow', windowed: true, fn: SUM }],
  ['number', 'number', { type: 'reduceByWindow', windowed: true, ...INVERSE }],
  ['number', 'pair', { type: 'map', fn: 'n => [n % 3, n]' }],
  ['number', 'pair', { type: 'map', fn: "n => [['__proto__', '1', 1, '01', '', [1, 'a'], '数据'][n % 7], n % 4]" }],
  ['number', 'pair', { type: 'countByValue' }],
  ['number', 'pair', { type: 'countByValueAndWindow', windowed: true }],
  ['pair', 'number', { type: 'map', fn: 'pair => pair.pop() % 40' }],
  ['pair', 'pair', { type: 'map', fn: 'pair => { pair[1] += 1; return pair; }' }],
  ['pair', 'pair', { type: 'flatMapValues', fn: 'n => (n % 2 ? [n, n + 1] : [])' }],
  ['pair', 'pair', { type: 'repartition', partitions: 3 }],
  ['pair', 'pair', { type: 'window', windowed: true }],
  ['pair', 'pair', { type: 'union', other: true }],
  ['pair', 'pair', { type: 'reduceByKey', fn: SUM }],
  ['pair', 'pair', { type: 'groupByKey' }, SORT, SIZE],
  ['pair', 'pair', { type: 'groupByKeyAndWindow', windowed: true }, SORT, SIZE],
  [
    'pair',
    'pair',
    {
      type: 'combineByKey',
      create: 'n => [n, 1]',
      add: '([s, c], n) => [s + n, c + 1]',
      merge: '(a, b) => [a[0] + b[0], a[1] + b[1]]',
    },
    BOTH,
  ],
  ['pair', 'pair', { type: 'reduceByKeyAndWindow', windowed: true, fn: SUM }],
  ['pair', 'pair', { type: 'reduceByKeyAndWindow', windowed: true, ...INVERSE }],
  ['pair', 'pair', { type: 'reduceByKeyAndWindow', windowed: true, ...INVERSE, filter: '([, n]) => n !== 0' }],
  [
    'pair',
    'pair',
    { type: 'updateStateByKey', fn: '(values, streak = 0) => (values.length ? streak + 1 : undefined)' },
  ],
  ['pair', 'pair', { type: 'updateStateByKey', fn: '(values, total = 0) => values.reduce((a, b) => a + b, total)' }],
  [
    'pair',
    'pair',
    { type: 'mapWithState', emit: 'snapshots', fn: '(k, n, s) => s.update((s.exists() ? s.get() : 0) + n)' },
  ],
  ...['join', 'leftOuterJoin', 'rightOuterJoin', 'fullOuterJoin'].map((type) => [
    'pair',
    'pair',
    { type, other: true },
    BOTH,
  ]),
  ['pair', 'pair', { type: 'cogroup', other: true }, { type: 'mapValues', fn: '([a, b]) => a.length * 10 + b.length' }],
];

function build(choices) {
  const nodes = ['a', 'b'].map((id) => ({ id, type: 'queue' }));
  const streams = nodes.map(({ id }) => ({ id, kind: 'number', slide: 1 }));
  for (const { from, step, second, length, slide } of choices) {
    const input = streams.at(-1 - (from % streams.length));
    const fitting = STEPS.filter(([kind]) => kind === input.kind);
    const [, kind, { other, windowed, ...first }, ...rest] = fitting[step % fitting.length];
    const peers = streams.filter((stream) => stream.kind === input.kind && stream.slide === input.slide);
    const window = windowed && { length: `${length * input.slide}s`, slide: `${slide * input.slide}s` };
    let inputs = other ? [input.id, peers[second % peers.length].id] : [input.id];
    for (const node of [{ ...first, ...window }, ...rest]) {
      nodes.push({ id: `n${nodes.length}`, inputs, ...node });
      inputs = [nodes.at(-1).id];
    }
    streams.push({ id: inputs[0], kind, slide: input.slide * (windowed ? slide : 1) });
  }
  return nodes;
}

const index = fc.noBias(fc.nat(9999));
const choice = fc.record({
  from: fc.constantFrom(0, 0, 0, 1, 2),
  step: index,
  second: index,
  length: fc.integer({ min: 1, max: 3 }),
  slide: fc.constantFrom(1, 1, 1, 2, 3),
});
const batches = fc.array(fc.array(fc.nat(20), { maxLength: 4 }), { minLength: 9, maxLength: 9 });

/** Graphs with branches, diamonds, self-joins and functions that change their input, and records for their two queues. */
export const randomPipeline = fc.record({
  nodes: fc.array(choice, { minLength: 3, maxLength: 6 }).map(build),
  given: fc.record({ a: batches, b: batches }, { noNullPrototype: true }),
});
