import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { expect, onTestFinished, test } from 'vitest';
import { reasonOf, TransientError } from '../../../src/main/shared/errors.ts';
import { localize } from '../../../src/renderer/ui/localize.ts';
import { tempFolder } from '../../support/folders.ts';
import { chain, check, startPipeline } from '../../support/pipelines.ts';
import { openSink } from '../sink-harness.ts';
import { tableCases } from '../table-cases.ts';

function prepare() {
  const path = join(tempFolder(), '结果 1.db');
  async function sql(text) {
    const database = new Database(path);
    try {
      const statement = database.prepare(text);
      return statement.reader ? statement.all() : statement.run();
    } finally {
      database.close();
    }
  }
  return { node: { type: 'toSqlite', path, table: 't' }, path, sql };
}

function lock(path) {
  const database = new Database(path);
  onTestFinished(() => void database.close());
  database.exec('BEGIN EXCLUSIVE');
  return () => database.exec('COMMIT');
}

tableCases('toSqlite', prepare);

test('each kind of value gets its type, and mixed ones none', async () => {
  const { node, sql } = prepare();
  const first = {
    whole: 1,
    real: 1,
    flag: true,
    long: 2n ** 62n + 1n,
    text: 'a\0b',
    when: new Date(0),
    bytes: Uint8Array.of(0, 255),
    nested: { list: [1n, new Set(['x'])], map: new Map([['k', Buffer.from('hi')]]) },
    mixed: '007',
    none: undefined,
  };
  await (await openSink(node)).deliver(1000, [[first, { real: 1.5, mixed: 7, when: new Date(Number.NaN) }]]);
  expect(
    (await sql("SELECT name || ' ' || type AS c FROM pragma_table_info('t')")).map(({ c }) => c.trim()).join(),
  ).toBe('whole INTEGER,real REAL,flag INTEGER,long INTEGER,text TEXT,when TEXT,bytes BLOB,nested TEXT,mixed,none');
  expect(await sql("SELECT *, long || '' AS long FROM t")).toMatchObject([
    {
      flag: 1,
      long: '4611686018427387905',
      text: 'a\0b',
      when: '1970-01-01T00:00:00.000Z',
      bytes: Buffer.of(0, 255),
      nested: '{"list":[1,["x"]],"map":{"k":"aGk="}}',
      mixed: '007',
      none: null,
    },
    { real: 1.5, mixed: 7, when: null },
  ]);
});

test('values that it cannot hold are refused', async () => {
  const sink = await openSink(prepare().node);
  const loop = {};
  loop.self = loop;
  await expect(sink.deliver(1000, [[{ id: 2n ** 63n }]])).rejects.toThrow('"id" does not fit');
  await expect(sink.deliver(1000, [[loop]])).rejects.toThrow('contains itself');
  await expect(sink.deliver(1000, [[{ run() {} }]])).rejects.toThrow('a function cannot be stored');
});

test('a locked database is waited for, and a reader holds nothing up', async () => {
  const { node, path, sql } = prepare();
  const pipeline = await startPipeline(
    { nodes: chain({ type: 'queue', batches: [['a'], ['b']] }, node) },
    { manual: true },
  );
  const unlock = lock(path);
  const batch = pipeline.nextBatch();
  await pipeline.until(() =>
    pipeline.notices().some((text) => /is locked by another program.*Trying again/.test(text)),
  );
  unlock();
  expect((await batch).status).toBe('COMPLETED');

  const reader = new Database(path);
  reader.exec('BEGIN; SELECT * FROM t');
  expect((await pipeline.nextBatch()).status).toBe('COMPLETED');
  reader.close();
  expect(await sql('SELECT * FROM t')).toEqual([{ value: 'a' }, { value: 'b' }]);
});

test('a database that is locked from the start keeps its journal mode', async () => {
  const { node, path, sql } = prepare();
  await sql('CREATE TABLE t (value)');
  const unlock = lock(path);
  const sink = await openSink(node);
  await expect(sink.deliver(1000, [['a']])).rejects.toThrow(TransientError);
  unlock();
  await sink.deliver(1000, [['a']]);
  expect(await sql('PRAGMA journal_mode')).toEqual([{ journal_mode: 'delete' }]);
});

test('a file that is deleted between batches is made again, with its folder', async () => {
  const folder = join(tempFolder(), 'out');
  const sink = await openSink({ type: 'toSqlite', path: join(folder, 'a.db'), table: 't' });
  await sink.deliver(1000, [['a']]);
  rmSync(folder, { recursive: true });
  await sink.deliver(2000, [['b']]);
  const database = new Database(join(folder, 'a.db'));
  expect(database.prepare('SELECT value FROM t').pluck().all()).toEqual(['b']);
  database.close();
});

test('a path to something else fails at the start and changes nothing', async () => {
  const { node, path } = prepare();
  writeFileSync(path, 'name,city\n'.repeat(100));
  await expect(openSink(node)).rejects.toThrow(`${path}: file is not a database. Set "path" to an SQLite file.`);
  expect(readFileSync(path, 'utf8')).toBe('name,city\n'.repeat(100));
  rmSync(path);
  mkdirSync(path);
  await expect(openSink(node)).rejects.toThrow('is a folder');
});

test.each([
  [{ table: 'WEIR_batches' }, 'keeps batch ids'],
  [{ table: 'sqlite_master' }, 'SQLite keeps for itself'],
  [{ path: 's3://bucket/a.db' }, 'SQLite needs a file'],
])('%o is a check error', (settings, message) => {
  const nodes = chain({ type: 'queue' }, { type: 'toSqlite', path: 'a.db', table: 't', ...settings });
  expect(check({ nodes }).problems).toMatchObject([{ message: expect.stringContaining(message) }]);
});

test("a failure is explained in Chinese, around SQLite's own words", async () => {
  const { node, path } = prepare();
  writeFileSync(path, 'name,city\n'.repeat(100));
  const reason = await openSink(node).catch(reasonOf);
  expect(localize(reason, 'zh-CN')).toBe(`${path}：file is not a database。请把“path”设为一个 SQLite 文件。`);
});
