import { mkdirSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compareRecords } from '../../src/main/modes/replay/difference.ts';
import { testBroker } from '../support/broker.ts';
import { chain, planOf } from '../support/pipelines.ts';
import { testServer } from '../support/sockets.ts';
import { CLEAN, changesOf, totals, workshop } from './support.ts';

const LINES = [['a b a'], ['A c'], ['a'], ['B b']];
const LOWER = 'line => line.toLowerCase().split(" ")';

test('records differ by value and in any order, pairs by their keys', () => {
  const counts = (before, after) => {
    const { added, removed, changed } = compareRecords(before, after);
    return [added, removed, changed];
  };
  expect(counts([{ a: 1, b: 2 }, 0.1 + 0.2], [0.3, { b: 2, a: 1 }])).toEqual([0, 0, 0]);
  expect(counts(['a', 'a', 'b'], ['a'])).toEqual([0, 2, 0]);
  expect(
    counts(
      [
        ['a', 1],
        ['b', 1],
      ],
      [
        ['a', 2],
        ['c', 1],
      ],
    ),
  ).toEqual([1, 1, 1]);
  expect(compareRecords([1, 1], ['1', '1']).rows).toEqual([
    { change: 'changed', recorded: '1', edited: '"1"', times: 2 },
  ]);
});

test('replays across a restart, a rollback and a fresh start, and shows what an edit changes', async () => {
  const weir = workshop();
  await weir.record(totals(LINES), 2);
  await weir.record(totals(LINES, { master: 'local[1]' }), 2, { manualClock: { from: 60_000 } });
  (await weir.services.get('checkpoints')).rollBack('test', 2000);
  await weir.record(totals(LINES), 1);
  await weir.record(totals(LINES), 1, { fresh: true });
  expect(await weir.replay(totals(LINES))).toMatchObject({ ...CLEAN, batches: 6 });

  const { status, steps } = await weir.replay(totals(LINES, { words: LOWER }));
  expect(status).toBe(1);
  expect(steps.map((step) => [step.batchId, changesOf(step, 'totals')])).toEqual([
    [1000, []],
    [2000, ['changed a 2 3', 'removed A 1']],
    [61_000, ['changed a 3 4', 'removed A 1']],
    [62_000, ['changed a 3 4', 'changed b 2 3', 'removed A 1', 'removed B 1']],
    [63_000, ['changed a 2 3', 'removed A 1']],
    [64_000, []],
  ]);

  // The range starts from the recorded state, in which "A" has its own total.
  const { stdout } = await weir.run('replay test.weir.json --from 62000 --to 62000');
  expect(stdout).toContain('  words: 1 changed, 0 added, 0 removed\n    ~ B -> b\n');
  expect(stdout).toContain('  totals: 1 changed, 0 added, 1 removed\n    ~ (b,2) -> (b,3)\n    - (B,1)\n');
  expect(stdout).toMatch(/\n1 batch replayed, 1 differs\n$/);
  expect(await weir.run('replay test.weir.json --from 70000')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Use ids from 1000 to 64000'),
  });
});

test('socket input replays after the socket is gone, whatever its size, and so does a batch that failed', async () => {
  const weir = workshop();
  const server = await testServer();
  const reading = (fn) => ({
    keepInputMiB: 0,
    nodes: chain({ type: 'socket', port: server.port }, { id: 'parse', type: 'map', fn }, { type: 'print' }),
  });
  const strict = reading('line => JSON.parse(line)');
  const pipeline = await weir.start(strict);
  await (await server.nextClient()).send('oops\n1\n2\n');
  let batch = await pipeline.nextBatch();
  while (batch.status !== 'FAILED') batch = await pipeline.nextBatch();
  await pipeline.run.skip();
  await pipeline.stop();
  await server.close();

  expect(await weir.replay(strict)).toMatchObject(CLEAN);
  const { status, steps } = await weir.replay(reading('line => Number(line) || 0'));
  expect(status).toBe(1);
  expect(steps).toMatchObject([{ batchId: batch.batchId, differs: true, recordedFailure: { node: 'parse' } }]);
  expect(changesOf(steps[0], 'parse')).toEqual(['added 0', 'added 1', 'added 2']);
});

