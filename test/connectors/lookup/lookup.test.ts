import { readdirSync, rmSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { reasonOf } from '../../../src/main/shared/errors.ts';
import { localize } from '../../../src/renderer/ui/localize.ts';
import { tempFolder } from '../../support/folders.ts';
import { chain, check, startPipeline } from '../../support/pipelines.ts';
import { openLookup } from './lookup-harness.ts';

vi.mock('node:fs/promises', { spy: true });

const PEOPLE = 'id,name\n1,Ada\n2,Bo\n2,Cy\n';

function stored(name, content) {
  const path = join(tempFolder(), name);
  writeFileSync(path, content);
  return path;
}

async function joinWith(name, content, records, settings = {}) {
  return (await openLookup({ path: stored(name, content), key: 'id', ...settings })).batch(1000, records);
}

describe('what it gives', () => {
  const [ada, bo, cy] = [
    { id: '1', name: 'Ada' },
    { id: '2', name: 'Bo' },
    { id: '2', name: 'Cy' },
  ];

  test.each([
    [
      'pairs',
      {},
      [
        [2, 'x'],
        [3, 'y'],
      ],
      [
        [2, ['x', bo]],
        [2, ['x', cy]],
        [3, ['y', null]],
      ],
    ],
    [
      'pairs, inner',
      { join: 'inner' },
      [
        [1, 'x'],
        [3, 'y'],
      ],
      [[1, ['x', ada]]],
    ],
    ['pairs by a field', { field: 'value.by' }, [['k', { by: 1 }]], [['k', [{ by: 1 }, ada]]]],
    [
      'objects',
      {},
      [{ id: 1 }, { id: 3 }, { id: 1, name: 'own' }],
      [
        { id: 1, name: 'Ada' },
        { id: 3, name: null },
        { id: 1, name: 'own' },
      ],
    ],
    [
      'objects, as a field',
      { field: 'by.id', as: 'who' },
      [{ by: { id: 1 } }, { by: { id: null } }],
      [
        { by: { id: 1 }, who: ada },
        { by: { id: null }, who: null },
      ],
    ],
    [
      'plain values',
      {},
      ['1', 3],
      [
        ['1', ada],
        [3, null],
      ],
    ],
    [
      'two columns',
      { key: 'id, name', join: 'inner' },
      [
        [[2, 'Cy'], 'x'],
        [[1, 'Cy'], 'y'],
        [bo, 'z'],
      ],
      [
        [
          [2, 'Cy'],
          ['x', cy],
        ],
        [bo, ['z', bo]],
      ],
    ],
  ])('%s', async (_, settings, records, expected) => {
    expect(await joinWith('a.csv', PEOPLE, records, settings)).toEqual(expected);
  });

  test('numbers and dates are read as people write them', async () => {
    const prices = 'id;n\n24.03.2026;1.250\n25.03.2026;12,50 €';
    expect(await joinWith('a.csv', prices, [{ id: '2026-03-24' }, { id: '3/25/2026' }], { numbers: 'n' })).toEqual([
      { id: '2026-03-24', n: 1250 },
      { id: '3/25/2026', n: 12.5 },
    ]);
    const found = async (text, id, settings) => (await joinWith('a.csv', text, [{ id }], settings))[0].n;
    expect(await found('id;n\n1,250;a\n2.5;b', 1250)).toBe('a');
    expect(await found('id;n\n1,250;a\n2.5;b', '1,250')).toBe('a');
    expect(await found('id;n\n1,250;a', 1.25, { decimal: 'comma' })).toBe('a');
    await expect(found('id;n\n1,250;a', 1250)).rejects.toThrow('Set "decimal"');
  });

  test('a number matches any text that spells it, and texts match only each other', async () => {
    const ids = [
      '7',
      '007',
      '7.0',
      '1.50',
      '-3',
      '9007199254740993',
      '9007199254740992',
      'TRUE',
      'é',
      '',
      '2024-01-01T08:00:00+08:00',
    ];
    const lookup = await openLookup({
      path: stored('a.csv', `id,n\n${ids.map((id) => `${id},x`).join('\n')}`),
      key: 'id',
      join: 'inner',
    });
    const found = async (key) => (await lookup.batch(1000, [key])).map(([, row]) => row.id).join(' ');
    for (const [key, expected] of [
      [7, '7 007 7.0'],
      [7n, '7 007 7.0'],
      [' 7 ', '7 7.0'],
      ['1.5', ''],
      ['007', '007'],
      [1.5, '1.50'],
      [-3, '-3'],
      ['9007199254740993', '9007199254740993'],
      [9007199254740993n, '9007199254740993'],
      [true, 'TRUE'],
      ['e\u0301', 'é'],
      [new Date('2024-01-01T00:00:00Z'), '2024-01-01T08:00:00+08:00'],
    ]) {
      expect(await found(key), String(key)).toBe(expected);
    }
    expect(await lookup.batch(1000, ['', null, 0, 'É'])).toEqual([]);
    expect(await joinWith('a.json', '[{"id":7}]', ['07'])).toEqual([['07', { id: 7 }]]);
  });

  test('rows are copies, and so is a record that matches twice', async () => {
    const lookup = await openLookup({ path: stored('a.json', '[{"id":1,"tags":[]},{"id":1,"tags":[]}]'), key: 'id' });
    const joined = await lookup.batch(1000, [[1, []], [1, []], { id: 1 }, 1]);
    const arrays = joined.flatMap((record) =>
      record.tags ? [record.tags] : record[1].tags ? [record[1].tags] : [record[1][0], record[1][1].tags],
    );
    expect(arrays).toHaveLength(12);
    expect(new Set(arrays).size).toBe(12);
  });

  test('a field is found in another letter case, and a record with no such field is an error', async () => {
    expect(await joinWith('a.csv', PEOPLE, [{ ID: 1 }])).toEqual([{ ID: 1, name: 'Ada' }]);
    await expect(joinWith('a.csv', PEOPLE, [{ ids: 1 }])).rejects.toThrow(
      'the record has no field "id". Did you mean "ids"?',
    );
    await expect(joinWith('a.csv', PEOPLE, ['1'], { key: 'id,name' })).rejects.toThrow('needs an array of 2');
  });
});

describe('files', () => {
  test.each([
    ['a.json', '[{"id":"k","n":1}]', { id: 'k', n: 1 }],
    ['a.json', '{"count":1,"items":[{"id":"k","n":1}]}', { id: 'k', n: 1 }],
    ['a.json', '{"k":{"n":1}}', { id: 'k', n: 1 }],
    ['a.json', '{"k":[1,2]}', { id: 'k', value: [1, 2] }],
    ['a.json', '[["k",1]]', { id: 'k', value: 1 }],
    ['a.json', '["j","k"]', { id: 'k' }],
    ['a.json', '[]', null],
    ['a.json', '{"count":0,"items":[]}', null],
    ['a.json', '{"id":"j"}\n{"id":"k"}', { id: 'k' }],
    [
      'a.json',
      '[{"id":"k","n":12345678901234567890,"f":0.12345678901234567,"t":"a\\" 12345678901234567890"}]',
      { id: 'k', n: '12345678901234567890', f: 0.12345678901234566, t: 'a" 12345678901234567890' },
    ],
    ['a.JSONL', '\ufeff{"id":"j"}\r\n\r\n\ufeff{"id":"k"}', { id: 'k' }],
    ['a.json', Buffer.from('\ufeff[{"id":"k","n":"好"}]', 'utf16le'), { id: 'k', n: '好' }],
    ['a.csv', Buffer.from('\ufeffid;n\r\nk;"好;\r\n"', 'utf16le'), { id: 'k', n: '好;\n' }],
    ['a.csv', 'id,n\n', null],
    ['a.csv', 'ID,N\nk,1', { id: 'k', N: '1' }],
    ['a.jsonl', '[\n{"id":"k"}\n]', { id: 'k' }],
    ['a.jsonl', '["k",1]', { id: 'k', value: 1 }],
  ])('%s: %s', async (name, content, row) => {
    expect(await joinWith(name, content, ['k'])).toEqual([['k', row]]);
  });

  test('cells stay text but for "numbers"', async () => {
    const rows = await joinWith('a.csv', 'id,price,zip\n1,1.50,007\n2,,1\n', [{ id: 1 }, { id: 2 }], {
      numbers: 'price',
    });
    expect(rows).toEqual([
      { id: 1, price: 1.5, zip: '007' },
      { id: 2, price: null, zip: '1' },
    ]);
  });

  test.each([
    ['a.csv', 'ids,name\n1,a', {}, 'a.csv has no column "id". Did you mean "ids"?'],
    ['a.csv', 'id,name\n1,a\n2,b,c\n3,d\n', {}, 'a.csv: line 3 has 3 cells'],
    ['a.csv', 'id;n\n1;N/A', { numbers: 'n' }, 'a.csv, row 1: "n" is "N/A", which is not a number'],
    ['a.csv', 'id;n\n1;1,500', { numbers: 'n' }, 'a.csv, row 1, "n": "1,500" is 1500 with a decimal point'],
    ['a.csv', '', {}, 'a.csv is empty'],
    ['a.json', '[\n{"id":1},\n{"id":2,}\n]', {}, 'a.json: line 3 is not valid JSON, from column 9'],
    ['a.json', '{"id":1,"of":2}', {}, 'may be a row or hold rows by key'],
    ['a.json', '{"items":[{"code":1}]}', {}, 'has no column "id". Its columns are "code".'],
    ['a.jsonl', '{"id":1}\n\n{"id":', {}, 'a.jsonl: line 3 is not valid JSON'],
    ['a.db', 'id,name\n'.repeat(20), { table: 't' }, 'a.db: file is not a database'],
  ])('a bad %s fails the start: %j', async (name, content, settings, message) => {
    await expect(joinWith(name, content, [], settings)).rejects.toThrow(message);
  });

  test('a file beyond the limits is refused before it is parsed', async () => {
    const path = stored('a.csv', `id\n${'1\n'.repeat(3_000_000)}`);
    await expect(openLookup({ path, key: 'id' })).rejects.toThrow('has more than 3,000,000 lines');
    truncateSync(path, 129 * 2 ** 20);
    await expect(openLookup({ path, key: 'id' })).rejects.toThrow('is over 128 MiB');
  });

  test('a guess is told once', async () => {
    const lookup = await openLookup({ path: stored('a.csv', Buffer.from('id,name\n1,Müller\n', 'latin1')), key: 'id' });
    expect(await lookup.batch(1000, [{ id: 1 }])).toEqual([{ id: 1, name: 'Müller' }]);
    expect(lookup.notices).toEqual([
      expect.stringMatching(/^warning: .*a\.csv is not UTF-8, and was read as windows-1252/),
    ]);
  });

  test.each([
    [{}, 'needs one of "path" and "url"'],
    [{ path: 'a.xlsx' }, 'does not tell its format'],
    [{ path: 'a.db' }, 'needs one of "table" and "query"'],
    [{ path: 'a.csv', table: 't' }, '"table" does not apply to csv'],
    [{ path: 'a.csv', field: 'a,b' }, '"field" has 2 names, and "key" has 1'],
  ])('%j is a check error', (settings, message) => {
    const nodes = chain({ type: 'queue' }, { type: 'lookup', key: 'id', ...settings }, { type: 'print' });
    expect(check({ nodes }).problems).toMatchObject([{ message: expect.stringContaining(message) }]);
  });
});

describe('SQLite', () => {
  function database() {
    const path = join(tempFolder(), 'past.db');
    const connection = new Database(path);
    onTestFinished(() => void connection.close());
    connection.pragma('journal_mode = WAL');
    connection.exec(`CREATE TABLE "my ""t" (id INTEGER, n); INSERT INTO "my ""t" VALUES (1, 9007199254740993)`);
    return { path, connection };
  }

  test('a commit that is only in the log is seen', async () => {
    const { path, connection } = database();
    for (const file of [path, `${path}-wal`]) utimesSync(file, 1, 1);
    const lookup = await openLookup({ path, table: 'my "t', key: 'id' });
    expect(await lookup.batch(1000, ['1'])).toEqual([['1', { id: 1, n: 9007199254740993n }]]);
    connection.exec(`UPDATE "my ""t" SET n = 2.5`);
    expect(await lookup.batch(2000, ['1'])).toEqual([['1', { id: 1, n: 2.5 }]]);
  });

  test('a query reads, and changes nothing', async () => {
    const { path, connection } = database();
    const open = (settings) => openLookup({ path, key: 'id', ...settings });
    for (const query of ['DELETE FROM "my ""t" RETURNING id', 'SELECT 1 AS id; DELETE FROM "my ""t"', 'VACUUM']) {
      await expect(open({ query })).rejects.toThrow('must be one SELECT that changes nothing');
    }
    await expect(open({ table: 'my t' })).rejects.toThrow('has no table "my t". Did you mean "my "t"?');
    await expect(open({ query: 'SELECT nothing_like FROM "my ""t"' })).rejects.toThrow('no such column');
    await expect(open({ query: 'SELECT ? AS id' })).rejects.toThrow('has no parameters');
    const lookup = await open({ query: 'SELECT id, count(*) AS n FROM "my ""t" GROUP BY id;' });
    expect(await lookup.batch(1000, [{ id: 1 }])).toEqual([{ id: 1, n: 1 }]);
    expect(connection.prepare('SELECT count(*) FROM "my ""t"').pluck().get()).toBe(1);
  });
});

describe('refreshing', () => {
  const nameIn = async (lookup, batchId) => (await lookup.batch(batchId, [{ id: 1 }]))[0].name;

  test('a changed file is read for the next batch, an unchanged one is not, and old versions go', async () => {
    const path = stored('a.csv', PEOPLE);
    const reads = () => vi.mocked(readFile).mock.calls.filter(([file]) => file === path).length;
    utimesSync(path, 1, 1);
    const lookup = await openLookup({ path, key: 'id' });
    expect([await nameIn(lookup, 1000), await nameIn(lookup, 2000), reads()]).toEqual(['Ada', 'Ada', 1]);
    for (const name of ['Eve', 'Ida', 'Uma']) {
      writeFileSync(path, PEOPLE.replace('Ada', name));
      expect(await nameIn(lookup, 3000)).toBe(name);
    }
    expect(readdirSync(lookup.dataDir)).toHaveLength(1);

    writeFileSync(path, 'code,name\n1,Eve');
    utimesSync(path, 2, 2);
    const before = reads();
    expect([await nameIn(lookup, 4000), await nameIn(lookup, 5000), reads() - before]).toEqual(['Uma', 'Uma', 1]);
    expect(lookup.statuses.at(-1).state).toBe('error');
  });

  test('"refresh" sets how often it looks', async () => {
    const path = stored('a.csv', PEOPLE);
    const lookup = await openLookup({ path, key: 'id', refresh: '5s' });
    await nameIn(lookup, 1000);
    writeFileSync(path, 'id,name\n1,Eve');
    expect([await nameIn(lookup, 5000), await nameIn(lookup, 6000)]).toEqual(['Ada', 'Eve']);
  });

  test('a failed refresh keeps the last good version, and warns once for each cause', async () => {
    const path = stored('a.csv', PEOPLE);
    const lookup = await openLookup({ path, key: 'id' });
    for (const damage of [
      () => writeFileSync(path, ''),
      () => writeFileSync(path, 'code,name\n1,Eve'),
      () => rmSync(path),
    ]) {
      damage();
      expect([await nameIn(lookup, 1000), await nameIn(lookup, 2000)]).toEqual(['Ada', 'Ada']);
      expect(lookup.statuses.at(-1)).toEqual({ state: 'error', text: 'Not refreshed: using the last good 3 rows' });
    }
    writeFileSync(path, 'id,name\n1,Eve');
    expect(await nameIn(lookup, 3000)).toBe('Eve');
    const said = [
      /is empty/,
      /has no column "id"/,
      /does not exist.*last good version, of 3 rows/,
      /^info: .*can be read again/,
    ];
    expect(lookup.notices).toEqual(said.map((pattern) => expect.stringMatching(pattern)));
    expect(lookup.statuses.at(-1)).toEqual({ state: 'ok', text: '1 row' });
  });

  test("after an edit, another file's data is neither a last good version nor a pending batch's", async () => {
    const home = tempFolder();
    const planned = await (await openLookup({ path: stored('a.csv', PEOPLE), key: 'id' }, { home })).plan(1000);
    const reopen = (path) => openLookup({ path, key: 'id' }, { home, saved: planned.position });
    await expect(reopen(join(home, 'missing.csv'))).rejects.toThrow('missing.csv does not exist');
    const edited = await reopen(stored('b.csv', 'id,name\n1,Eve'));
    expect(await edited.join(planned, [{ id: 1 }])).toEqual([{ id: 1, name: 'Eve' }]);
  });

  test('a batch that is run again by the next run sees the data that it was planned with', async () => {
    const path = stored('a.csv', PEOPLE);
    const home = tempFolder();
    const start = (fn) => {
      const source = { type: 'queue', batches: [[{ id: 1 }], [{ id: 1 }]] };
      const nodes = chain(source, { type: 'lookup', path, key: 'id' }, { type: 'map', fn }, { type: 'print' });
      return startPipeline({ nodes }, { home, manual: true });
    };
    const first = await start('row => row.no.name');
    expect((await first.nextBatch()).status).toBe('FAILED');
    await first.stop('now');
    writeFileSync(path, 'id,name\n1,Eve');
    const second = await start('row => row.name');
    expect([await second.nextRecords('map'), await second.nextRecords('map')]).toEqual([['Ada'], ['Eve']]);
  });
});

test('a bad row is explained in Chinese, with its file and line', async () => {
  const path = stored('people.csv', `${PEOPLE}3\n`);
  const reason = await openLookup({ path, key: 'id' }).catch(reasonOf);
  expect(localize(reason, 'zh-CN')).toBe(
    `${path}：第 5 行有 1 个单元格，而表格有 2 列。请补上缺少的单元格，或设置“delimiter”或“headerLine”。`,
  );
});
