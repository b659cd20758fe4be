import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import AxeBuilder from '@axe-core/playwright';
import { builderOf } from './support/builder.ts';
import { expect, test } from './support/fixture.ts';
import { choosing, command, writePipeline } from './support/window.ts';

test('an edit is replayed, stepped through, made a test, sent and refilled; the history is searched and shared', async ({
  weir,
}) => {
  test.slow();
  const file = writePipeline(
    weir.folder,
    'words',
    [
      { id: 'lines', type: 'queue', batches: [['to be or not to be'], ['To Be'], ['that is the question']] },
      { id: 'words', type: 'flatMap', fn: 'line => line.split(" ")' },
      { id: 'counts', type: 'countByValueAndWindow', length: '1h' },
      { id: 'saved', type: 'toFiles', prefix: 'first/part' },
    ],
    '200ms',
  );
  expect((await weir.command(['run', file, '--batches', '3'])).status).toBe(0);
  const page = await weir.open(file);
  const window = builderOf(page);
  const panel = page.getByRole('region', { name: 'Replay', exact: true });
  const dialog = page.getByRole('dialog');
  const isAccessible = async (part) =>
    weir.app || expect((await new AxeBuilder({ page }).include(part).analyze()).violations).toEqual([]);
  const SLOW = { timeout: 60_000 };

  await window.button('Replay').click();
  await window.button('Trust and replay').click();
  await expect(panel).toContainText('No difference in 1 batch', SLOW);

  await window.card('saved').click();
  await window.setting('prefix').fill('second/part');
  await window.card('words').click();
  await window.setting('fn').fill('line => line.toLowerCase().split(" ")');
  await expect(panel).toContainText('has been edited since');
  await command(page, 'replay all');
  await expect(panel).toContainText('2 of 3 batches differ', SLOW);
  await expect(panel).toContainText('2 of 3');
  await expect(panel.getByRole('cell')).toHaveText(['~', 'To', 'to', '~', 'Be', 'be']);
  await expect(window.card('counts').getByRole('img', { name: '2 changed · 0 added · 2 removed' })).toBeVisible();
  await window.card('counts').click();
  await expect(panel.getByRole('row', { name: /changed to/ }).getByRole('cell')).toHaveText(['~', 'to', '2', '3']);
  await isAccessible('.replay');
  await SHOTS(page, 'replay');
  await window.button('Previous batch').click();
  await expect(panel).toContainText('0 changed · 0 added · 0 removed');
  await window.button('Next batch').click();
  expect(existsSync(join(weir.folder, 'second'))).toBe(false);

  await window.button('Make a test').click();
  await expect(page.getByText('was added to the pipeline')).toBeVisible(SLOW);
  await window.button('Send…').click();
  await window.button('Send').click();
  await expect(page.getByText('3 batches went to the outputs')).toBeVisible(SLOW);
  expect(existsSync(join(weir.folder, 'second'))).toBe(true);
  await window.button('Refill…').click();
  await window.button('Refill').click();
  await expect(page.getByText('Refilled from 3 batches')).toBeVisible(SLOW);
  await window.button('Close the replay').click();

  await window.button('Search, query or export the history').click();
  await page.keyboard.type('THAT is\n');
  await expect(dialog.getByRole('cell')).toHaveText([/:/, 'lines', 'input', 'that is the question'], SLOW);
  await isAccessible('dialog');
  await SHOTS(page, 'search');
  await window.tab('SQL').click();
  await dialog.getByRole('textbox').fill("SELECT '=1+1' AS cell, count(*) AS n FROM records");
  await window.button('Run query').click();
  await expect(dialog.getByRole('cell')).toHaveText(['=1+1', '3'], SLOW);
  const table = join(weir.folder, 'table.csv');
  await choosing(weir, page, table, () => window.button('Save as CSV…').click());
  await expect(dialog).toContainText('Saved table.csv', SLOW);
  expect(readFileSync(table, 'utf8')).toBe("\ufeffcell,n\n'=1+1,3\n");
  await SHOTS(page, 'sql');
  await window.tab('Size and export').click();
  await expect(dialog).toContainText('of 1.0 GiB');
  const shared = join(weir.folder, 'words.weir-history');
  await choosing(weir, page, shared, () => window.button('Export…').click());
  await expect(dialog).toContainText('Saved words.weir-history', SLOW);
  await SHOTS(page, 'keeping');
  await page.keyboard.press('Escape');

  expect((await weir.command(['import', shared, '--as', 'theirs'])).status).toBe(0);
  await window
    .side('Other histories')
    .getByRole('button', { name: /theirs/ })
    .click();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('theirs');
  await expect(window.card('saved')).toContainText('exactly once');
  await window.button('Replay').click();
  await expect(dialog).toContainText('words.fn: line => line.split(" ")');
  await window.button('Trust and replay').click();
  await expect(panel).toContainText('No difference in 1 batch', SLOW);
  await window.button('Edit a copy').click();
  await expect(window.button('Replay again')).toBeVisible();
});

async function SHOTS(page, name) {
  for (const [width, height, colorScheme] of name === 'replay'
    ? [
        [1100, 700, 'light'],
        [1100, 700, 'dark'],
        [1440, 900, 'light'],
        [1440, 900, 'dark'],
      ]
    : [[1100, 700, name === 'sql' ? 'dark' : 'light']]) {
    await page.setViewportSize({ width, height });
    await page.emulateMedia({ colorScheme });
    await page.waitForTimeout(700);
    await page.screenshot({ path: `/tmp/r_shots/${name}-${width}-${colorScheme}.png` });
  }
}