test('Kafka input replays after its broker is gone', async () => {
  const weir = workshop();
  const broker = await testBroker();
  await weir.run(`kafka-console-producer --bootstrap-server ${broker.address} --topic notes`, { input: ['a', 'b'] });
  const reading = (fn) => ({
    nodes: chain(
      { type: 'kafka', brokers: broker.address, topics: 'notes', startAt: 'earliest' },
      { type: 'map', fn },
      { type: 'print' },
    ),
  });
  await weir.record(reading('r => r.value'), 1);
  await broker.stop();

  expect(await weir.replay(reading('r => r.value'))).toMatchObject({ ...CLEAN, batches: 1 });
  const { steps } = await weir.replay(reading('r => r.value + r.offset'));
  expect(changesOf(steps[0], 'map')).toEqual(['changed a a0', 'changed b b1']);
});

test('an applied edit is replayed by the version that ran each batch, and windows fire across a gap', async () => {
  const weir = workshop();
  const windowed = (fn) => ({
    nodes: chain(
      { type: 'queue', batches: [[1], [2], [3], [4], [5]] },
      { type: 'map', fn },
      { type: 'reduceByWindow', length: '4s', slide: '2s', fn: '(a, b) => a + b' },
      { type: 'print' },
    ),
  });
  const pipeline = await weir.start(windowed('n => n'));
  await pipeline.nextBatch();
  await pipeline.run.apply(planOf(windowed('n => n * 10')));
  await pipeline.nextBatch();
  await pipeline.nextBatch();
  await pipeline.stop();
  await weir.record(windowed('n => n * 10'), 1, { manualClock: { from: 100_000 } });

  expect(await weir.run('replay test')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/no difference/),
    stderr: '',
  });
  expect(await weir.replay(windowed('n => n * 10'), '--from', '2000')).toMatchObject(CLEAN);
  const { steps } = await weir.replay(windowed('n => n * 10'), '--to', '4000');
  expect([steps[1], steps[3]].map((step) => changesOf(step, 'reduceByWindow'))).toEqual([
    ['changed 21 30'],
    ['changed 51 60'],
  ]);
});

