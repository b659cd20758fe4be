import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import AxeBuilder from '@axe-core/playwright';
import { expect, test } from './support/fixture.ts';
import { choosing, command, partsOf, trustAndRun, writePipeline } from './support/window.ts';

const print = { id: 'show', type: 'print' };

async function setSetting(window, node, setting, text) {
  await window.card(node).click();
  await window.inspector.getByRole('textbox', { name: setting, exact: true }).fill(text);
}

test('an example is previewed, edited, given a test, saved as a copy and exported', async ({ weir }) => {
  const page = await weir.open(writePipeline(weir.folder, 'first', [{ id: 'lines', type: 'queue' }, print]));
  const window = partsOf(page);
  // The sidebar's rows move down as the pipeline is listed.
  await expect(window.card('show')).toBeVisible();
  await window.button('Gallery of examples').click();
  await page.getByRole('textbox', { name: /^Filter by/ }).fill('lookup');
  if (!weir.app) expect((await new AxeBuilder({ page }).include('dialog').analyze()).violations).toEqual([]);
  await page
    .getByRole('dialog')
    .getByRole('button', { name: /^Orders joined/ })
    .click();
  await expect(window.tab('Producer · orders')).toBeVisible();
  await command(page, 'example: word count');
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('word-count');

  await window.card('pairs').click();
  await page.getByRole('textbox', { name: 'Sample for lines' }).fill('to be');
  const output = window.inspector.getByRole('region', { name: 'Output', exact: true });
  await expect(output.getByRole('cell')).toHaveText(['to', '1', 'be', '1']);
  await setSetting(window, 'pairs', 'fn', 'word => { for (;;); }');
  await expect(window.inspector).toContainText('endless loop');
  await setSetting(window, 'pairs', 'fn', 'word => word.no.such');
  await expect(window.card('pairs')).toContainText('fails on the sample');
  await setSetting(window, 'pairs', 'fn', 'word => [word, 2]');
  await expect(output.getByRole('cell')).toHaveText(['to', '2', 'be', '2']);
  await expect(window.card('pairs')).not.toContainText('fails on the sample');
  await window.button('Save as test').click();
  await page.getByRole('dialog').getByRole('textbox').fill('counts double');
  await window.button('Add test').click();
  await expect(page.getByText('was added to the pipeline')).toBeVisible();
  await command(page, 'run tests');
  const tests = page.getByRole('region', { name: 'Tests' });
  await expect(tests).toContainText('1 passed, 1 failed');
  await expect(tests.getByRole('listitem').first()).toContainText(/missing.*unexpected/);
  await tests
    .getByRole('button', { name: /^Delete the test/ })
    .first()
    .click();

  const [copy, script] = ['mine.weir.json', 'mine.mts'].map((name) => join(weir.folder, name));
  await choosing(weir, page, join(weir.folder, 'mine'), () => page.keyboard.press('ControlOrMeta+s'));
  await expect(window.button('Save')).toHaveCount(0);
  expect((await weir.command(['test', copy])).stdout).toContain('counts double\n1 passed, 0 failed');
  await choosing(weir, page, script, () => command(page, 'export as'));
  await expect(page.getByText('Exported to')).toBeVisible();
  expect(readFileSync(script, 'utf8')).toContain('.map(word => [word, 2])');
});

test('unsaved edits outlive the window and a change of language, and meet a change on disk', async ({ weir }) => {
  const nodes = (fn) => [{ id: 'lines', type: 'queue', batches: [['a']] }, { id: 'edit', type: 'map', fn }, print];
  const path = writePipeline(weir.folder, 'kept', nodes('x => x'));
  let window = partsOf(await weir.open(path));
  await setSetting(window, 'edit', 'fn', 'x => x + 1');
  await expect(window.inspector).toContainText('Its code does not run');
  await window.button('简体中文').click();
  await window.page.getByRole('dialog').getByRole('button', { name: '简体中文' }).click();
  await window
    .card('edit')
    .filter({ has: window.page.locator(':lang(zh-CN)') })
    .click();
  await expect(window.page.getByText('把每条记录转换为函数的返回值。')).toBeVisible();
  await window.button('English').click();
  await window.page.getByRole('dialog').getByRole('button', { name: 'English' }).click();
  await expect(window.button('Run')).toBeVisible();

  window = partsOf(await weir.restart());
  const { page } = window;
  await expect(window.card('edit')).toContainText('x + 1');
  writePipeline(weir.folder, 'kept', nodes('x => x + 2'));
  await window.button('Load the file').click();
  await expect(window.card('edit')).toContainText('x + 2');
  await setSetting(window, 'edit', 'fn', 'x => x + 3');
  writePipeline(weir.folder, 'kept', nodes('x => x + 4'));
  await window.button('Keep my edits').click();

  if (weir.app) {
    await weir.app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].close());
    await expect(page.getByRole('dialog')).toContainText('Save the changes to kept?');
    await window.button('Cancel').click();
  }
  await command(page, 'close pipeline');
  await page.getByRole('dialog').getByRole('button', { name: 'Save', exact: true }).click();
  await expect(window.side('Pipelines')).not.toContainText('kept');
  expect(readFileSync(path, 'utf8')).toContain('x + 3');

  await window.button('New pipeline').click();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('untitled-1');
  await choosing(weir, page, path, () => window.button('Open a pipeline').click());
  await window.card('edit').click();
  await window.button('Trust it…').click();
  await window.button('Trust').click();
  await expect(window.inspector.getByRole('region', { name: 'Output', exact: true })).toContainText('a3');

  const dropped = writePipeline(weir.folder, 'dropped', nodes('x => x'));
  const session = await page.context().newCDPSession(page);
  for (const type of ['dragEnter', 'dragOver', 'drop']) {
    await session.send('Input.dispatchDragEvent', {
      type,
      x: 500,
      y: 200,
      data: { items: [], files: [dropped], dragOperationsMask: 1 },
    });
  }
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('dropped');
  expect(existsSync(join(weir.home, 'untitled', 'untitled-2.weir.json'))).toBe(!weir.app);
});

