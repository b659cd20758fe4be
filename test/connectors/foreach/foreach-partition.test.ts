import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { formatNodeError } from '../../../src/main/shared/history/history.ts';
import { tempFolder } from '../../support/folders.ts';
import { chain, check, startPipeline } from '../../support/pipelines.ts';
import { repeatSuite } from '../repeat-suite.ts';

repeatSuite(
  'foreachPartition',
  'at least once',
  async () => {
    const file = join(tempFolder(), 'records.jsonl');
    writeFileSync(file, '');
    const node = {
      type: 'foreachPartition',
      open: `() => require('node:fs/promises').open(${JSON.stringify(file)}, 'a')`,
      fn: `async (records, { connection, batchId }) => {
        for (const text of records) await connection.write(JSON.stringify({ text, batchId }) + '\\n');
      }`,
      close: 'file => file.close()',
    };
    return {
      node,
      written: async () => (readFileSync(file, 'utf8').match(/.+/g) ?? []).map((line) => JSON.parse(line)),
    };
  },
  { eager: true },
);

async function start(batches, settings, master = 'local[1]') {
  const node = {
    id: 'out',
    type: 'foreachPartition',
    open: "async () => { console.log('open', ++opened); return opened; }",
    close: "async id => console.log('close', id)",
    ...settings,
  };
  const document = { master, setup: 'let opened = 0, calls = 0;', nodes: chain({ type: 'queue', batches }, node) };
  const pipeline = await startPipeline(document, { manual: true });
  const logged = () => pipeline.events.flatMap(({ type, text }) => (type === 'logged' ? text.match(/.+/g) : []));
  return { ...pipeline, logged };
}

test('each core opens one connection, keeps it across batches, and closes it at the end', async () => {
  const fn =
    "async (records, { connection, batchId, partition }) => console.log(batchId, partition, records.join(''), connection)";
  const { nextBatch, stop, logged } = await start([['a', 'b', 'c', 'd'], [], ['e', 'f']], { fn }, 'local[2]');
  for (let batch = 0; batch < 3; batch++) await nextBatch();
  await stop();
  expect(logged().sort()).toEqual([
    '1000 0 ab 1',
    '1000 1 cd 1',
    '3000 0 e 1',
    '3000 1 f 1',
    'close 1',
    'close 1',
    'open 1',
    'open 1',
  ]);
});

test('an error names the node and the line, and the batch is tried again on a new connection', async () => {
  const fn = 'async (records, { connection }) => {\n  await null;\n  if (connection === 1) records.missing.length;\n}';
  const { nextBatch, logged } = await start([['a']], { fn });
  expect(formatNodeError((await nextBatch()).detail.failure)).toMatch(/^node "out", fn line 3: TypeError: Cannot read/);
  expect(await nextBatch()).toMatchObject({ batchId: 1000, status: 'COMPLETED' });
  expect(logged()).toEqual(['open 1', 'close 1', 'open 2']);
});

test('a failure to open names its line, and nothing is closed', async () => {
  const { nextBatch, stop, logged } = await start([['a']], {
    fn: '() => {}',
    open: "() => {\n throw new Error('no pool') }",
  });
  expect(formatNodeError((await nextBatch()).detail.failure)).toBe('node "out", open line 2: no pool');
  await stop();
  expect(logged()).toEqual([]);
});

test('network errors and those marked transient are retried', async () => {
  const fn = `() => {
    if (++calls === 1) throw new Error('fetch failed', { cause: Object.assign(new Error('refused'), { code: 'ECONNREFUSED' }) });
    if (calls === 2) throw Object.assign(new Error('busy'), { transient: true });
  }`;
  const { nextBatch, notices } = await start([['a']], { fn });
  expect((await nextBatch()).status).toBe('COMPLETED');
  expect(notices()).toEqual([
    'node "out", fn line 2: fetch failed: refused. Trying again in 200ms.',
    'node "out", fn line 3: busy. Trying again in 400ms.',
  ]);
});

test('close needs open', () => {
  const nodes = chain({ type: 'queue' }, { type: 'foreachPartition', fn: '() => {}', close: '() => {}' });
  expect(check({ nodes }).problems).toMatchObject([{ setting: 'close', severity: 'error' }]);
});
