import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { backend } from '../support/backend.ts';
import { tempFolder } from '../support/folders.ts';

function writePipeline(path, fn = 'n => n * 2') {
  const nodes = [
    { id: 'in', type: 'queue', batches: [[1, 2]] },
    { id: 'twice', type: 'map', inputs: ['in'], fn },
    { id: 'out', type: 'print', inputs: ['twice'] },
  ];
  writeFileSync(path, JSON.stringify({ format: 1, name: 'twice', batchInterval: '50ms', master: 'local', nodes }));
  return path;
}
const newPipeline = (fn?: string) => writePipeline(join(tempFolder(), 'twice.weir.json'), fn);

const firstLine = (path) => JSON.parse(readFileSync(path, 'utf8')).nodes[0].batches[0][0];

async function startTrusted(weir, path) {
  await weir.call('pipelines.open', { path });
  await weir.call('pipelines.trust', { path });
  return weir.call('runs.start', { path });
}

test('answers the calls of the contract with checked arguments, and nothing else', async () => {
  const { call, home } = backend();
  expect(await call('app.info')).toMatchObject({
    home,
    initialPath: expect.stringMatching(/kafka-relay\.weir\.json$/),
  });
  expect(await call('catalog.list')).toContainEqual(expect.objectContaining({ type: 'map' }));
  expect(await call('paths.choose', { kind: 'file', title: 'Open' })).toBe('/chosen.weir.json');
  expect(await call('broker.status')).toBeNull();
  expect(await call('history.batch', { name: 'none', batchId: 1 })).toBeNull();
  for (const name of ['close', 'constructor', '__proto__', 7])
    await expect(call(name)).rejects.toThrow('has no call named');
  await expect(call('pipelines.open', { path: 3 })).rejects.toThrow(
    /^pipelines\.open was called with a bad argument\. path: /,
  );
  await expect(call('runs.list', null)).rejects.toThrow('bad argument');
  await expect(call('runs.pause', { name: 'none' })).rejects.toThrow('"none" is not running');
});

test('starts calls in the order in which they were sent, though an earlier one must wait for its services', async () => {
  const weir = backend();
  await startTrusted(weir, newPipeline());
  await weir.next('run.batches');
  await weir.call('runs.stop', { name: 'twice' });
  await weir.next('run.changed', ({ phase }) => phase === 'stopped');

  // Only the first of these needs the replay service, which is not loaded yet.
  const calls = [
    weir.call('replay.compare', { name: 'twice', range: {} }),
    weir.call('history.cancel', { kind: 'replay' }),
  ];
  expect(await Promise.all(calls)).toEqual([null, null]);
});

test('hears a run from its start, when a console is the first to ask for anything', async () => {
  const weir = backend();
  await weir.call('consoles.run', { id: 'one', line: `run ${JSON.stringify(newPipeline())} --batches 2` });
  expect(await weir.next('console.exited')).toMatchObject({ status: 0 });
  expect(await weir.next('run.changed')).toMatchObject({ name: 'twice', phase: 'starting' });
  expect(await weir.call('monitor.metrics')).toContain('weir_batches_total{pipeline="twice",status="completed"} 2\n');
});

describe('pipeline files', () => {
  test('run only once their very content is trusted, which a restart remembers', async () => {
    const path = newPipeline();
    const first = backend();
    await expect(first.call('pipelines.trust', { path })).rejects.toThrow('not the file that was shown');
    expect(await first.call('pipelines.open', { path })).toMatchObject({ trusted: false, problems: [] });
    await expect(first.call('runs.start', { path })).rejects.toThrow('you have not trusted');
    expect((await first.call('pipelines.trust', { path })).trusted).toBe(true);
    await first.router.close();

    const second = backend({ home: first.home });
    expect((await second.call('app.info')).initialPath).toBe(path);
    expect(await second.call('pipelines.recent')).toEqual([{ name: 'twice', path }]);
    expect((await second.call('pipelines.open', { path })).trusted).toBe(true);
    writePipeline(path, 'n => n * 3');
    await expect(second.call('runs.start', { path })).rejects.toThrow('you have not trusted');
  });

  test('are watched through an edit, a replacement, a removal and a return', async () => {
    const path = newPipeline();
    const { call, next } = backend();
    const nextFunction = async () => (await next('pipeline.changed', ({ document }) => document)).document.nodes[1].fn;
    await call('pipelines.open', { path });
    writePipeline(path, 'n => 1');
    expect(await nextFunction()).toBe('n => 1');
    renameSync(writePipeline(`${path}.new`, 'n => 22'), path);
    expect(await nextFunction()).toBe('n => 22');
    rmSync(path);
    await next('pipeline.changed', ({ problems }) => problems[0]?.message === 'there is no such file.');
    expect(await call('pipelines.recent')).toEqual([]);
    writePipeline(path, 'n => 333');
    expect(await nextFunction()).toBe('n => 333');
  });

  test('open with their problems, even when the preferences are damaged, and do not run', async () => {
    const path = newPipeline('n =>');
    const { call, home } = backend({ file: path });
    writeFileSync(join(home, 'preferences.json'), '{ "recent": [');
    expect((await call('app.info')).initialPath).toBe(path);
    expect((await call('pipelines.open', { path })).problems).toMatchObject([{ node: 'twice' }]);
    await call('pipelines.trust', { path });
    await expect(call('runs.start', { path })).rejects.toThrow(/^twice\.weir\.json: node "twice": /);
    const missing = await call('pipelines.open', { path: join(home, 'no', 'such.weir.json') });
    expect(missing).toMatchObject({ trusted: false, problems: [{ message: 'there is no such file.' }] });
  });

  test('that are bundled examples come trusted and prepared', async () => {
    const { call } = backend();
    const [{ path }] = await call('examples.list');
    expect(await call('pipelines.open', { path })).toMatchObject({
      trusted: true,
      problems: [],
      example: { name: 'kafka-relay' },
    });
    expect(await call('topics.list')).toMatchObject([
      { name: 'topic1', partitions: 2 },
      { name: 'topic2', partitions: 2 },
    ]);
  });

  test("that are an example's working copy lose their trust when something else changes them", async () => {
    const { call, home, next } = backend();
    const { path } = (await call('examples.list')).find((example) => example.path.startsWith(home));
    const { text, trusted } = await call('pipelines.open', { path });
    expect(trusted).toBe(true);
    writeFileSync(path, text.replace('=>', '=> 0 ||'));
    expect(await next('pipeline.changed', (changed) => changed.text?.includes('0 ||'))).toMatchObject({
      trusted: false,
    });
    await expect(call('runs.start', { path })).rejects.toThrow('code that you have not trusted');
  });
});

