import { appendFileSync, copyFileSync, renameSync, truncateSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { watchFolder } from './folder-harness.ts';

async function tailed(settings = {}, content: string | Buffer = 'one\n') {
  const folder = await watchFolder({ tail: true, existing: true, ...settings }, { 'app.log': content });
  return { ...folder, append: (text, name = 'app.log') => appendFileSync(folder.at(name), text) };
}

test('appended lines are read from a checkpointed offset, each when it is whole', async () => {
  const log = await tailed();
  log.append('tw');
  expect(await log.batch()).toMatchObject({ records: ['one'], caughtUp: true });
  await log.restart();
  log.append('o\r');
  expect(await log.records()).toEqual(['two']);
  log.append('\nthree\n');
  expect(await log.records()).toEqual(['three']);
  expect(await log.records()).toEqual([]);
});

test('without "existing", a file is followed from the start of its unfinished line', async () => {
  const log = await tailed({ existing: false }, 'old\nha');
  log.append('lf\n');
  expect(await log.records()).toEqual(['half']);
});

test('a log that never rests is read all the same', async () => {
  const log = await tailed({ settle: '1s' });
  await log.batch();
  const records = [];
  for (const line of ['a', 'b', 'c']) {
    log.append(`${line}\n`, 'busy.log');
    records.push(...(await log.records()));
    await log.pass(600);
  }
  expect(records).toEqual(['a', 'b', 'c']);
});

test.each(['in', 'in/*.log', 'in/app.log'])('rotation by renaming loses and doubles nothing in %s', async (path) => {
  const log = await tailed({ path });
  await log.batch();
  log.append('two\nlast');
  renameSync(log.at('app.log'), log.at('app.log.1'));
  log.write('app.log', 'one\nnew\n');
  await log.restart();
  expect(await log.records()).toEqual(['two', 'last', 'one', 'new']);

  renameSync(log.at('app.log.1'), log.at('app.log.2'));
  renameSync(log.at('app.log'), log.at('app.log.1'));
  log.write('app.log.3.gz', gzipSync('one\n'));
  log.write('app.log', 'newer\n');
  expect(await log.records()).toEqual(['newer']);
});

test.each(['in', 'in/app.log'])('rotation by copying and truncating loses and doubles nothing in %s', async (path) => {
  const log = await tailed({ path });
  await log.batch();
  log.append('two\n');
  const plan = await log.plan();
  log.append('three\n');
  copyFileSync(log.at('app.log'), log.at('app.log.1'));
  truncateSync(log.at('app.log'));
  log.append('a new line, longer than all before\n');
  expect((await log.read(plan)).records).toEqual(['two']);
  expect(await log.records()).toEqual(['three', 'a new line, longer than all before']);
});

test('a truncated file is read from its start, even if it has grown past its old length', async () => {
  const log = await tailed();
  await log.batch();
  log.write('app.log', 'uno\ndos\n');
  expect(await log.records()).toEqual(['uno', 'dos']);
  expect(log.notices).toEqual([expect.stringContaining('read from its start')]);
});

test('UTF-16 is followed across half a character', async () => {
  const bytes = Buffer.from('\ufeff一\r\n二\r\n', 'utf16le');
  const log = await tailed({}, bytes.subarray(0, 9));
  expect(await log.records()).toEqual(['一']);
  log.append(bytes.subarray(9));
  expect(await log.records()).toEqual(['二']);
});

test('CSV keeps its header, and a row waits for its closing quote', async () => {
  const log = await tailed({ format: 'csv' }, 'id;note\n');
  expect(await log.records()).toEqual([]);
  log.append('1;"two\n');
  expect(await log.records()).toEqual([]);
  log.append('lines"\n2;x\n');
  expect(await log.records()).toEqual([
    { id: '1', note: 'two\nlines' },
    { id: '2', note: 'x' },
  ]);
});

test('binary records wait until they are whole', async () => {
  const log = await tailed({ format: 'binary', recordLength: 3 }, 'abcd');
  expect((await log.records()).join()).toBe('abc');
  log.append('ef');
  expect((await log.records()).join()).toBe('def');
});

test('a bad line has its number in the whole file', async () => {
  const log = await tailed({ format: 'jsonl' }, '1\nx\n');
  await log.batch();
  log.append('3\ny\n');
  expect((await log.batch()).rejected).toEqual([
    { record: 'y', message: expect.stringContaining('"app.log" line 4 ') },
  ]);
});
