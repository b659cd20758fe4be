import AxeBuilder from '@axe-core/playwright';
import { writeHistory } from '../support/histories.ts';
import { expect, test } from './support/fixture.ts';
import { partsOf, trustAndRun, writePipeline } from './support/window.ts';

test('a run is watched, fails, and is looked back on; a long history is zoomed and brushed', async ({ weir }, info) => {
  const odd = { 7000: { processingTime: 9000 }, 12000: { status: 'FAILED' }, 15000: { status: 'SKIPPED' } };
  writeHistory(weir.home, 'long', { count: 20_000, batchAt: (index) => odd[index] });
  const check = "word => { if (word === 'boom') throw new Error('no booms'); return [word, 1]; }";
  const file = writePipeline(weir.folder, 'watched', [
    { id: 'in', type: 'queue', batches: [['a', 'a', '<b>'], ['a'], ['boom']] },
    { id: 'pairs', type: 'map', fn: check },
    { id: 'totals', type: 'aggregate', function: 'sum', over: 'running' },
    { id: 'top', type: 'dashboard', chart: 'bars' },
    { id: 'sum', type: 'dashboard', chart: 'number', inputs: ['totals'] },
    {
      id: 'idle',
      type: 'receiver',
      class: "class extends Receiver { onStart() { this.reportError('hiccup'); } }",
      inputs: [],
    },
    { id: 'rest', type: 'print' },
  ]);
  const window = partsOf(await weir.open(file));
  const { page, timeline, bars, tab, button, inspector } = window;
  const monitor = page.getByRole('region', { name: 'Monitor' });
  await page.evaluate(() => {
    document.hasFocus = () => false;
    globalThis.told = [];
    globalThis.Notification = class {
      static permission = 'granted';
      constructor(title, { body }) {
        globalThis.told.push(`${title}: ${body}`);
      }
    };
  });

  await test.step('a failure is told once', async () => {
    await trustAndRun(window);
    await expect(bars('failed')).toHaveCount(1);
    const failures = () => page.evaluate(() => globalThis.told.filter((text) => text.includes('failed')));
    await expect.poll(failures).toEqual([expect.stringMatching(/^watched has failed: node "pairs".*no booms/)]);
  });

  await test.step('each tab shows the picked batch', async () => {
    await bars('data').first().locator('.bar-busy').click();
    await expect(
      inspector.getByRole('table', { name: 'Output' }).getByRole('row', { name: /^top Done/ }),
    ).toBeVisible();
    const shows = {
      Dashboard: [/top\s*a\s*2\s*<b>\s*1\s*sum\s*3/],
      Statistics: ['3 batches, 1 failed', 'Rate of in', 'Scheduling delay', 'State of totals', 'hiccup'],
      Batches: ['3/3', 'no booms'],
      Cores: ['core 1', 'receiver'],
      Timeline: ['3 batches'],
    };
    for (const [name, texts] of Object.entries(shows)) {
      await monitor.getByRole('tab', { name }).click();
      for (const text of texts) await expect(monitor).toContainText(text);
      if (info.project.name !== 'browser') continue;
      expect((await new AxeBuilder({ page }).include('.monitor').analyze()).violations).toEqual([]);
    }
    await timeline.press('ArrowRight');
    await tab('Dashboard').click();
    await expect(monitor.getByRole('region', { name: 'sum' })).toHaveText('sum4');
    await tab('Timeline').click();
    await window.card('totals').click();
    await tab('State').click();
    await expect(inspector.getByRole('row', { name: /^a/ }).getByRole('cell')).toHaveText(['a', '3']);
    await expect(inspector).toContainText('After this batch it held 2 entries.');
  });

  await test.step('enlarged, it takes the room of the canvas and the consoles', async () => {
    const heightOf = async () => (await monitor.boundingBox()).height;
    const before = await heightOf();
    await button('Enlarge the monitor').click();
    await expect.poll(heightOf).toBeGreaterThan(before * 3);
    await expect(monitor.getByRole('alert')).toContainText('no booms');
    await button('Show the pipeline and the consoles').click();
    await expect.poll(heightOf).toBeCloseTo(before, 0);
    await expect(window.card('top')).toBeVisible();
  });

  await test.step('zoomed out, nothing is averaged away', async () => {
    await page.getByRole('navigation').getByRole('button', { name: /^long/ }).click();
    await expect(monitor).toContainText('of 20,000 batches');
    await button('Show all batches').click();
    await expect(bars('skipped')).toHaveCount(1);
    await expect(monitor.locator('.axis')).toContainText('9 s');
    await bars('failed').locator('.bar-busy').click();
    await expect(timeline).toHaveAttribute('aria-valuenow', '12001000');
  });

  await test.step('a range is brushed by pointer and by keys, and zoomed to', async () => {
    const { x, y, width, height } = await timeline.boundingBox();
    await page.mouse.move(x + width * 0.3, y + height / 2);
    await page.mouse.down();
    await page.mouse.move(x + width * 0.5, y + height / 2);
    await page.mouse.up();
    await expect(monitor).toContainText(/4,\d{3} selected/);
    for (const key of ['Escape', '[', 'ArrowRight', 'ArrowRight', ']']) await timeline.press(key);
    await button('3 selected').click();
    await expect(bars()).toHaveCount(3);
    await expect(bars('failed')).toHaveAttribute('data-batch', '12001000');
    await timeline.hover();
    await page.mouse.wheel(0, 150);
    await expect(bars()).toHaveCount(6);
    await tab('Batches').click();
    await expect(monitor.locator('tbody tr')).toHaveCount(3);
  });
});
