import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { AxeBuilder } from '@axe-core/playwright';
import { builderOf } from './support/builder.ts';
import { expect, test } from './support/fixture.ts';
import { trustAndRun, writePipeline } from './support/window.ts';

async function expectSound(page, screen) {
  for (const colorScheme of ['light', 'dark']) {
    await page.emulateMedia({ colorScheme });
    // Only the colours differ between the themes.
    const axe = new AxeBuilder({ page }).setLegacyMode().options({ resultTypes: ['violations'] });
    const { violations } = await (colorScheme === 'dark' ? axe.withRules('color-contrast') : axe).analyze();
    const serious = violations
      .filter(({ impact }) => impact === 'serious' || impact === 'critical')
      .flatMap(({ id, nodes }) => nodes.map(({ target, failureSummary }) => `${id} at ${target}: ${failureSummary}`));
    expect.soft(serious, `${screen}, ${colorScheme}`).toEqual([]);
  }
}

test('axe finds no serious fault in the builder, in either theme', async ({ weir }) => {
  test.slow();
  const nodes = [
    { id: 'lines', type: 'queue', batches: [['a b']] },
    { id: 'pairs', type: 'map', fn: "line => [line.split(' ')[0], 1] // a pair" },
    { id: 'show', type: 'print' },
  ];
  const window = builderOf(await weir.open(writePipeline(weir.folder, 'sound', nodes)));
  const { card, page, press } = window;
  await trustAndRun(window);
  await expect(card('lines')).toContainText('1 out');
  await window.button('Stop').click();
  await expect(window.phase).toHaveText('Stopped');
  await window.tool('Add a note').click();
  await page.keyboard.type('A note');
  await expectSound(page, "the pipeline's settings and a note");

  await card('pairs').click();
  await window.setting('fn').fill("line => [line.split(' ')[0], 1 +] // a pair");
  await expect(card('pairs')).toContainText('1 problem');
  await press('Escape', 'a');
  await expect(window.picker).toBeVisible();
  await expectSound(page, 'a function with a fault, and the palette');

  await window.choice('files').click();
  mkdirSync(join(weir.folder, 'inbox'));
  await window.button('Choose a folder').click();
  await page.getByRole('dialog').getByRole('button', { name: 'inbox' }).click();
  await expect(page.getByRole('dialog')).toContainText(join(weir.folder, 'inbox'));
  await window.button('Choose').click();
  await expect(window.setting('path')).toHaveValue('inbox');
  await window.inspector.getByText('more settings').click();
  await window.tool('Edit as JSON').click();
  await expect(page.getByLabel('Pipeline as JSON')).toBeVisible();
  await expectSound(page, 'every kind of setting, and the JSON view');
});
