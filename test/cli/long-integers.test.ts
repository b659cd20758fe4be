import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { expect, test } from 'vitest';
import { packageRoot } from '../../src/main/base/installation.ts';
import { toJson } from '../../src/main/formats/values/json.ts';
import { LongInteger } from '../../src/main/shared/json/long-integer.ts';
import { backend } from '../support/backend.ts';
import { commandLine, spawnProcess } from '../support/commands.ts';
import { chain } from '../support/pipelines.ts';

// All three round to the same number.
const [A, B, C] = ['1790000000000000001', '1790000000000000002', '1790000000000000003'].map(LongInteger.of);
const source = { id: 'in', type: 'files', path: 'in', format: 'jsonl', existing: true, settle: '10ms' };
const pairs = { id: 'pairs', type: 'map', fn: 'record => [record.id, 1]' };
const totals = { id: 'totals', type: 'updateStateByKey', fn: '(ones, total) => (total ?? 0) + ones.length' };

const textOf = (nodes, more = {}) =>
  toJson({ format: 1, name: 'ids', batchInterval: '50ms', master: 'local[2]', nodes, ...more });

function project() {
  const weir = commandLine();
  const path = (name) => join(weir.home, name);
  mkdirSync(path('in'));
  const write = (name, text) => writeFileSync(path(name), text);
  const lines = (name, records) => write(name, records.map((record) => `${toJson(record)}\n`).join(''));
  async function output(command) {
    const { status, stdout, stderr } = await weir.run(command);
    expect(status, stdout + stderr).toBe(0);
    return stdout;
  }
  function linesUnder(folder) {
    const parts = readdirSync(path(folder), { recursive: true }).filter((name) => /part-[^/\\]*$/.test(name));
    return parts.flatMap((name) => readFileSync(path(join(folder, name)), 'utf8').match(/.+/g) ?? []).sort();
  }
  return { ...weir, path, write, lines, output, linesUnder };
}

test('long integers keep their digits through a lookup, state, a resume, outputs and the history', async () => {
  const { path, write, lines, output, linesUnder } = project();
  const after = (id, type, settings) => ({ id, type, inputs: ['in'], ...settings });
  const nodes = [
    ...chain(source, pairs, totals, { type: 'print' }),
    after('db', 'toSqlite', { path: 'out.db', table: 'clicks', key: 'id' }),
    after('who', 'lookup', { path: 'users.jsonl', key: 'id' }),
    after('copy', 'toFiles', { inputs: ['who'], prefix: 'out/copy', format: 'csv', header: false }),
  ];
  write('ids.weir.json', textOf(nodes));
  lines('users.jsonl', [
    { id: A, who: 'first' },
    { id: B, who: 'second' },
  ]);
  lines('in/1.jsonl', [{ id: A }, { id: B }]);
  await output('run ids.weir.json --until-idle');
  lines('in/2.jsonl', [{ id: B }, { id: C }]);
  const printed = (await output('run ids.weir.json --until-idle')).match(/^\(.*\)$/gm);
  expect(printed.slice(-3).sort()).toEqual([`(${A},1)`, `(${B},2)`, `(${C},1)`]);

  expect(linesUnder('out')).toEqual([`${A},first`, `${B},second`, `${B},second`, `${C},`]);
  const database = new Database(path('out.db'), { readonly: true });
  const stored = database.prepare('SELECT id FROM clicks ORDER BY id').safeIntegers().pluck().all();
  database.close();
  expect(stored).toEqual([A, B, C].map((id) => id.toBigInt()));

  const sql = "SELECT DISTINCT record ->> 'id' AS id FROM records ORDER BY 1";
  expect((await output(['history', 'ids', '--sql', sql])).match(/\d{19}/g)).toEqual([A, B, C].map(String));
});