test('large input is read again while its file lasts, and is then named as missing', async () => {
  const weir = workshop();
  mkdirSync(join(weir.home, 'in'));
  const reading = {
    nodes: chain(
      { type: 'files', path: 'in', existing: true, maxFilesPerBatch: 1 },
      { type: 'count' },
      { type: 'print' },
    ),
  };
  const place = (name, text) => {
    writeFileSync(join(weir.home, 'in', name), text);
    utimesSync(join(weir.home, 'in', name), 1000, 1000);
  };
  place('a-small.txt', 'one\ntwo\n');
  place('b-large.txt', `${'x'.repeat(99)}\n`.repeat(15_000));
  await weir.record(reading, 2);
  expect(await weir.replay(reading)).toMatchObject(CLEAN);

  rmSync(join(weir.home, 'in'), { recursive: true });
  const { status, missing, differing, steps } = await weir.replay(reading);
  expect([status, differing]).toEqual([1, 0]);
  expect(missing).toMatchObject([
    { count: 1, reason: expect.stringMatching(/"files" \(.*b-large\.txt.*keepInputMiB/) },
  ]);
  expect(steps.some(({ streams }) => streams[0].recorded === 2)).toBe(true);
});

test('a lookup is replayed with the data of its day, until retention drops that', async () => {
  const weir = workshop();
  const joining = (top = {}) => ({
    ...top,
    nodes: chain(
      { type: 'queue', batches: [['k'], ['k'], ['k']] },
      { type: 'lookup', path: 'names.csv', key: 'id' },
      { type: 'print' },
    ),
  });
  const table = join(weir.home, 'names.csv');
  writeFileSync(table, 'id,name\nk,first\n');
  await weir.record(joining(), 1);
  writeFileSync(table, 'id,name\nk,the second\n');
  await weir.record(joining(), 1);
  rmSync(table);
  const report = await weir.replay(joining());
  expect(report).toMatchObject(CLEAN);
  expect(report.steps.map(({ streams }) => JSON.parse(streams[1].rows[0].edited).name)).toEqual([
    'first',
    'the second',
  ]);

  await weir.record(joining({ keepFor: '1s' }), 1);
  expect(await weir.replay(joining(), '--from', '1')).toMatchObject({
    status: 1,
    batches: 2,
    missing: [{ from: 1000, to: 1000, reason: expect.stringContaining('retention') }],
  });
  const { stdout } = await weir.run(['history', 'test', '--csv', '--sql', 'SELECT count(*) AS n FROM side_versions']);
  expect(stdout).toBe('n\n1\n');
});

test('warns when the recorded version no longer gives what it gave', async () => {
  const weir = workshop();
  const lucky = {
    nodes: chain(
      { type: 'queue', batches: [[1]] },
      { id: 'luck', type: 'map', fn: '() => Math.random()' },
      { type: 'print' },
    ),
  };
  await weir.record(lucky, 1);
  const { warnings } = await weir.replay(lucky);
  expect(warnings).toEqual([expect.stringMatching(/^In batch 1000 the recorded version's "luck" no longer gives 0\./)]);
});

test('outputs are muted unless asked, and a batch becomes a test that passes', async () => {
  const weir = workshop();
  await weir.record(totals(LINES), 2);
  const edited = totals(LINES, { words: LOWER });
  edited.nodes.push({ id: 'saved', type: 'toFiles', inputs: ['totals'], prefix: 'out/part' });
  await weir.replay(edited);
  expect(readdirSync(weir.home)).not.toContain('out');

  const sent = await weir.run('replay test.weir.json --send --from 2000');
  expect(sent).toMatchObject({ status: 0, stdout: expect.stringContaining('(a,3)') });
  const folder = join(weir.home, 'out', 'part-2000');
  const lines = readdirSync(folder).flatMap((name) => readFileSync(join(folder, name), 'utf8').split('\n'));
  expect(lines.filter(Boolean).sort()).toEqual(['(a,3)', '(b,1)', '(c,1)']);
  expect((await weir.services.get('history')).runs('test')).toMatchObject([{ batches: 2 }]);

  const made = JSON.parse((await weir.run('replay test.weir.json --as-test 2000')).stdout);
  expect(made.given).toEqual({ lines: [['A c']] });
  expect((await weir.run(['test', weir.file({ ...edited, tests: [made] })])).status).toBe(0);
  expect(
    (await weir.run(['test', weir.file({ ...totals(LINES), tests: [{ ...made, expect: { out: made.expect.out } }] })]))
      .status,
  ).toBe(1);
});

test('a longer window is refilled from history, and never while it runs', async () => {
  const weir = workshop();
  const summing = (length) => ({
    nodes: chain(
      { type: 'queue', batches: [[1], [10], [100], [1000], [10_000]] },
      { id: 'sum', type: 'reduceByWindow', length, fn: '(a, b) => a + b' },
      { type: 'print' },
    ),
  });
  await weir.record(summing('1s'), 4);
  expect((await weir.run(['refill', weir.file(summing('1s'))])).stderr).toContain('changes no window');
  expect((await weir.run(['refill', weir.file(summing('4s'))])).stderr).toContain('Refilled "sum" from 4 batches');
  const pipeline = await weir.start(summing('4s'));
  expect(await pipeline.nextRecords('sum')).toEqual(['11110']);
  expect((await weir.run('refill test.weir.json sum')).stderr).toContain('is running. Stop it first.');
  expect(await weir.replay(summing('4s'), '--from', '5000')).toMatchObject(CLEAN);
});
