import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { backend } from '../support/backend.ts';
import { chain } from '../support/pipelines.ts';

/** A new pipeline, and calls on it with the nodes of the moment. */
async function studio() {
  const weir = backend();
  const path = await weir.call('pipelines.create');
  await weir.call('pipelines.open', { path });
  const shown = (nodes, more = {}) => ({
    path,
    text: JSON.stringify({ format: 1, name: 'draft', batchInterval: '100ms', master: 'local[2]', nodes, ...more }),
  });
  async function preview(nodes, samples = [], more = {}) {
    const result = await weir.call('preview.run', { ...shown(nodes, more), samples });
    const streams = Object.fromEntries(result.streams);
    const texts = (name) =>
      streams[name]?.batches.map((batch) => batch?.records.map(({ text }) => text).sort() ?? null);
    return { ...result, streams, texts };
  }
  return { ...weir, folder: dirname(path), shown, preview };
}

const lines = (text, json = false) => [['in', { kind: 'lines', text, json }]];
const socket = { id: 'in', type: 'socket' };

test('a draft previews all that can run, writes nothing, and outlasts an endless loop', async () => {
  const { preview, call, shown, folder } = await studio();
  const words = chain(socket, { id: 'words', type: 'splitWords' });
  const after = (id, type, settings = {}, input = 'words') => ({ id, type, inputs: [input], ...settings });
  const { texts, errors, log } = await preview(
    [
      ...words,
      after('recent', 'countByValueAndWindow', { length: '300ms', slide: '300ms' }),
      after('typo', 'map', { fn: 'word =>' }),
      after('beyond', 'count', {}, 'typo'),
      after('picky', 'map', {
        fn: "word => { console.log(word); if (word === 'b') throw new Error('no b'); return word }",
      }),
      after('files', 'toFiles', { prefix: 'out/part' }, 'picky'),
      { id: 'loose', type: 'count' },
    ],
    lines('a b\n\na'),
  );
  expect(texts('words')).toEqual([['a', 'b'], ['a'], []]);
  expect(texts('recent')).toEqual([null, null, ['(a,2)', '(b,1)']]);
  expect([texts('typo'), texts('beyond'), texts('loose')]).toEqual([undefined, undefined, undefined]);
  expect(texts('files')).toEqual([['a'], ['a'], []]);
  expect(errors).toMatchObject([{ node: 'picky', message: 'no b', record: '"b"', fatal: true }]);
  expect(log).toBe('a\nb\na\n');
  expect(readdirSync(folder)).toEqual(['untitled-1.weir.json']);

  const looping = [...words, after('spin', 'map', { fn: 'word => { for (;;); }' })];
  const stuck = await preview(looping, lines('a'), { stallTimeout: '600ms' });
  expect(stuck.errors).toMatchObject([{ node: 'spin', message: expect.stringContaining('endless loop') }]);
  expect(stuck.texts('words')).toEqual([['a']]);

  const inSetup = { setup: 'for (;;);', stallTimeout: '1h' };
  const overtaken = call('preview.run', {
    ...shown([{ id: 'in', type: 'generator', fn: 'n => n' }], inSetup),
    samples: [],
  });
  await call('app.info');
  const own = await preview([
    { id: 'in', type: 'queue', batches: [[{ user: { name: null } }, { user: { name: 'x' } }]] },
  ]);
  expect(await overtaken).toBeNull();
  expect(own.streams.in.fields).toEqual([
    { path: ['user'], type: 'object' },
    { path: ['user', 'name'], type: 'string' },
  ]);
  expect((await preview(words, lines('{', true))).errors).toMatchObject([
    { node: 'in', message: expect.stringContaining('not JSON') },
  ]);
});