test('a failed batch is mended or skipped, a reset needs consent, and a checkpoint is rolled back to', async ({
  weir,
}) => {
  const nodes = [
    { id: 'lines', type: 'queue', batches: [['{"n":1}'], ['null'], ['oops'], ['{"n":4}']] },
    { id: 'pick', type: 'map', fn: 'line => ["sum", JSON.parse(line).n]' },
    { id: 'total', type: 'updateStateByKey', fn: '(values, sum = 0) => values.reduce((a, b) => a + b, sum)' },
    print,
  ];
  const path = writePipeline(weir.folder, 'sums', nodes);
  const window = partsOf(await weir.open(path));
  const { page } = window;
  const dialog = page.getByRole('dialog');
  await trustAndRun(window);
  await expect(page.getByRole('alert')).toContainText('Record: "null"');
  await setSetting(window, 'pick', 'fn', 'line => ["sum", JSON.parse(line)?.n ?? 100]');
  await window.button('Apply 1 change').click();
  await expect(dialog.getByRole('listitem')).toHaveText(['pickfn', 'linesKept', 'totalKept']);
  await window.button('Apply and resume').click();
  await expect(page.getByRole('alert')).toContainText('Record: "oops"');
  await window.button('Skip this batch…').click();
  await window.button('Skip and resume').click();
  await expect(window.right.text).toContainText('(sum,105)');
  await window.button('Stop').click();
  await expect(window.phase).toHaveText('Stopped');

  await page.getByRole('button', { name: /^Checkpoint \d/ }).click();
  await dialog
    .getByRole('row')
    .filter({ has: page.getByRole('cell', { name: '1', exact: true }) })
    .first()
    .getByRole('button')
    .click();
  await window.button('Roll back').click();
  await expect(page.getByText('Rolled back to before')).toBeVisible();
  await window.button('Save').click();
  await expect(window.button('Save')).toHaveCount(0);
  const saved = JSON.parse(readFileSync(path, 'utf8'));
  saved.nodes[2] = { id: 'total', type: 'countByWindow', inputs: ['pick'], length: '1h' };
  writeFileSync(path, JSON.stringify(saved));
  await expect(window.card('total')).toContainText('countByWindow');
  await trustAndRun(window);
  await expect(dialog).toContainText('Must be reset');
  await dialog.getByRole('button', { name: 'Run' }).click();
  await dialog.getByRole('checkbox', { name: 'Drop the state of total' }).check();
  await dialog.getByRole('button', { name: 'Run' }).click();
  // The last record is read again, into a window that is new.
  await expect(window.right.text).toContainText(/ms-+1(?!\d)/);
});

test('long integers keep their digits in a form, a preview and a saved test', async ({ weir }) => {
  const [first, second] = ['1790000000000000001', '1790000000000000002'];
  const nodes = [
    { id: 'lines', type: 'queue', batches: [[first, second]] },
    { id: 'json', type: 'map', fn: 'line => ({ id: LongInteger.of(line) })' },
    { id: 'one', type: 'where', field: 'ID', operator: '==', value: 0 },
    print,
  ];
  const path = writePipeline(weir.folder, 'ids', nodes);
  const page = await weir.open(path);
  const window = partsOf(page);
  await setSetting(window, 'one', 'value', second);
  await expect(window.inspector.getByRole('combobox', { name: 'operator' })).toHaveValue('=');
  await window.button('Trust it…').click();
  await window.button('Trust').click();
  const output = window.inspector.getByRole('region', { name: 'Output', exact: true });
  await expect(output).toContainText(second);
  await expect(output).not.toContainText(first);
  await window.button('Save as test').click();
  await page.getByRole('dialog').getByRole('textbox').fill('one id');
  await window.button('Add test').click();
  await expect(page.getByText('was added to the pipeline')).toBeVisible();
  await page.keyboard.press('ControlOrMeta+s');
  await expect(window.button('Save')).toHaveCount(0);
  expect(readFileSync(path, 'utf8')).toMatch(new RegExp(`"value": ${second}.*"id": ${second}`, 's'));
  expect((await weir.command(['test', path])).stdout).toContain('1 passed, 0 failed');
});
