import { appendFileSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commandLine } from '../../support/commands.ts';
import { tempFolder } from '../../support/folders.ts';
import { chain, startPipeline } from '../../support/pipelines.ts';
import { resumeSuite } from '../resume-suite.ts';

const linesOf = (texts) => texts.map((text) => `${text}\n`).join('');

resumeSuite('files', (_rounds, home) => {
  mkdirSync(join(home, 'in'));
  return {
    node: { type: 'files', path: 'in', settle: 0 },
    feedsWhileDown: true,
    feed(texts) {
      writeFileSync(join(home, 'draft'), linesOf(texts));
      renameSync(join(home, 'draft'), join(home, 'in', texts[0]));
    },
  };
});

resumeSuite('files with tail', (_rounds, home) => ({
  node: { type: 'files', path: 'app.log', tail: true, settle: 0 },
  feedsWhileDown: true,
  feed: (texts) => appendFileSync(join(home, 'app.log'), linesOf(texts)),
}));

test('--until-idle waits for a file that is settling, and a bad line costs only itself', async () => {
  const home = tempFolder();
  const nodes = chain(
    { type: 'files', path: 'in', format: 'jsonl', existing: true, settle: '2100ms' },
    { type: 'toFiles', prefix: 'out/rows', format: 'csv', header: false },
  );
  mkdirSync(join(home, 'in'));
  writeFileSync(join(home, 'in', 'a.jsonl'), '{"a":1}\nnope\n{"a":2}\n');
  const pipeline = await startPipeline({ batchInterval: '200ms', nodes }, { home, untilIdle: true });
  await pipeline.run.ended;

  const { detail } = pipeline.batches().find(({ inputSize }) => inputSize === 3);
  expect(detail.nodes.files).toMatchObject({
    read: ['a.jsonl'],
    errors: [{ message: expect.stringContaining('"a.jsonl" line 2 is not JSON') }],
  });
  const parts = readdirSync(join(home, 'out')).map((batch) => join(home, 'out', batch, 'part-00000'));
  expect(parts.map((part) => readFileSync(part, 'utf8')).join('')).toBe('1\n2\n');
});

test('what a later node throws is not blamed on the parser', async () => {
  const home = tempFolder();
  writeFileSync(join(home, 'a.txt'), 'x');
  const nodes = chain(
    { type: 'files', path: 'a.txt', existing: true, settle: 0, parser: 'file => [1]' },
    { type: 'map', fn: "() => { throw new Error('mine'); }" },
    { type: 'print' },
  );
  const { detail } = await (await startPipeline({ nodes }, { home, manual: true })).nextBatch();
  expect(detail.failure).toMatchObject({ node: 'map', message: 'mine' });
});

test('the folder demo counts its file each time it runs, in the data folder', async () => {
  const home = tempFolder();
  for (const _time of [1, 2]) {
    const { status, stdout, stderr } = await commandLine({ home }).run('demo folder-word-count');
    expect([status, stdout.match(/^\(.*/gm)?.sort()], stderr).toEqual([0, ['(a,1)', '(is,1)', '(test,1)', '(this,1)']]);
  }
  expect(existsSync(join(home, 'examples', 'folder-word-count', 'test3.txt'))).toBe(true);
}, 120_000);

test('echo writes and appends with > and >>, which are text inside quotes', async () => {
  const file = join(tempFolder(), 'new folder', 'a.txt');
  const weir = commandLine();
  for (const line of [`echo old > '${file}'`, `echo -5 "a > b">'${file}'`, `echo 你好 >> '${file}'`])
    await weir.run(line);
  expect(readFileSync(file, 'utf8')).toBe('-5 a > b\n你好\n');
  expect((await weir.run('echo a b')).stdout).toBe('a b\n');
  expect(await weir.run(`echo a > '${file}/b'`)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^Cannot write/),
  });
});
