import {
  appendFileSync,
  copyFileSync,
  mkdirSync,
  renameSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { chain, check, startPipeline } from '../../support/pipelines.ts';
import { watchFolder } from './folder-harness.ts';

describe('a new file is read exactly once', () => {
  test('when it is moved in with an old modification time', async () => {
    const folder = await watchFolder();
    mkdirSync(folder.at());
    const outside = join(folder.home, 'old.txt');
    writeFileSync(outside, 'moved\n');
    utimesSync(outside, new Date('2001-01-01'), new Date('2001-01-01'));
    renameSync(outside, folder.at('old.txt'));
    expect(await folder.batch()).toMatchObject({ records: ['moved'], read: ['old.txt'] });
    expect(await folder.records()).toEqual([]);
  });

  test('when it is copied in with any modification time, and with the content of another', async () => {
    const folder = await watchFolder();
    folder.write('a.txt', 'same\n');
    expect(await folder.records()).toEqual(['same']);
    for (const year of ['1980', '2037']) {
      copyFileSync(folder.at('a.txt'), folder.at(year));
      utimesSync(folder.at(year), new Date(year), new Date(year));
    }
    expect(await folder.records()).toEqual(['same', 'same']);
    await folder.restart();
    expect(await folder.records()).toEqual([]);
  });

  test('when it is written slowly, and the source is not caught up meanwhile', async () => {
    const folder = await watchFolder({ settle: '1s' });
    folder.write('slow.txt', 'one\ntw');
    const waiting = { records: [], caughtUp: false };
    for (const [pause, more] of [
      [900, 'o\n'],
      [2900, 'three\n'],
    ]) {
      expect(await folder.batch()).toMatchObject(waiting);
      await folder.pass(pause);
      expect(await folder.batch()).toMatchObject(waiting);
      appendFileSync(folder.at('slow.txt'), more);
    }
    expect(await folder.batch()).toMatchObject(waiting);
    await folder.pass(3000);
    expect(await folder.batch()).toMatchObject({ records: ['one', 'two', 'three'], caughtUp: true });
  });

  test('when it is made empty and filled later', async () => {
    const folder = await watchFolder();
    folder.write('new.txt', '');
    expect((await folder.batch()).read).toEqual([expect.stringContaining('"new.txt", which is empty')]);
    folder.write('new.txt', 'now\n');
    expect(await folder.records()).toEqual(['now']);
  });

  test('when it is renamed, touched or saved again by an editor afterwards', async () => {
    const folder = await watchFolder();
    folder.write('a.txt', 'once\n');
    await folder.batch();
    renameSync(folder.at('a.txt'), folder.at('b.txt'));
    expect(await folder.batch()).toMatchObject({ records: [], read: [expect.stringContaining('another name')] });
    utimesSync(folder.at('b.txt'), 1, 1);
    expect(await folder.batch()).toMatchObject({ records: [], read: [expect.stringContaining('nothing new')] });
    renameSync(folder.at('b.txt'), folder.at('b.txt~'));
    folder.write('b.txt', 'once\nmore\n');
    expect(await folder.records()).toEqual([]);
  });

  test('when it takes the name of one that was deleted, or of one that it replaces', async () => {
    const folder = await watchFolder();
    folder.write('a.txt', 'first\n');
    await folder.batch();
    folder.write('a.txt', 'other\n');
    expect(await folder.records()).toEqual(['other']);
    rmSync(folder.at('a.txt'));
    await folder.batch();
    folder.write('a.txt', 'other\n');
    expect(await folder.records()).toEqual(['other']);
  });

  test('when it is renamed while another is written under its name, or over one that was read', async () => {
    const folder = await watchFolder({ existing: true, settle: '1s' }, { a: 'a\n', b: 'b\n', c: 'c\n' });
    await folder.batch();
    renameSync(folder.at('a'), folder.at('a.1'));
    folder.write('a', 'new\n');
    renameSync(folder.at('c'), folder.at('b'));
    await folder.batch();
    await folder.pass(1000);
    expect(await folder.records()).toEqual(['new']);
  });

  test('when it is caught empty while it is saved again', async () => {
    const folder = await watchFolder({ existing: true, settle: '1s' }, { a: 'a\n' });
    await folder.batch();
    folder.write('a', '');
    expect((await folder.batch()).caughtUp).toBe(false);
    folder.write('a', 'a\n');
    await folder.batch();
    await folder.pass(1000);
    expect(await folder.batch()).toMatchObject({ records: [], caughtUp: true });
  });

  test('when it came while the pipeline was stopped', async () => {
    const folder = await watchFolder({}, { 'old.txt': 'old\n' });
    folder.write('new.txt', 'new\n');
    await folder.restart();
    expect(await folder.records()).toEqual(['new']);
  });

  test('when its folder is away for a while', async () => {
    const folder = await watchFolder();
    expect(folder.status()).toMatchObject({ state: 'waiting', text: expect.stringContaining('does not exist yet') });
    folder.write('a.txt', 'a\n');
    expect([await folder.records(), folder.status().state]).toEqual([['a'], 'ok']);
    renameSync(folder.at(), join(folder.home, 'away'));
    expect([await folder.records(), folder.status().state]).toEqual([[], 'waiting']);
    renameSync(join(folder.home, 'away'), folder.at());
    expect(await folder.records()).toEqual([]);
  });

  test('in a large folder, at the next rescan or as soon as the system announces it', async () => {
    const many = Object.fromEntries(Array.from({ length: 40 }, (_, index) => [`f${index}`, 'x']));
    const folder = await watchFolder({ rescan: '5s' }, many);
    await folder.batch();
    folder.write('new.txt', 'new\n');
    await folder.pass(5000);
    expect(await folder.records()).toEqual(['new']);
    for (const name of ['announced', 'also announced']) {
      folder.write(name, name);
      await expect.poll(folder.records, { timeout: 20_000 }).toEqual([name]);
    }
  });
});

describe('existing files', () => {
  test('are all read with "existing", however old, in the first batch and oldest first', async () => {
    const folder = await watchFolder({ settle: '1s' }, { 'a.txt': 'a\n', 'b.txt': 'b\n' });
    expect(await folder.batch()).toMatchObject({ records: [], caughtUp: true });
    expect(folder.notices).toEqual([
      'skipped "a.txt", which was there before the first start. Set "existing": true to read it. Likewise "b.txt".',
    ]);
    utimesSync(folder.at('b.txt'), 1, 1);
    await folder.restart({ existing: true });
    expect(await folder.records()).toEqual(['b', 'a']);
  });

  test('come no faster than maxFilesPerBatch', async () => {
    const folder = await watchFolder({ existing: true, maxFilesPerBatch: 2 }, { a: '1', b: '2', c: '3' });
    expect((await folder.batches()).map(({ records }) => records)).toEqual([['1', '2'], ['3']]);
  });

  test('are forgotten once they are gone, and an idle batch leaves the position alone', async () => {
    const folder = await watchFolder({ existing: true }, { ['long name '.repeat(9).trim()]: '1', b: '2' });
    const { position } = await folder.batch();
    expect(position.length).toBeLessThan(80);
    expect((await folder.batch()).position).toBe(position);
    rmSync(folder.at('b'));
    expect((await folder.batch()).position).toHaveLength(position.length / 2);
  });
});

describe('skipped files', () => {
  test('each show why, once', async () => {
    const folder = await watchFolder();
    for (const name of ['.hidden', '_SUCCESS', '~$book.csv', 'a.crdownload', 'sub/inner.txt']) folder.write(name, 'x');
    folder.write('book.xlsx', 'PK\x03\x04');
    folder.write('image.png', Buffer.from('89504e470d0a1a0a0000000d494844520000000100000001', 'hex'));
    const { records, read } = await folder.batch();
    expect(records).toEqual([]);
    expect(read.map((line) => line.split('. ')[0]).sort()).toEqual([
      'skipped ".hidden", which has a hidden name.',
      'skipped "_SUCCESS", which has a hidden name.',
      'skipped "a.crdownload", which has a temporary name',
      'skipped "book.xlsx", which is a ZIP archive or an Office document',
      'skipped "image.png", which is not text',
      'skipped "sub/", which is a subfolder',
      'skipped "~$book.csv", which has a temporary name',
    ]);
    folder.write('next.txt', 'x');
    expect((await folder.batch()).read).toEqual(['next.txt']);
    expect(folder.notices).toHaveLength(5);
  });

  test('do not flood the notices', async () => {
    const folder = await watchFolder();
    for (let round = 0; round < 30; round++) {
      folder.write(`${round}.tmp`, 'x');
      expect((await folder.batch()).read).toHaveLength(1);
    }
    expect(folder.notices).toHaveLength(13);
    await folder.pass(60_000);
    folder.write('.later', 'x');
    await folder.batch();
    expect(folder.notices.at(-1)).toContain('.later');
  });

  test('a _COPYING_ file is read once renamed, and one that vanishes does no harm', async () => {
    const folder = await watchFolder();
    folder.write('a.txt._COPYING_', 'a\n');
    folder.write('b.txt._COPYING_', 'b\n');
    expect(await folder.records()).toEqual([]);
    renameSync(folder.at('a.txt._COPYING_'), folder.at('a.txt'));
    rmSync(folder.at('b.txt._COPYING_'));
    expect(await folder.records()).toEqual(['a']);
  });

  test('between the plan and the reading, a renamed file is found and a deleted one is reported', async () => {
    const folder = await watchFolder({ existing: true }, { a: '1', b: '2', c: '3' });
    const plan = await folder.plan();
    renameSync(folder.at('a'), folder.at('z'));
    rmSync(folder.at('b'));
    expect((await folder.read(plan)).records).toEqual(['1', '3']);
    expect(folder.notices).toEqual([expect.stringMatching(/^"b" was deleted or replaced before it could be read/)]);
    expect(await folder.records()).toEqual([]);
  });

  test('appended lines are ignored, with a pointer to tail', async () => {
    const folder = await watchFolder({ existing: true }, { 'a.txt': 'one\n' });
    await folder.batch();
    appendFileSync(folder.at('a.txt'), 'two\n');
    expect(await folder.batch()).toMatchObject({ records: [], read: [expect.stringContaining('"tail": true')] });
  });
});

describe('paths', () => {
  const TREE = Object.fromEntries(
    ['a.txt', 'a.csv', '2024/b.txt', '2024/deep/c.txt', '2025/d.csv', '.git/e.txt', '我的 [文件] (1)/f.txt'].map(
      (name) => [name, name.split('/').at(-1)],
    ),
  );

  test.each([
    [{ recursive: true }, 'a.csv a.txt b.txt c.txt d.csv f.txt'],
    [{ path: 'in/' }, 'a.csv a.txt'],
    [{ path: 'in/*.txt' }, 'a.txt'],
    [{ path: 'in/*.txt', recursive: true }, 'a.txt b.txt c.txt f.txt'],
    [{ path: 'in/**/*.{csv,tsv}' }, 'a.csv d.csv'],
    [{ path: 'in/202?' }, 'b.txt d.csv'],
    [{ path: 'in\\2024\\deep' }, 'c.txt'],
    [{ path: 'in/我的 [文件] (1)' }, 'f.txt'],
    [{ path: 'in/* (1)/*' }, 'f.txt'],
    [{ path: 'in/a.csv' }, 'a.csv'],
  ])('%o reads %s', async (settings, expected) => {
    const folder = await watchFolder({ existing: true, ...settings }, TREE);
    expect((await folder.records()).sort().join(' ')).toBe(expected);
  });

  test('may be a file:// address', async () => {
    const folder = await watchFolder({}, TREE);
    await folder.restart({ path: pathToFileURL(folder.at('我的 [文件] (1)')).href });
    expect(await folder.records()).toEqual(['f.txt']);
  });

  test('a link back to the folder is not walked again', async () => {
    const folder = await watchFolder({ recursive: true });
    folder.write('sub/a.txt', 'a');
    symlinkSync(folder.at(), folder.at('sub/loop'), 'junction');
    expect(await folder.records()).toEqual(['a']);
  });

  test("one of Hadoop's other file systems is for a cluster alone", async () => {
    const document = { nodes: chain({ type: 'files', path: 'gs://bucket/input' }, { type: 'print' }) };
    expect(check(document).problems).toMatchObject([
      { severity: 'warning', message: expect.stringContaining('only a Spark cluster') },
    ]);
    await expect(startPipeline(document)).rejects.toThrow('only a Spark cluster can reach gs:// addresses');
  });

  test.each([
    [{ path: 'https://host/input' }, 'https://, and such addresses are not supported'],
    [{ path: 'sftp://me:secret@host/input' }, '"path" holds a login.'],
    [{ delimiter: ';' }, '"delimiter" is for the csv format'],
    [{ format: 'binary', tail: true }, 'this node reads whole files'],
    [{ format: 'csv', parser: 'file => []' }, 'both are set'],
  ])('%o is refused', (settings, message) => {
    const { problems } = check({ nodes: chain({ type: 'files', path: 'in', ...settings }, { type: 'print' }) });
    expect(problems.map((problem) => problem.message)).toEqual([expect.stringContaining(message)]);
  });
});
