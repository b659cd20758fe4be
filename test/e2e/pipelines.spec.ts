import { writeFileSync } from 'node:fs';
import { expect, test } from './support/fixture.ts';
import { partsOf, trustAndRun, writePipeline } from './support/window.ts';

const queue = (...batches) => ({ id: 'lines', type: 'queue', batches });
const print = { id: 'show', type: 'print' };

test('a broken file lists its problems, and is read again when it is mended', async ({ weir }) => {
  const broken = [queue(['a']), { id: 'upper', type: 'map', fn: 'line =>' }, { id: 'keep', type: 'fitler' }, print];
  const path = writePipeline(weir.folder, 'broken', broken);
  const window = partsOf(await weir.open(path));
  const problems = window.page.getByRole('list', { name: 'Problems' }).getByRole('listitem');
  await expect(problems).toHaveCount(2);
  await expect(problems.filter({ hasText: 'keep:' })).toContainText('Did you mean "filter"?');
  await expect(window.card('upper')).toContainText('1 problem');
  await expect(window.button('Run')).toBeDisabled();

  writeFileSync(path, '{ "format": 1,\n  nonsense');
  await expect(window.page.getByRole('heading', { name: 'broken.weir.json cannot be opened' })).toBeVisible();
  await expect(problems.first()).toContainText('line 2');

  writePipeline(weir.folder, 'broken', [queue(['a']), print]);
  await expect(window.button('Run')).toBeEnabled();
  await expect(problems).toHaveCount(0);
});

test('a file from elsewhere asks first, markup in records stays text, and starting over reads again', async ({
  weir,
}) => {
  const markup = '<img src=x onerror=alert(1)><b>bold</b>';
  const window = partsOf(await weir.open(writePipeline(weir.folder, 'markup', [queue([markup]), print])));
  await window.button('Run').click();
  await window.button('Cancel').click();
  await expect(window.page.getByRole('dialog')).toHaveCount(0);
  await expect(window.phase).toHaveText('Stopped');

  await trustAndRun(window);
  await window.card('show').click();
  await expect(window.inspector.getByRole('cell')).toHaveText([markup]);
  // Empty batches are counted, and do not push the result out of view.
  await expect(window.right.lastRow).toHaveText(/Nothing to print, ([4-9]|\d\d+) times/);
  await window.button('Stop').click();
  await expect(window.phase).toHaveText('Stopped');
  await expect(window.right.text).toContainText(markup);
  await expect(window.page.locator('img, b')).toHaveCount(0);

  await window.button('Start over…').click();
  await window.button('Start over').click();
  await expect(window.side('History').getByRole('listitem')).toHaveText([/1 rec$/, /1 rec$/]);
});

test('a failed batch pauses the run and says why, while routed errors go on', async ({ weir }) => {
  const nodes = [
    queue(['{"n":1}', 'oops'], ['null']),
    { id: 'parse', type: 'map', fn: 'line => JSON.parse(line)', onError: 'route' },
    { id: 'pick', type: 'map', fn: 'row => row.n' },
    print,
    { id: 'bad', type: 'print', inputs: ['parse.errors'] },
  ];
  const window = partsOf(await weir.open(writePipeline(weir.folder, 'failing', nodes)));
  await expect(window.page.getByLabel('Errors of parse to bad')).toContainText('errors');
  await trustAndRun(window);
  await expect(window.phase).toHaveText('Paused by an error');
  await expect(window.page.getByRole('alert')).toContainText(/Node "pick", fn line 1: .*null.*Record: null/);
  await expect(window.bars('failed')).toHaveCount(1);
  await expect(window.card('pick')).toContainText('failed in this batch');

  await window.timeline.press('Shift+ArrowLeft');
  await expect(window.card('parse')).toContainText('1 rejected');
  await window.card('parse').click();
  await window.tab('Errors 1').click();
  await expect(window.inspector).toContainText('Record: "oops"');
});

test('the keyboard alone runs, pauses, steps and picks a batch', async ({ weir }) => {
  const nodes = [queue(['a'], ['b', 'c']), { id: 'recent', type: 'window', length: '1h', slide: '1h' }, print];
  const window = partsOf(await weir.open(writePipeline(weir.folder, 'keys', nodes)));
  const press = async (...keys) => {
    for (const key of keys) await window.page.keyboard.press(key);
  };
  await expect(window.button('Run')).toBeEnabled();
  await press('ControlOrMeta+Enter');
  await expect(window.button('Cancel')).toBeFocused();
  await press('Tab', 'Enter');
  await expect(window.card('lines')).toContainText('2 out');
  await expect(window.card('recent')).toContainText('did not fire');
  await press('ControlOrMeta+Enter');
  await expect(window.phase).toHaveText('Paused');

  await press('F6', 'F6', 'F6');
  await expect(window.card('lines')).toBeFocused();
  await press('Enter', 'F6', 'Home');
  await expect(window.inspector.getByRole('cell')).toHaveText(['a']);
  await expect(window.button('Back to live')).toBeVisible();
  await press('Escape');
  await expect(window.inspector.getByRole('cell')).toHaveText(['b', 'c']);

  const newest = async () => Number(await window.timeline.getAttribute('aria-valuemax'));
  const before = await newest();
  await press('F6');
  await expect(window.left.input).toBeFocused();
  await press('F6', 'F6', 'F6', 'Tab');
  await expect(window.button('Step')).toBeFocused();
  await press('Enter');
  await expect.poll(newest).toBeGreaterThan(before);
  await expect(window.phase).toHaveText('Paused');
});

test('a run from a shell is listed, and shows the pipeline as it was then', async ({ weir }) => {
  const path = writePipeline(weir.folder, 'nightly', [queue(['a', 'b']), { id: 'old', type: 'count' }, print]);
  expect((await weir.command(['run', path, '--batches', '1'])).status).toBe(0);
  writePipeline(weir.folder, 'nightly', [queue(['c']), { id: 'new', type: 'glom' }, print]);

  const window = partsOf(await weir.open(writePipeline(weir.folder, 'other', [queue(['x']), print])));
  await expect(window.card('show')).toBeVisible();
  await window.side('Other histories').getByRole('button', { name: 'nightly' }).click();
  await expect(window.phase).toContainText('Recorded run');
  await expect(window.card('old')).toContainText('2 → 1');
  await expect(window.button('Run')).toHaveCount(0);
  await window.tab('Batches').click();
  const batches = window.page.locator('table', { hasText: 'Batch time' });
  await expect(batches.getByRole('row')).toHaveText([/Batch time/, /Completed2/]);
  await window.tab('Cores').click();
  await expect(window.page.getByRole('button', { name: /^old: / }).first()).toBeVisible();

  await window.button('Open its file').click();
  await expect(window.card('new')).toBeVisible();
  await expect(window.card('old')).toHaveCount(0);
});

test('panes keep their sizes', async ({ weir }) => {
  const window = partsOf(await weir.open(writePipeline(weir.folder, 'panes', [queue(['x']), print])));
  const width = async () => Math.round((await window.page.getByRole('navigation').boundingBox()).width);
  await expect.poll(width).toBe(200);
  await window.page.getByRole('separator').first().press('ArrowRight');
  await expect.poll(width).toBeGreaterThan(200);
  const widened = await width();
  await window.page.reload();
  await expect.poll(width).toBe(widened);
});
