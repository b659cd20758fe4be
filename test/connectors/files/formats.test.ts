import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { readFile, watchFolder } from './folder-harness.ts';

const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

describe('text', () => {
  // 上 is U+4E0A, which has a line feed's byte in it.
  const LINES = ['上海 is a city', '', '这是测试'];

  test.each(['utf-8', 'utf-16le', 'utf-16be', 'utf-32le'])(
    '%s with a byte-order mark is decoded before it is split into lines',
    async (name) => {
      const content = iconv.encode(`\ufeff${LINES.join('\r\n')}`, name);
      expect(await readFile(content)).toMatchObject({ records: LINES, notices: [] });
      expect((await readFile(gzipSync(content), { encoding: 'gbk' })).records).toEqual(LINES);
    },
  );

  test('GB18030 is read when it is named, and with a warning when it is guessed', async () => {
    const content = iconv.encode(LINES.join('\r'), 'gb18030');
    expect(await readFile(content, { encoding: 'GB18030' })).toMatchObject({ records: LINES, notices: [] });
    expect(await readFile(content)).toMatchObject({ records: LINES, notices: [expect.stringContaining('as gb18030')] });
  });

  test('invalid bytes are counted', async () => {
    expect(await readFile(bytes('a', [0xff], '\nb', [0xfe]), { encoding: 'utf-8' })).toMatchObject({
      records: ['a\ufffd', 'b\ufffd'],
      notices: [expect.stringContaining('"data" has 2 byte sequences that are invalid in utf-8')],
    });
  });

  test('a file in an encoding that cannot be told waits for the setting, and is then read', async () => {
    const folder = await watchFolder({ existing: true }, { 'ru.txt': iconv.encode('Привет\nмир\n', 'cp1251') });
    expect(await folder.batch()).toMatchObject({ records: [], caughtUp: true });
    expect(folder.notices).toEqual([expect.stringMatching(/^skipped "ru.txt", which is not UTF-8.*Set "encoding"/)]);
    await folder.restart({ encoding: 'cp1251' });
    expect(await folder.records()).toEqual(['Привет', 'мир']);
  });

  test('one stray line that is not UTF-8 is rejected alone', async () => {
    expect(await readFile(bytes('a\n', [0x81, 0xff], '\nb\n'))).toMatchObject({
      records: ['a', 'b'],
      rejected: [{ message: expect.stringMatching(/^"data" line 2 is not UTF-8.*"encoding"/) }],
    });
  });

  test('a code page that shows only far into the file is still noticed', async () => {
    const { records, notices } = await readFile(iconv.encode(`${'plain\n'.repeat(40_000)}café\n`, 'cp1252'));
    expect([records.at(-1), notices]).toEqual(['café', [expect.stringContaining('as windows-1252')]]);
  });

  test('a line over the limit is refused with its number, and the next is read', async () => {
    const content = `a\n${'x'.repeat(16 * 1024 * 1024 + 1)}\nb\n`;
    expect(await readFile(content)).toMatchObject({
      records: ['a', 'b'],
      rejected: [{ message: expect.stringMatching(/^"data" line 2 is longer than 16,777,216 bytes.*"maxLineBytes"/) }],
    });
    expect((await readFile('1234\n12345\n', { maxLineBytes: 4 })).records).toEqual(['1234']);
  });
});

describe('gzip', () => {
  test('members that were joined are all read, and padding is not', async () => {
    expect((await readFile(bytes(gzipSync('a\n'), gzipSync('b\n'), [0, 0, 0]))).records).toEqual(['a', 'b']);
  });

  test('a file that is cut short gives nothing until it is whole', async () => {
    const whole = gzipSync('a\nb\n');
    const folder = await watchFolder({ existing: true }, { 'a.gz': whole.subarray(0, -4) });
    expect(await folder.batch()).toMatchObject({
      records: [],
      read: [expect.stringContaining('cut short or damaged')],
    });
    folder.write('a.gz', whole);
    expect(await folder.records()).toEqual(['a', 'b']);
  });
});

describe('JSON Lines', () => {
  test('a bad line is reported with its file and number, and the rest goes on', async () => {
    expect(await readFile('{"a":1}\n\n{oops\nnull\n', { format: 'jsonl' })).toMatchObject({
      records: [{ a: 1 }, null],
      rejected: [{ record: '{oops', message: expect.stringMatching(/^"data" line 3 is not JSON/) }],
    });
  });

  test('an indented document is not taken apart line by line', async () => {
    const { records, notices } = await readFile(JSON.stringify([{ a: [1] }], null, 2), { format: 'jsonl' });
    expect([records, notices]).toEqual([[], [expect.stringContaining('is one JSON document')]]);
  });
});