describe('a run', () => {
  test('is seen by every page, and ends gracefully when Weir closes', async () => {
    const weir = backend();
    const other = weir.page();
    const { runId } = await startTrusted(weir, newPipeline());
    const { latestWithData } = await other.next('run.batches', (data) => data.latestWithData);
    await other.next('run.output', ({ items }) => items.some(({ text }) => text.includes('2\n4\n')));
    expect(await weir.call('history.batch', { name: 'twice', batchId: latestWithData.batchId })).toMatchObject({
      inputSize: 2,
    });
    await weir.router.close();
    const runs = await backend({ home: weir.home }).call('history.runs', { name: 'twice' });
    expect(runs).toMatchObject([{ runId, records: 2, endedAt: expect.any(Number) }]);
  });

  test('of an example that reads only queues has its input each time', async () => {
    const { call, next } = backend();
    const { path, name } = (await call('examples.list')).find((example) => example.name === 'word-count');
    for (const _time of [1, 2]) {
      const { runId } = await call('runs.start', { path });
      const { batches } = await next('run.batches', ({ latest }) => latest.runId === runId);
      await call('runs.stop', { name });
      await next('run.changed', ({ phase }) => phase === 'stopped');
      expect(
        (await call('history.batch', { name, batchId: batches[0].batchId })).detail.nodes.lines.samples[0].text,
      ).toBe(firstLine(path));
    }
  });

  test('pauses when a batch fails', async () => {
    const weir = backend();
    await startTrusted(weir, newPipeline('n => n.missing.field'));
    expect(await weir.next('run.changed', ({ phase }) => phase === 'paused')).toMatchObject({
      failure: { node: 'twice' },
    });
  });

  test('that hangs leaves the backend answering, and ends at the second Stop', async () => {
    const weir = backend();
    const mark = join(weir.home, 'hanging');
    const leaveMark = `process.getBuiltinModule('fs').writeFileSync(${JSON.stringify(mark)}, '')`;
    await startTrusted(weir, newPipeline(`n => { ${leaveMark}; for (;;); }`));
    await expect.poll(() => existsSync(mark), { timeout: 50_000 }).toBe(true);
    await weir.call('runs.stop', { name: 'twice' });
    await weir.call('runs.stop', { name: 'twice' });
    await weir.next('run.changed', ({ phase }) => phase === 'stopped');
    expect(await weir.call('runs.list')).toEqual([]);
  });
});

describe('consoles', () => {
  test("run Weir's commands, each page its own", async () => {
    const left = backend();
    const right = left.page();
    await left.call('consoles.run', { id: 'a', line: 'kafka-topics --create --topic notes' });
    expect(await left.next('console.exited')).toEqual({ id: 'a', status: 0 });
    await right.call('consoles.run', { id: 'a', line: 'bin/kafka-console-consumer.sh --topic notes' });
    await right.next('console.listening');
    await expect(right.call('consoles.run', { id: 'a', line: 'help' })).rejects.toThrow('is running a command');
    await left.call('consoles.run', { id: 'a', line: 'kafka-console-producer --topic notes' });
    await left.next('console.prompted');
    await left.call('consoles.input', { id: 'a', lines: ['你好\x1b[2J'] });
    await left.call('consoles.endInput', { id: 'a' });
    expect((await left.next('console.exited')).status).toBe(0);
    expect((await right.next('console.output', ({ stream }) => stream === 'out')).text).toBe('你好\\x1b[2J\n');
    await right.call('consoles.interrupt', { id: 'a' });
    await right.next('console.exited');
    expect(JSON.stringify(left.events)).not.toContain('你好');
    expect(await left.call('consoles.complete', { line: 'kafka-to' })).toEqual(['kafka-topics']);
  });

  test("start in the open pipeline's folder, and end when their page goes", async () => {
    const weir = backend();
    const page = weir.page();
    await page.call('pipelines.open', { path: newPipeline() });
    await page.call('consoles.run', { id: 'a', line: 'run twice.weir.json' });
    await page.next('console.output', ({ text }) => text.includes('Time: '));
    page.close();
    await weir.next('run.changed', ({ phase }) => phase === 'stopped');
  });
});