test('a peek reads a topic and a folder, and leaves no trace', async () => {
  const { preview, call, shown, folder, next, events } = await studio();
  await call('consoles.run', { id: 'a', line: 'kafka-console-producer --topic notes' });
  await next('console.prompted');
  await call('consoles.input', { id: 'a', lines: ['{"n":1}', '{"n":2}'] });
  await call('consoles.endInput', { id: 'a' });
  await next('console.exited');
  async function peeked(source, fn) {
    const nodes = chain({ id: 'in', ...source }, { id: 'pick', type: 'map', fn });
    const { id } = await call('preview.take', { ...shown(nodes), source: 'in', from: 'peek' });
    return (await preview(nodes, [['in', { kind: 'taken', id }]])).texts('pick');
  }
  const cluster = { topics: ['notes', 'missing'], groupId: 'readers', partitions: 2, valueFormat: 'json' };
  expect(await peeked({ type: 'kafka', ...cluster }, 'r => r.value.n')).toEqual([['1', '2']]);
  expect(await peeked({ type: 'kafkaReceiver', ...cluster }, 'r => r[1].n')).toEqual([['1', '2']]);
  expect((await call('topics.list')).map(({ name }) => name)).toEqual(['notes']);
  await call('consoles.run', { id: 'a', line: 'kafka-consumer-groups --list' });
  expect((await next('console.exited')).status).toBe(0);
  expect(JSON.stringify(events)).not.toContain('readers');
  const pasted = chain(
    { id: 'in', type: 'kafka', ...cluster },
    { id: 'pick', type: 'map', fn: 'r => r.offset + r.value.n' },
  );
  expect((await preview(pasted, lines('{"n":5}\n{"n":5}'))).texts('pick')).toEqual([['5', '6']]);

  mkdirSync(join(folder, 'input'));
  writeFileSync(join(folder, 'input', 'a.csv'), 'city,n\nParis,1\nLima,2\n');
  expect(await peeked({ type: 'files', path: 'input', format: 'csv' }, 'row => row.city')).toEqual([['Lima', 'Paris']]);
  await expect(peeked({ type: 'socket', port: 1, listen: true }, 'r => r')).rejects.toThrow(
    'without taking its records away',
  );
});

test('recent batches become a test, which passes, and then says what an edit changed', async () => {
  const { call, shown, next } = await studio();
  const counting = (fn) =>
    chain(
      { id: 'in', type: 'queue', batches: [['a', 'b'], ['a']] },
      { id: 'pairs', type: 'map', fn },
      { id: 'out', type: 'print' },
    );
  const draft = shown(counting('word => [word, 1]'));
  await call('runs.start', draft);
  await next('run.output', ({ items }) => items.some(({ text }) => /-\n\(a,1\)\n\n/.test(text)));
  await call('runs.stop', { name: 'draft' });
  await next('run.changed', ({ phase }) => phase === 'stopped');
  const { id, records } = await call('preview.take', { ...draft, source: 'in', from: 'recent' });
  expect(records).toBe(3);
  const samples = [['in', { kind: 'taken', id }]];
  const recorded = await call('preview.asTest', { ...draft, samples, node: 'pairs' });
  const pairs = [
    [
      ['a', 1],
      ['b', 1],
    ],
    [['a', 1]],
  ];
  expect(recorded).toEqual({ given: { in: [['a', 'b'], ['a']] }, expect: { pairs, out: pairs } });

  const tests = [{ name: 'pairs', given: recorded.given, expect: { pairs } }];
  expect(await call('tests.run', shown(counting('word => [word, 1]'), { tests }))).toEqual([
    { name: 'pairs', differences: [] },
  ]);
  const [{ differences }] = await call('tests.run', shown(counting("word => [word, word === 'b' ? 2 : 1]"), { tests }));
  expect(differences).toEqual(['"pairs", batch 1 (100ms):', '  - missing    ["b",1]', '  + unexpected ["b",2]']);
  await expect(
    call('preview.asTest', { ...shown(counting('word => word.a.b')), samples, node: 'pairs' }),
  ).rejects.toThrow('would fail');
});

test('a large pipeline shows fewer records of each node, and still counts them all', async () => {
  const { preview } = await studio();
  const shown = async (count) => {
    const maps = Array.from({ length: count - 1 }, (_, at) => ({ id: `n${at}`, type: 'map', fn: 'line => line' }));
    const [{ total, records }] = (await preview(chain(socket, ...maps), lines('a\n'.repeat(100)))).streams.n0.batches;
    return [records.length, total];
  };
  expect([await shown(2), await shown(200)]).toEqual([
    [60, 100],
    [12, 100],
  ]);
});

test('a preview warns of a field that no record has', async () => {
  const { preview } = await studio();
  const nodes = (field) => chain(socket, { type: 'parseJson' }, { id: 'big', type: 'where', field, value: 1 });
  const sample = lines('{"id":1}\n\n{"amount":1}');
  expect((await preview(nodes('amout'), sample)).warnings).toMatchObject([
    { node: 'big', setting: 'field', suggestion: 'Did you mean "amount"?' },
  ]);
  expect((await preview(nodes('amount'), sample)).warnings).toEqual([]);
});
