import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { chain, startPipeline } from '../support/pipelines.ts';
import { repeatSuite } from './repeat-suite.ts';
import { openSink } from './sink-harness.ts';

/**
 * What both SQL outputs must do. `prepare` gives an empty database: `node`, the settings that reach it, `env`, and
 * `sql(text)`, which runs one statement and gives its rows, with integers as numbers.
 */
export function tableCases(name, prepare) {
  repeatSuite(name, 'exactly once', async () => {
    const { node, env, sql } = await prepare();
    const noTable = (error) => (/no such table|does not exist/.test(error.message) ? [] : Promise.reject(error));
    return { node: { ...node, table: 't' }, env, written: () => sql('SELECT value AS text FROM t').catch(noTable) };
  });

  async function start() {
    const { node, env, sql } = await prepare();
    const open = (settings = {}, options = {}) => openSink({ ...node, table: 't', ...settings }, { env, ...options });
    return { node, env, sql, open };
  }

  describe(name, () => {
    test('a pair is key and value, an object its fields, anything else value, and new fields add columns', async () => {
      const { open, sql } = await start();
      const sink = await open();
      await sink.deliver(1000, [[['a', 'x']], ['plain']]);
      await sink.deliver(2000, [
        [
          { city: 'Oslo', sales: 3 },
          { sales: 4, value: 'y' },
        ],
      ]);
      expect(await sql('SELECT * FROM t')).toEqual([
        { key: 'a', value: 'x', city: null, sales: null },
        { key: null, value: 'plain', city: null, sales: null },
        { key: null, value: null, city: 'Oslo', sales: 3 },
        { key: null, value: 'y', city: null, sales: 4 },
      ]);
    });

    test('text with bytes that are not UTF-8 is refused in a key, and warned of elsewhere', async () => {
      const sink = await (await start()).open({ key: ['id'] });
      await expect(sink.stage(1000, [[{ id: '\udcc8' }]])).rejects.toThrow('the key "id" holds bytes');
      await sink.deliver(1000, [[{ id: 'a', note: '\udcc8' }]]);
      expect(sink.notices).toContainEqual(expect.stringMatching(/^warning: .*not UTF-8.*U\+FFFD/));
    });

    test('text for a number or date column is read as people write it, or refused if it is ambiguous', async () => {
      const { open, sql } = await start();
      await sql('CREATE TABLE t (n numeric, day date, note text)');
      const rows = [
        { n: '1.250', day: '03/04/2026', note: '1.250' },
        { n: '12,50 €', day: '24/03/2026', note: '24/03/2026' },
      ];
      const sink = await open();
      await sink.deliver(1000, [rows]);
      await expect(sink.deliver(2000, [[{ day: '05/04/2026' }]])).rejects.toThrow('column "day", "05/04/2026" is');
      await (await open({ dateOrder: 'mdy' })).deliver(3000, [[{ n: '(7)', day: '05/04/2026' }]]);
      expect(await sql('SELECT CAST(n AS real) AS n, CAST(day AS text) AS day, note FROM t')).toEqual([
        { n: 1250, day: '2026-04-03', note: '1.250' },
        { n: 12.5, day: '2026-03-24', note: '24/03/2026' },
        { n: -7, day: '2026-05-04', note: null },
      ]);
    });

    test('an upsert gives the same table however its records are cut into batches', async () => {
      const records = [
        { shop: 1, day: 'mon', sales: 1, note: 'first' },
        { shop: 1, day: 'tue', sales: 2, note: 'kept' },
        { day: 'mon', shop: 1, sales: 3 },
        { shop: 1, day: 'tue' },
        { shop: 2, day: 'mon', note: 'gone' },
        { shop: 2, day: 'mon', note: null, sales: 5 },
      ];
      const { open, sql } = await start();
      await (await open({ table: 'together', key: 'shop, day' })).deliver(1000, [
        records.slice(0, 2),
        records.slice(2),
      ]);
      const apart = await open({ table: 'apart', key: ['shop', 'day'] });
      for (const [index, record] of records.entries()) await apart.deliver(index + 1, [[record]]);
      for (const table of ['together', 'apart']) {
        expect(await sql(`SELECT * FROM ${table} ORDER BY shop, day`)).toEqual([
          { shop: 1, day: 'mon', sales: 3, note: 'first' },
          { shop: 1, day: 'tue', sales: 2, note: 'kept' },
          { shop: 2, day: 'mon', sales: 5, note: null },
        ]);
      }
      expect(apart.notices).toEqual([]);
    });

    test('keys that the column takes for equal are one row', async () => {
      const { open, sql } = await start();
      await sql('CREATE TABLE t (id integer PRIMARY KEY, n integer)');
      const sink = await open({ key: 'id' });
      await sink.deliver(1000, [
        [
          { id: 1, n: 1 },
          { id: '01', n: 2 },
          { id: 1, n: 3 },
          { id: 2, n: 4 },
        ],
      ]);
      expect(await sql('SELECT * FROM t ORDER BY id')).toEqual([
        { id: 1, n: 3 },
        { id: 2, n: 4 },
      ]);
      expect(sink.notices).toEqual([]);
    });

    test('an existing table keeps its defaults, and its columns match in any case', async () => {
      const { open, sql } = await start();
      await sql("CREATE TABLE t (username text, level text NOT NULL DEFAULT 'low')");
      await (await open()).deliver(1000, [[{ userName: 'a' }, { USERNAME: 'b', level: 'high' }, { userName: 7 }]]);
      expect(await sql('SELECT * FROM t')).toEqual([
        { username: 'a', level: 'low' },
        { username: 'b', level: 'high' },
        { username: '7', level: 'low' },
      ]);
    });

    test('a table with no unique index gets one, unless its rows repeat the key', async () => {
      const { open, sql } = await start();
      await sql('CREATE TABLE t (key text, value integer, UNIQUE (key, value))');
      await sql("INSERT INTO t VALUES ('a', 1), ('a', 2)");
      const sink = await open({ key: 'key' });
      await expect(sink.deliver(1000, [[['a', 5]]])).rejects.toThrow(/table "t" has rows with the same key.*Delete/);
      await sql('DELETE FROM t WHERE value = 2');
      await sink.deliver(1000, [[['a', 5]]]);
      await sink.deliver(2000, [[['a', 6]]]);
      expect(await sql('SELECT * FROM t')).toEqual([{ key: 'a', value: 6 }]);
      expect(sink.notices).toEqual(['info: added a unique index on key to table "t", which updating by key needs.']);
    });

    test('a row that the table refuses takes back the whole batch, its new columns and its id', async () => {
      const { open, sql } = await start();
      await sql('CREATE TABLE t (id integer UNIQUE)');
      const sink = await open();
      await expect(sink.deliver(1000, [[{ id: 1, more: 1 }], [{ id: 1 }]])).rejects.toThrow(
        /name those columns in "key"/,
      );
      await sink.deliver(1000, [[{ id: 2 }]]);
      expect(await sql('SELECT * FROM t')).toEqual([{ id: 2 }]);
    });

    test('names and values stay text', async () => {
      const { open, sql } = await start();
      const [table, column, text] = ['my "表"; --', 'a"b, $1 ? @x', "it's'); DROP TABLE t; -- \\ $1 ?"];
      const record = JSON.parse(`{"__proto__": "p", "select": "s"}`);
      await (await open({ table, key: 'select' })).deliver(1000, [[Object.assign(record, { [column]: text })]]);
      expect(await sql('SELECT "__proto__" AS p, "a""b, $1 ? @x" AS v FROM "my ""表""; --"')).toEqual([
        { p: 'p', v: text },
      ]);
    });

    test('a large batch is written whole and in order', async () => {
      const { open, sql } = await start();
      const records = Array.from({ length: 12_000 }, (_, n) => ({ n, half: Math.floor(n / 2), text: `r${n}` }));
      await (await open()).deliver(1000, [records.slice(0, 5000), records.slice(5000)]);
      await (await open({ table: 'halves', key: 'half' })).deliver(1000, [records]);
      expect(await sql('SELECT * FROM t')).toEqual(records);
      expect(await sql('SELECT * FROM halves ORDER BY half')).toEqual(records.filter(({ n }) => n % 2 === 1));
    });

    test('the same names and batch id from another data folder, a copy of this one or a fresh start are written', async () => {
      const { open, sql } = await start();
      const [home, copy] = [tempFolder(), tempFolder()];
      const first = await open({}, { home });
      await first.deliver(1000, [['first']]);
      await first.close();
      cpSync(home, copy, { recursive: true });
      await (await open({}, { home })).deliver(2000, [['original']]);
      await (await open({}, { home: copy })).deliver(2000, [['copy']]);
      await (await open()).deliver(2000, [['other']]);
      await (await open()).deliver(1000, [['earlier']]);
      rmSync(join(home, 'nodes'), { recursive: true });
      await (await open({}, { home })).deliver(2000, [['fresh']]);
      const values = (await sql('SELECT value FROM t')).map(({ value }) => value);
      expect(values).toEqual(['first', 'original', 'copy', 'other', 'earlier', 'fresh']);
    });

    test('a repeat is announced, goes to a newly named table, and leaves one receipt', async () => {
      const { open, sql } = await start();
      const home = tempFolder();
      await (await open({}, { home })).deliver(1000, [['a']]);
      const again = await open({}, { home });
      await again.deliver(1000, [['a']]);
      expect(again.notices).toEqual(['info: table "t" already has batch 1000, so it is not written again.']);
      await (await open({ table: 'u' }, { home })).deliver(1000, [['a']]);
      expect(await sql('SELECT * FROM u')).toEqual([{ value: 'a' }]);
      expect(await sql('SELECT pipeline, node, table_name, batch_id FROM weir_batches')).toEqual([
        { pipeline: 'test', node: name, table_name: 'u', batch_id: 1000 },
      ]);
    });

    test('records that make no row go to onError, and the rest is written', async () => {
      const { node, env, sql } = await start();
      const records = [
        { id: 1 },
        { ib: 2, unused: 1 },
        { id: null, unused: 1 },
        { id: 3, a: 1, A: 2 },
        {},
        { id: 4, '': 1 },
        { id: 5 },
      ];
      const nodes = chain({ type: 'queue', batches: [records] }, { ...node, table: 't', key: 'id', onError: 'skip' });
      const { detail } = await (await startPipeline({ nodes, master: 'local[1]' }, { manual: true, env })).nextBatch();
      expect(detail.nodes[name].errors.map(({ message }) => message)).toEqual([
        'the record has no "id", which "key" names. Did you mean "ib"?',
        'the key "id" is null, which names no row. Filter such records out.',
        'the fields "a" and "A" would be one column. Rename one with select.',
        'the record has no fields to make a row of. Filter such records out.',
        'a column cannot be called "". Rename the field with select.',
      ]);
      expect(await sql('SELECT * FROM t ORDER BY id')).toEqual([{ id: 1 }, { id: 5 }]);
    });

    test('fields without end are refused', async () => {
      const { open } = await start();
      const records = Array.from({ length: 1001 }, (_, n) => ({ [`word${n}`]: 1 }));
      await expect((await open()).deliver(1000, [records])).rejects.toThrow(/more than 1000 different fields/);
    });
  });
}
