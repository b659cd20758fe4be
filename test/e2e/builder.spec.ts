import { readFileSync } from 'node:fs';
import { builderOf } from './support/builder.ts';
import { expect, test } from './support/fixture.ts';
import { trustAndRun, writePipeline } from './support/window.ts';

async function openEmpty(weir) {
  const path = writePipeline(weir.folder, 'counts', []);
  const window = builderOf(await weir.open(path));
  await expect(window.canvas).toContainText('An empty pipeline');
  return { ...window, path };
}

async function portOfNetcat(window) {
  await expect(window.side('Sockets')).toContainText(/nc :\d+/);
  return /:(\d+)/.exec(await window.side('Sockets').innerText())[1];
}

test('the socket word count is built with the mouse, and counts what is typed into nc', async ({ weir }) => {
  const window = await openEmpty(weir);
  const { card, choice, drag, port, spot, tool, wire } = window;
  await window.left.enter('nc -lk 0');

  await tool('Add a source').click();
  await expect(choice('scriptQueue')).toHaveCount(0);
  await choice('socket').click();
  await window.setting('port').fill(await portOfNetcat(window));
  await expect(window.inspector).toContainText('The pipeline has no output');

  // A connection dropped on the canvas asks what to add there.
  await drag(port('socket', 'out'), await spot(0.85, 0.8));
  await choice('splitWords').click();
  await expect(wire('socket', 'splitWords')).toBeAttached();
  await tool('Tidy the layout').click();

  const empty = await spot(0.5, 0.93);
  await window.page.mouse.click(empty.x, empty.y);
  await tool('Add node').click();
  await choice('print').scrollIntoViewIfNeeded();
  await drag(choice('print'), await spot(0.8, 0.85));
  await expect(card('print')).toContainText('1 problem');
  await card('socket').click();
  await drag(port('splitWords', 'out'), card('socket'));
  await expect(window.canvas).toContainText('"socket" is a source, and takes no input.');
  await drag(port('splitWords', 'out'), card('print'));
  await tool('Tidy the layout').click();

  // Onto a connection, from the palette and from the canvas.
  await tool('Add node').click();
  await choice('reduceByKey').scrollIntoViewIfNeeded();
  await drag(choice('reduceByKey'), wire('splitWords', 'print'));
  await expect(wire('reduceByKey', 'print')).toBeAttached();
  const corner = await spot(0.6, 0.93);
  await window.page.mouse.dblclick(corner.x, corner.y);
  await choice('map').click();
  await drag(card('map'), wire('splitWords', 'reduceByKey'));
  await expect(wire('map', 'reduceByKey')).toBeAttached();

  await trustAndRun(window);
  await window.left.enter('to be or not to be');
  await expect(window.right.text).toContainText('(be,2)');
});

test('the socket word count is built by keyboard alone', async ({ weir }) => {
  const window = await openEmpty(weir);
  const { card, press, page } = window;
  const type = (text) => page.keyboard.type(text);
  async function moveTo(target, key = 'F6') {
    await expect(async () => {
      await press(key);
      await expect(target).toBeFocused({ timeout: 50 });
    }).toPass({ intervals: [0] });
  }
  async function add(query, id) {
    await expect(window.picker.getByRole('combobox')).toBeFocused();
    await type(`${query}\n`);
    await expect(card(id)).toBeFocused();
  }

  await moveTo(window.left.input);
  await type('nc -lk 0\n');
  const port = await portOfNetcat(window);
  await moveTo(window.tool('Add a source'));
  await press('Enter');
  await add('sock', 'socket');
  await press('Enter', 'ControlOrMeta+a');
  await expect(window.setting('port')).toBeFocused();
  await type(port);
  await press('Escape', 'F2');
  await type('lines\n');
  await expect(card('lines')).toBeFocused();
  await press('a');
  await add('split', 'splitWords');
  await press('a');
  await add('map', 'map');
  await expect(window.setting('fn')).toBeVisible();
  await press('Enter', 'ControlOrMeta+a');
  await type('word => [word.toUpperCase(), 1]');
  await expect(card('map')).toContainText('word => [word.toUpperCase(), 1]');
  await press('Escape', 'a');
  await add('rbk', 'reduceByKey');
  await press('Escape', 'a');
  await add('print', 'print');

  // A connection is taken away in the form, and made again on the canvas.
  await press('Enter', 'Shift+Tab');
  await expect(window.button('Disconnect reduceByKey')).toBeFocused();
  await press('Enter', 'Escape');
  await expect(card('print')).toContainText('1 problem');
  await press('ArrowUp');
  await moveTo(card('reduceByKey'), 'ArrowRight');
  await press('c');
  await expect(window.choice('map')).toContainText('That would be a loop');
  await type('print\n');

  await expect(window.button('Run')).toBeEnabled();
  await press('ControlOrMeta+Enter');
  await expect(window.button('Cancel')).toBeFocused();
  await press('Tab', 'Enter');
  await moveTo(window.left.input);
  await type('to be or not to be\n');
  await expect(window.right.text).toContainText('(BE,2)');
});

const ORDERS = [
  { id: 'orders', type: 'queue', batches: [[{ amount: 5, user: { name: 'Ada' } }]] },
  { id: 'pick', type: 'map', fn: 'order => order' },
  { id: 'recent', type: 'window', length: '1s' },
  { id: 'show', type: 'print' },
];

