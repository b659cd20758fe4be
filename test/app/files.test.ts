import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fitPlacement } from '../../src/main/app/desktop/placement.ts';
import { saveText } from '../../src/main/services/pipelines/save-text.ts';
import { backend } from '../support/backend.ts';
import { tempFolder } from '../support/folders.ts';

function pipeline(fn, name = 'twice') {
  const nodes = [
    { id: 'in', type: 'queue', batches: [[1, 2]] },
    { id: 'twice', type: 'map', inputs: ['in'], fn },
    { id: 'out', type: 'print', inputs: ['twice'] },
  ];
  return `${JSON.stringify({ format: 1, name, batchInterval: '50ms', master: 'local', nodes }, null, 2)}\n`;
}

function written(text, path = join(tempFolder(), 'twice.weir.json')) {
  writeFileSync(path, text);
  return path;
}

async function expectNoCodeRuns({ call }, shown) {
  const calls = {
    'runs.start': {},
    'runs.apply': { name: 'twice', consent: {} },
    'preview.run': { samples: [] },
    'preview.take': { source: 'in', from: 'peek' },
    'preview.asTest': { samples: [], node: 'twice' },
    'tests.run': {},
  };
  for (const [name, rest] of Object.entries(calls))
    await expect(call(name, { ...shown, ...rest })).rejects.toThrow('you have not trusted');
}

test('a file from elsewhere stays untrusted through edits, a restart and saving, until the person trusts it', async () => {
  const path = written(pipeline('n => n'));
  const text = pipeline('n => n + 1');
  const first = backend();
  await expectNoCodeRuns(first, { path, text });
  await first.call('pipelines.open', { path });
  await first.call('pipelines.keepDraft', { path, text });
  await expectNoCodeRuns(first, { path, text });
  await first.router.close();

  const weir = backend({ home: first.home });
  expect(await weir.call('pipelines.recent')).toEqual([{ name: 'twice', path, unsaved: true }]);
  expect(await weir.call('pipelines.open', { path })).toMatchObject({ trusted: false, draft: { text, stale: false } });
  expect(await weir.call('pipelines.save', { path, text })).toMatchObject({ trusted: false, draft: undefined, text });
  const to = join(tempFolder(), 'copy.weir.json');
  expect((await weir.call('pipelines.save', { path, text, to })).trusted).toBe(false);
  await expectNoCodeRuns(weir, { path: to, text });
  const dropped = await weir.call('pipelines.create', { copyOf: Buffer.from(text).toString('base64') });
  expect(await weir.call('pipelines.open', { path: dropped })).toMatchObject({ trusted: false, untitled: true, text });

  await weir.call('pipelines.trust', { path });
  const mine = pipeline('n => n + 2');
  await weir.call('pipelines.keepDraft', { path, text: mine });
  const theirs = pipeline('n => n + 3');
  written(theirs, path);
  expect(await weir.next('pipeline.changed')).toMatchObject({
    text: theirs,
    trusted: true,
    draft: { text: mine, stale: true },
  });
  await expectNoCodeRuns(weir, { path, text: theirs });
  expect(await weir.call('tests.run', { path, text: mine })).toEqual([]);
  expect((await weir.call('pipelines.keepDraft', { path, text: null })).trusted).toBe(false);
});

test("a person's own new pipeline never asks, runs unsaved, and takes the name of its first file", async () => {
  const { call, next, home } = backend();
  const path = await call('pipelines.create');
  expect(await call('pipelines.open', { path })).toMatchObject({
    trusted: true,
    untitled: true,
    document: { name: 'untitled-1', nodes: [] },
  });
  const text = pipeline('n => n * 21', 'untitled-1');
  await call('runs.start', { path, text });
  await next('run.output', ({ items }) => items.some((item) => item.text.includes('21\n42\n')));
  await call('runs.stop', { name: 'untitled-1' });
  await next('run.changed', ({ phase }) => phase === 'stopped');

  const to = join(tempFolder(), '答案.weir.json');
  await expect(call('pipelines.save', { path, text, to: join(home, 'no', 'x.json') })).rejects.toThrow(
    'its folder does not exist',
  );
  expect(await call('pipelines.save', { path, text, to })).toMatchObject({ path: to, trusted: true, untitled: false });
  expect(readFileSync(to, 'utf8')).toBe(pipeline('n => n * 21', '答案'));
  expect(existsSync(path)).toBe(false);
  expect(await call('pipelines.recent')).toEqual([{ name: '答案', path: to }]);
  // The first name has a checkpoint, which the next pipeline must not begin from.
  expect(await call('pipelines.create')).toMatch(/untitled-2\.weir\.json$/);
  await call('pipelines.close', { path: to });
  expect([await call('pipelines.recent'), existsSync(to)]).toEqual([[], true]);
});

test('an example is never overwritten, and its copy gets its data files', async () => {
  const { call } = backend();
  const { path } = (await call('examples.list')).find(({ name }) => name === 'random-lines');
  const { text } = await call('pipelines.open', { path });
  await expect(call('pipelines.save', { path, text })).rejects.toThrow('never changed');
  const folder = tempFolder();
  symlinkSync(join(path, '..'), join(folder, 'link'), 'junction');
  await expect(
    call('pipelines.save', { path, text, to: join(folder, 'link', 'random-lines.weir.json') }),
  ).rejects.toThrow('never changed');
  expect(await call('pipelines.save', { path, text, to: join(folder, 'mine.weir.json') })).toMatchObject({
    trusted: true,
    document: { name: 'mine' },
  });
  mkdirSync(join(folder, '.hidden'));
  expect((await call('paths.list', { path: `"${folder}"` })).entries).toEqual([
    { name: 'link', folder: true },
    { name: 'mine.weir.json', folder: false },
    { name: 'random-lines.txt', folder: false },
  ]);
});

test('saving keeps the line ends and the byte-order mark, and leaves nothing beside the file', async () => {
  const path = written('\ufeff{\r\n}\r\n');
  await saveText(path, '{\n"a": "x\\ny"\n}\n');
  expect(readFileSync(path, 'utf8')).toBe('\ufeff{\r\n"a": "x\\ny"\r\n}\r\n');
  expect(readdirSync(join(path, '..'))).toEqual(['twice.weir.json']);
  await expect(saveText(join(path, '..'), '')).rejects.toThrow('it is not a plain file');
});

test.runIf(process.platform !== 'win32')('saving keeps a link and the permissions', async () => {
  const path = written('old');
  chmodSync(path, 0o600);
  symlinkSync(path, `${path}.link`);
  await saveText(`${path}.link`, 'new');
  expect([readFileSync(path, 'utf8'), statSync(path).mode & 0o777, lstatSync(`${path}.link`).isSymbolicLink()]).toEqual(
    ['new', 0o600, true],
  );
});

test('the window comes back where it was, or on a screen that is still there', () => {
  const [main, side] = [0, 1920].map((x) => ({ x, y: 0, width: 1920, height: 1000 }));
  const saved = { x: 2000, y: 50, width: 1200, height: 800, maximized: true };
  expect(fitPlacement(saved, [main, side])).toEqual(saved);
  expect(fitPlacement(saved, [{ ...main, height: 700 }])).toEqual({ ...saved, x: 720, y: 0, height: 700 });
  expect(fitPlacement(undefined, [main, side])).toEqual({ x: 240, y: 50, width: 1440, height: 900, maximized: false });
});