test('a line that nests too deep is set aside with its place, and its neighbours go on', async () => {
  const { write, run, linesUnder } = project();
  write('ids.weir.json', textOf(chain(source, { type: 'toFiles', prefix: 'out/copy', format: 'jsonl' })));
  write('in/a.jsonl', `{"a":1}\n{"a":${'['.repeat(20_000)}${']'.repeat(20_000)}}\n{"a":3}\n`);
  const { status, stderr } = await run('run ids.weir.json --until-idle');
  expect([status, linesUnder('out')]).toEqual([0, ['{"a":1}', '{"a":3}']]);
  expect(stderr).toMatch(/(?=.*a\.jsonl)(?=.*line 2).*nests more than 1,000 levels/);
});

test('long integers in a pipeline file are exact in its tests, its replay, its history and its script', async () => {
  const { home, path, write, run, output } = project();
  const nodes = (kept) =>
    chain(
      { id: 'in', type: 'queue', batches: [[{ id: A }, { id: B }]] },
      { type: 'where', field: 'id', value: kept },
      { type: 'print' },
    );
  const tests = [
    { name: 'right', given: {}, expect: { print: [[{ id: B }]] } },
    { name: 'wrong', given: { in: [[{ id: B }, { id: C }]] }, expect: { print: [[{ id: C }]] } },
  ];
  write('ids.weir.json', textOf(nodes(B), { tests }));
  const verdicts = new RegExp(`ok +.*right\n.*FAIL.*wrong.*missing +{"id":${C}}.*unexpected {"id":${B}}`, 's');
  expect((await run('test ids.weir.json')).stdout).toMatch(verdicts);

  expect((await output('run ids.weir.json --until-idle')).match(/^{.*/gm)).toEqual([`{"id":${B}}`]);
  expect(await output('history ids --pipeline')).toContain(`"value": ${B}`);
  write('edited.weir.json', textOf(nodes(A)));
  expect((await run('replay edited.weir.json')).stdout).toMatch(new RegExp(`${B}.*${A}`, 's'));

  mkdirSync(path('node_modules'));
  symlinkSync(packageRoot(), path('node_modules/weir'), 'junction');
  await output('export-script ids.weir.json ids.mts');
  const options = { cwd: home, env: { ...process.env, WEIR_HOME: path('home') } };
  expect((await spawnProcess(process.execPath, ['ids.mts', '--test'], options).ended).stdout).toMatch(verdicts);

  write(
    'own.mjs',
    `import { broadcast, LongInteger, StreamingContext } from 'weir';
    const ids = ['${A}', '${B}', '${C}'].map(LongInteger.of);
    const blocked = broadcast(new Set([ids[1]]));
    const ssc = new StreamingContext('local[2]', 'own', '50ms');
    ssc.queueStream([ids]).filter((id) => id instanceof LongInteger && !blocked.value.has(id)).foreachRDD((rdd) => {
      if (rdd.isEmpty()) return;
      console.log(rdd.collect().map((id) => ids.indexOf(id)).join());
      void ssc.stop();
    });
    await ssc.start();
    await ssc.awaitTermination();`,
  );
  expect(await spawnProcess(process.execPath, ['own.mjs'], options).ended).toMatchObject({ stdout: '0,2\n' });
}, 60_000);

test('a preview shows long integers, and makes a test that keeps them', async () => {
  const { call } = backend();
  const path = await call('pipelines.create');
  await call('pipelines.open', { path });
  const samples = [['in', { kind: 'lines', text: `{"id":${A}}\n{"id":${B}}`, json: true }]];
  const request = { path, text: textOf(chain({ id: 'in', type: 'socket' }, pairs)), samples };
  const streams = Object.fromEntries((await call('preview.run', request)).streams);
  expect(streams.pairs.batches[0].records.map(({ text }) => text)).toEqual([`(${A},1)`, `(${B},1)`]);
  expect(streams.in.fields).toEqual([{ path: ['id'], type: 'number' }]);
  expect(toJson(await call('preview.asTest', { ...request, node: 'pairs' }))).toBe(
    `{"given":{"in":[[{"id":${A}},{"id":${B}}]]},"expect":{"pairs":[[[${A},1],[${B},1]]]}}`,
  );
});