describe('CSV', () => {
  test('as a spreadsheet saves it, with a bad row', async () => {
    const text = '\ufeffSales\r\n\r\ncity\tnote\r\nOslo\t"a\r\nb"\r\n\t\r\nRome\r\nLima\tc';
    expect(await readFile(Buffer.from(text, 'utf16le'), { format: 'csv' })).toMatchObject({
      records: [
        { city: 'Oslo', note: 'a\nb' },
        { city: 'Lima', note: 'c' },
      ],
      rejected: [{ record: 'Rome', message: expect.stringMatching(/^"data" line 7 has 1 cell where the table has 2/) }],
      notices: [expect.stringContaining('header on line 3')],
    });
  });

  test('a file with no header waits for "columns"', async () => {
    const folder = await watchFolder({ existing: true, format: 'csv' }, { 'a.csv': '1,2\n' });
    expect(await folder.batch()).toMatchObject({ records: [], read: [expect.stringContaining('set "columns"')] });
    await folder.restart({ columns: 'x, y' });
    expect(await folder.records()).toEqual([{ x: '1', y: '2' }]);
  });

  test.each(['a,b', '\n\n'])('%j has no records', async (text) => {
    expect(await readFile(text, { format: 'csv' })).toMatchObject({ records: [], rejected: [], caughtUp: true });
  });
});

describe('binary', () => {
  test('gives records of a fixed length, and rejects a short end', async () => {
    expect(await readFile(bytes([0x1f, 0x8b, 8, 10, 5]), { format: 'binary', recordLength: 2 })).toMatchObject({
      records: [bytes([0x1f, 0x8b]), bytes([8, 10])],
      rejected: [{ record: bytes([5]), message: expect.stringContaining('ends in 1 of the 2 bytes') }],
    });
  });

  test('gives a whole file with no length, unpacked if its name says so', async () => {
    const folder = await watchFolder({ existing: true, format: 'binary' }, { 'a.gz': gzipSync('a\nb') });
    expect(await folder.records()).toEqual([bytes('a\nb')]);
  });
});

describe('a parser', () => {
  test('may return records, and a file that it throws on is rejected alone', async () => {
    const parser = 'async file => JSON.parse(await file.text()).map(item => [file.name, item])';
    const files = { a: gzipSync(Buffer.from('\ufeff[1, 2]', 'utf16le')), b: '[', c: '[3]' };
    const { records, rejected } = await (await watchFolder({ existing: true, parser }, files)).batch();
    expect(records.join(' ')).toBe('a,1 a,2 c,3');
    expect(rejected).toMatchObject([{ message: expect.stringMatching(/^"b" could not be parsed: /) }]);
  });

  test('may yield them as it goes through a file in pieces', async () => {
    const parser = 'async function* (file) { for await (const chunk of file.chunks()) yield chunk.length; }';
    expect((await readFile(Buffer.alloc(1024 * 1024 + 5), { parser })).records).toEqual([1024 * 1024, 5]);
  });

  test('is told when it returns something else', async () => {
    expect((await readFile('x', { parser: 'file => file.name' })).rejected[0].message).toContain(
      'must return an array',
    );
  });
});

describe('a large file', () => {
  const COUNT = 30_000;
  const note = (index) => `第${index}行,\n"${'x'.repeat(index % 120)}"\n`;
  const rows = Array.from({ length: COUNT }, (_, index) => ({ id: String(index), note: note(index) }));
  const jsonl = rows.map((row) => JSON.stringify(row)).join('\r\n');
  const csv = `id,note\r\n${rows.map((row) => `${row.id},"${row.note.replaceAll('"', '""')}"\r\n`).join('')}`;
  const firstWrong = (records) =>
    rows.findIndex(({ id, note }, at) => id !== records[at]?.id || note !== records[at].note);

  test.each([
    ['JSON Lines', 'jsonl', () => jsonl],
    ['gzipped JSON Lines', 'jsonl', () => gzipSync(jsonl)],
    ['JSON Lines in UTF-16', 'jsonl', () => iconv.encode(jsonl, 'utf-16be')],
    ['CSV with quoted line ends', 'csv', () => csv],
    ['gzipped CSV', 'csv', () => gzipSync(csv)],
  ])('of %s is split across cores, and across batches and a restart under a limit', async (_, format, content) => {
    const whole = await readFile(content(), { format });
    expect([whole.splits.length, whole.records.length, firstWrong(whole.records)]).toEqual([2, COUNT, -1]);

    const folder = await watchFolder({ existing: true, format }, { data: content() });
    const first = await folder.batch(5000);
    await folder.restart();
    const batches = [first, ...(await folder.batches(5000))];
    const records = batches.flatMap((batch) => batch.records);
    expect([records.length, firstWrong(records)]).toEqual([COUNT, -1]);
    expect(Math.max(...batches.map((batch) => batch.records.length))).toBeLessThan(6000);
  });

  test('has its bad lines numbered from its start, whichever range they are in', async () => {
    const lines = jsonl.split('\r\n').with(7, 'bad').with(25_000, 'bad').with(29_999, 'bad');
    const folder = await watchFolder({ existing: true, format: 'jsonl' }, { data: gzipSync(lines.join('\r\n')) });
    const rejected = (await folder.batches(4000)).flatMap((batch) => batch.rejected);
    expect(rejected.map(({ message }) => /line (\d+)/.exec(message)[1])).toEqual(['8', '25001', '30000']);
  });

  test('that is replaced when half read is reported', async () => {
    const folder = await watchFolder({ existing: true }, { data: jsonl });
    await folder.batch(5000);
    folder.write('data', 'other\n');
    expect(await folder.records()).toEqual(['other']);
    expect(folder.notices).toContainEqual(expect.stringContaining('only partly read'));
  });
});
