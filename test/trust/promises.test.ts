import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, onTestFinished, test, vi } from 'vitest';
import { catalog } from '../../src/main/catalog/index.ts';
import { FIRST_LINE } from '../../src/main/services/history/archive/magic.ts';
import { workshop } from '../replay/support.ts';
import { backend } from '../support/backend.ts';
import { commandLine } from '../support/commands.ts';
import { tempFolder } from '../support/folders.ts';
import { chain } from '../support/pipelines.ts';

test('no way of opening, checking or browsing a pipeline runs its code, and every other way asks first', async () => {
  const folder = tempFolder();
  const [path, mark] = ['theirs.weir.json', 'ran'].map((name) => join(folder, name));
  const run = `require('node:fs').writeFileSync(${JSON.stringify(mark)}, '')`;
  writeFileSync(join(folder, 'helper.cjs'), run);
  const text = JSON.stringify({
    format: 1,
    name: 'theirs',
    batchInterval: '1s',
    setup: `import './helper.cjs'; ${run};`,
    nodes: chain(
      { id: 'in', type: 'receiver', class: `class extends Receiver { static { ${run} } onStart() {} }` },
      { id: 'same', type: 'map', fn: `(() => { ${run}; return r => r })()` },
      { id: 'out', type: 'toSqlite', path: 'out.db', table: 'out' },
    ),
    tests: [{ name: 'passes', given: { in: [[1]] }, expect: { same: [[1]] } }],
  });
  writeFileSync(path, text);

  const shell = workshop({ cwd: folder });
  for (const command of ['check', 'export-script'])
    expect(await shell.run([command, path])).toMatchObject({ status: 0 });
  const { call } = backend();
  expect(await call('pipelines.open', { path })).toMatchObject({ trusted: false, document: { name: 'theirs' } });
  await call('drafts.check', { path, text });
  await call('pipelines.keepDraft', { path, text: `${text}\n` });
  await call('pipelines.export', { path, to: join(folder, 'theirs.mts') });
  await call('runs.forecast', { path });

  const [name, edited, range] = ['theirs', { path }, {}];
  const refused = {
    'runs.start': { path },
    'runs.apply': { path, name, consent: {} },
    'preview.run': { path, samples: [] },
    'preview.take': { path, source: 'in', from: 'peek' },
    'preview.asTest': { path, samples: [], node: 'same' },
    'tests.run': { path },
    'node.testConnection': { path, node: 'out' },
    'replay.compare': { name, edited, range },
    'replay.asTest': { name, edited, batchId: 1000 },
    'replay.send': { name, edited, range },
    'replay.refill': { edited, windows: ['same'] },
  };
  const answers = Object.entries(refused).map(async ([each, argument]) => [
    each,
    await call(each, argument).catch(({ message }) => message),
  ]);
  expect(await Promise.all(answers)).toEqual(
    Object.keys(refused).map((each) => [each, expect.stringContaining('code that you have not trusted')]),
  );
  expect(existsSync(mark)).toBe(false);

  await call('pipelines.trust', { path });
  await call('tests.run', { path });
  expect(existsSync(mark)).toBe(true);
});

test('a secret is refused in the file, and from the environment reaches no history, export or message', async () => {
  const secret = 'open-sesame-7f3a';
  const received = [];
  const server = createServer((request, response) => {
    received.push(request.headers.authorization);
    response.writeHead(403).end(`No entry for ${request.headers.authorization}`);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  const url = `http://127.0.0.1:${server.address().port}/`;
  const weir = workshop();
  const sending = (token) => ({
    batchInterval: '50ms',
    nodes: chain({ type: 'queue', batches: [['a']] }, { type: 'toHttp', url, token }),
  });

  const refusal = await weir.run(['check', weir.file(sending(secret))]);
  expect(refusal).toMatchObject({ status: 2, stderr: expect.stringContaining('is a secret') });
  vi.stubEnv('WEIR_TEST_TOKEN', secret);
  onTestFinished(() => void vi.unstubAllEnvs());
  const run = await weir.run(['run', weir.file(sending({ env: 'WEIR_TEST_TOKEN' }))]);
  expect([received[0], run.stderr]).toEqual([`Bearer ${secret}`, expect.stringContaining('No entry for')]);
  const history = await weir.run('history test --json');
  await weir.run('export test shared');

  const files = readdirSync(weir.home, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const stored = files.map(({ parentPath, name }) => readFileSync(join(parentPath, name))).join();
  const exported = gunzipSync(readFileSync(join(weir.home, 'shared')).subarray(FIRST_LINE.length)).toString();
  for (const text of [stored, exported]) expect(text).toContain('No entry for');
  expect(JSON.stringify([refusal, run, history]) + stored + exported).not.toContain(secret);
});

test('whatever listens does so on 127.0.0.1 unless told otherwise', async () => {
  const hosts = ['socket', 'flume', 'actor'].map((type) => catalog.get(type).settings.host.info.default);
  expect(hosts).toEqual(['127.0.0.1', '127.0.0.1', '127.0.0.1']);
  const weir = commandLine();
  expect((await (await weir.services.get('broker')).ensure()).address).toMatch(/^127\.0\.0\.1:/);
  const listening = weir.start('nc -lk 0');
  expect(await listening.waitFor(/:\d+/, 'stderr')).toContain('127.0.0.1:');
});

test("formulas and SQL in an imported history's names and records stay text", async () => {
  const [name, records] = ["=1+1'; DROP TABLE batches; --", ['=SUM(A1:A9)', "'); DELETE FROM runs; --"]];
  const [mine, theirs] = [workshop(), workshop()];
  const file = join(mine.home, 'shared');
  await mine.record({ nodes: chain({ type: 'queue', batches: [records] }, { type: 'print' }) }, 1);
  await mine.run(['export', 'test', file]);
  expect(await theirs.run(['import', file, '--as', name])).toMatchObject({ status: 0 });

  const found = (text, format) => theirs.run(['history', name, '--search', text, format]);
  expect((await found('SUM', '--csv')).stdout).toMatch(/,"?'=SUM\(A1:A9\)/);
  expect((await found(records[1], '--json')).stdout).toContain(JSON.stringify(records[1]));
  expect((await theirs.services.get('history')).pipelines()).toMatchObject([{ name, batches: 1 }]);
});

test('a topic cannot be named with markup, an escape, a formula, SQL or a path', async () => {
  const { call } = backend();
  for (const topic of ['<b>a</b>', 'a\x1b[2J', '=1+1', "a'; --", '../a', '..'])
    await expect(call('topics.create', { topic, partitions: 1 }), topic).rejects.toThrow(/invalid/);
  // Windows takes some of these for devices, and with macOS folds the others together.
  const allowed = ['CON', 'Orders', 'a.', 'nul.txt', 'orders'];
  for (const topic of allowed) await call('topics.create', { topic, partitions: 1 });
  expect((await call('topics.list')).map(({ name }) => name).sort()).toEqual(allowed);
});
