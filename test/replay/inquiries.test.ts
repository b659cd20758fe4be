import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inquire } from '../../src/main/services/history/inquiries.ts';
import { chain } from '../support/pipelines.ts';
import { workshop } from './support.ts';

const many = Array.from({ length: 200 }, (_, index) => `line ${index}`);
const pipeline = (fn) => ({
  nodes: chain(
    { id: 'in', type: 'queue', batches: [[...many, '=Needle()'], [{ say: 'a "b"' }], [null]] },
    { type: 'map', fn },
    { type: 'print' },
  ),
});

test('filters, searches, compares and queries a history', async () => {
  const weir = workshop();
  await weir.record(pipeline('r => r.length'), 1);
  await weir.record(pipeline('r => r.say'), 2);
  const history = async (...flags) => (await weir.run(['history', 'test', ...flags])).stdout;
  const json = async (...flags) => JSON.parse(await history('--json', ...flags));

  expect(await json('--failed')).toMatchObject([{ batchId: 3000, status: 'FAILED' }]);
  expect(await json('--slow', '1h')).toEqual([]);
  expect(await history('--csv', '--run', '1')).toMatch(
    /^batchId,runId,status,inputSize,.*\n1000,1,COMPLETED,201,[^\n]*\n$/,
  );
  expect(await history('--csv', '--search', 'needle')).toBe(
    "batch_id,node,found_in,record\n1000,in,input,'=Needle()\n",
  );
  expect((await json('--search', 'A "B"')).map(({ node }) => node)).toEqual(['in', 'map', 'print']);
  expect(await json('--sql', "SELECT record ->> 'say' AS said FROM records WHERE batch_id = 2000")).toEqual([
    { said: 'a "b"' },
  ]);
  expect(await json('--sql', 'SELECT batch_id, node FROM errors')).toEqual([{ batch_id: 3000, node: 'map' }]);
  expect(await json('--compare', '1,2')).toEqual(
    expect.arrayContaining([
      { figure: 'batches', 'run 1': 1, 'run 2': 2, 'change (%)': 100 },
      { figure: 'map: records out', 'run 1': 201, 'run 2': 1, 'change (%)': -100 },
      { figure: 'map.fn', 'run 1': 'r => r.length', 'run 2': 'r => r.say', 'change (%)': null },
    ]),
  );
  expect(await history('--runs')).toMatch(/\n1 .*print: at least once\n2 /);
  expect(await history('--retention')).toMatch(/of 1,024 MiB.*\nTimings: 3 batches of 1,000,000.*\n.*batch 1000.*7d/);
  expect(JSON.parse(await history('--pipeline', '--run', '1')).nodes[1].fn).toBe('r => r.length');
});

test('SQL cannot write or attach, and an endless query can be stopped', async () => {
  const weir = workshop();
  await weir.record(pipeline('r => r'), 1);
  const other = join(weir.home, 'other.db');
  const refused = [
    'WITH x AS (SELECT 1) DELETE FROM main.batches RETURNING 1',
    `ATTACH '${other}' AS other`,
    `SELECT 1; VACUUM INTO '${other}'`,
    '/* SELECT */ PRAGMA query_only = OFF',
  ];
  for (const sql of refused) expect((await weir.run(['history', 'test', '--sql', sql])).status, sql).toBe(2);
  expect(existsSync(other)).toBe(false);
  expect((await weir.services.get('history')).runs('test')).toMatchObject([{ batches: 1 }]);

  // Its first rows come, and then SQLite never returns.
  const sql = 'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n WHERE i <= 1000';
  const stopping = new AbortController();
  const pages = inquire(await weir.services.load('home', 'startChild'), 'test', { kind: 'sql', sql }, stopping.signal);
  let seen = 0;
  while (seen < 1000) seen += (await pages.next()).value.rows.length;
  const stuck = pages.next();
  setImmediate(() => stopping.abort());
  await expect(stuck).rejects.toThrow('The query was stopped.');
});

test('a table lines up around wide text', async () => {
  const weir = workshop();
  await weir.record(pipeline('r => r'), 1);
  const { stdout } = await weir.run([
    'history',
    'test',
    '--sql',
    "SELECT '你好' AS a, 1 AS b UNION ALL SELECT 'abc', 2",
  ]);
  expect(stdout).toBe('a     b\n你好  1\nabc   2\n');
});

test('a history is deleted with its checkpoint, and never while it runs', async () => {
  const weir = workshop();
  const running = await weir.start(pipeline('r => r'));
  await running.nextBatch();
  expect(await weir.run('history test --delete')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('nothing was deleted'),
  });
  await running.stop();
  expect((await weir.run('history tset --delete')).stderr).toContain('Did you mean "test"?');
  expect((await weir.services.get('history')).runs('test')).toHaveLength(1);

  expect((await weir.run('history test --delete')).status).toBe(0);
  expect(readdirSync(join(weir.home, 'pipelines'))).toEqual([]);
  await weir.record(pipeline('r => r'), 1);
  expect((await weir.services.get('history')).runs('test')).toMatchObject([{ runId: 1, records: 201 }]);
});