test('forms, the canvas and the JSON view edit one document', async ({ weir }) => {
  const path = writePipeline(weir.folder, 'orders', ORDERS);
  const window = builderOf(await weir.open(path));
  const { card, cards, inspector, page, press, setting, tool } = window;
  const saved = () => JSON.parse(readFileSync(path, 'utf8'));
  await trustAndRun(window);
  await expect(card('orders')).toContainText('1 out');
  await window.button('Stop').click();

  await card('recent').click();
  await setting('length').fill('1200ms');
  await expect(inspector).toContainText('Use 1s or 1500ms.');
  await expect(card('recent')).toContainText('1 problem');
  await press('ControlOrMeta+z');
  await expect(setting('length')).toHaveValue('1s');
  await window.button('Take length from an environment variable').click();
  await expect(inspector).toContainText('LENGTH, which is not set');
  await window.button('Take length from an environment variable').click();

  await card('pick').click();
  await setting('fn').click();
  await press('End');
  await page.keyboard.type('.user.');
  await expect(inspector.locator('.cm-lintRange-error')).toBeVisible();
  await page.getByRole('option', { name: 'name' }).click();
  await expect(card('pick')).toContainText('order => order.user.name');
  await expect(inspector.locator('.cm-lintRange-error')).toHaveCount(0);
  // The edit is followed downstream, though that node has a recorded batch to show.
  await card('show').click();
  await expect(inspector.getByRole('region', { name: 'Would be written' })).toContainText('Ada');
  await card('pick').click();
  await setting('Node name').fill('show');
  await expect(inspector.getByRole('alert')).toHaveText('Another node is named "show".');
  await setting('Node name').fill('a "name"');
  await press('Enter', 'e');
  await window.choice('print').click();
  await expect(window.wire('Errors of a "name"', 'print')).toBeAttached();

  await card('recent').click();
  await card('show').click({ modifiers: ['Shift'] });
  await expect(inspector).toContainText('2 selected');
  await press('ControlOrMeta+c', 'ControlOrMeta+v');
  await expect(window.wire('recent2', 'show2')).toBeAttached();
  await press('Delete');
  await expect(cards).toHaveCount(5);
  await press('n');
  await page.keyboard.type('Ask about tax');
  await press('Escape', 't');

  await tool('Edit as JSON').click();
  const json = page.getByLabel('Pipeline as JSON');
  await expect(json).toContainText('Ask about tax');
  await press('ControlOrMeta+Home', 'ArrowRight');
  await page.keyboard.insertText('"description": "Who ordered"');
  await expect(window.canvas).toContainText('a comma is missing');
  await tool('Edit as JSON').click();
  await expect(window.canvas).toContainText('cannot be opened as a pipeline');
  await press('ControlOrMeta+j');
  await expect(json).toBeFocused();
  await press('ControlOrMeta+Home', 'End');
  await page.keyboard.insertText(',');
  await expect(inspector).toContainText('Who ordered');

  await press('ControlOrMeta+s');
  await expect.poll(() => saved().description).toBe('Who ordered');
  expect(saved()).toMatchObject({ notes: [{ text: 'Ask about tax' }] });
  expect(saved().layout).toBeUndefined();
  expect(saved().nodes.map(({ id, inputs = [] }) => [id, ...inputs].join('<'))).toEqual([
    'orders',
    'a "name"<orders',
    'recent<a "name"',
    'show<recent',
    'print<a "name".errors',
  ]);
});

test('in the smallest window, a branching pipeline can be read, and long code has room', async ({ weir }) => {
  const outputs = ['a', 'b', 'c', 'd'].map((id) => ({ id, type: 'print', inputs: ['pick'] }));
  const long = { ...ORDERS[1], fn: `order => {\n${'  // a line\n'.repeat(30)}  return order;\n}` };
  const window = builderOf(await weir.open(writePipeline(weir.folder, 'wide', [ORDERS[0], long, ...outputs])));
  const { card, inspector, page } = window;
  if (weir.app)
    await weir.app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].setContentSize(1100, 700));
  else await page.setViewportSize({ width: 1100, height: 700 });
  const widthOf = async (part) => (await part.boundingBox()).width;
  await expect.poll(() => widthOf(card('a'))).toBeLessThan(110);
  const typeSize = await card('a')
    .locator('strong')
    .evaluate(
      (name) =>
        (Number.parseFloat(getComputedStyle(name).fontSize) * name.getBoundingClientRect().height) / name.offsetHeight,
    );
  expect(typeSize).toBeGreaterThan(10);

  await card('pick').click();
  await expect(window.setting('fn')).toBeVisible();
  await expect(window.setting('Node name')).toBeInViewport();
  const narrow = await widthOf(inspector);
  await window.button('Widen the inspector').click();
  await expect.poll(() => widthOf(inspector)).toBeGreaterThan(2 * narrow);
  expect((await widthOf(window.canvas)) + (await widthOf(inspector))).toBeGreaterThan(1090);
  await window.press('ControlOrMeta+e');
  await expect.poll(() => widthOf(inspector)).toBe(narrow);
  await expect(window.side('Pipelines')).toBeVisible();
  await window.tool('Give the canvas the full height').click();
  await expect.poll(async () => (await window.canvas.boundingBox()).height).toBeGreaterThan(600);
});
