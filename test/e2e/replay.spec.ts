import { existsSync, readFileSync, rmSync } from 'node:fs';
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
  const dialog = page.getByRole('dialog', { name: /^History of/ });
  const isAccessible = async (part) =>
    weir.app || expect((await new AxeBuilder({ page }).include(part).analyze()).violations).toEqual([]);

  await window.button('Replay').click();
  await window.button('Trust and replay').click();
  await expect(panel).toContainText('No difference in 1 batch');

  await window.card('saved').click();
  await window.setting('prefix').fill('second/part');
  await window.card('words').click();
  await window.setting('fn').fill('line => line.toLowerCase().split(" ")');
  await expect(panel).toContainText('has been edited since');
  await command(page, 'replay all');
  await expect(panel).toContainText('2 of 3 batches differ');
  await expect(panel).toContainText('2 of 3');
  await expect(panel.getByRole('cell')).toHaveText(['~', 'To', 'to', '~', 'Be', 'be']);
  await expect(window.card('counts').getByRole('img', { name: '2 changed · 0 added · 2 removed' })).toBeVisible();
  await window.card('counts').click();
  await expect(panel.getByRole('row', { name: /changed to/ }).getByRole('cell')).toHaveText(['~', 'to', '2', '3']);
  await isAccessible('.replay');
  await expect(page.locator('.timeline .differs')).toHaveCount(2);
  // The cards' change badges belong to the replayed batch, and disappear when the cards show another batch.
  await window.canvas.getByRole('button', { name: /^Back to/ }).click();
  await expect(page.locator('.node-changes')).toHaveCount(0);
  await window.button('Previous batch').click();
  await expect(panel).toContainText('0 changed · 0 added · 0 removed');
  await window.button('Next batch').click();
  expect(existsSync(join(weir.folder, 'second'))).toBe(false);

  await window.button('Make a test').click();
  await expect(page.getByText('was added to the pipeline')).toBeVisible();
  await window.button('Send…').click();
  await window.button('Send').click();
  await expect(page.getByText('3 batches went to the outputs')).toBeVisible();
  expect(existsSync(join(weir.folder, 'second'))).toBe(true);
  await window.button('Refill…').click();
  await window.button('Refill').click();
  await expect(page.getByText('Refilled from 3 batches')).toBeVisible();
  await window.button('Close the replay').click();

  await window.button('Search, query or export the history').click();
  await page.keyboard.type('THAT is\n');
  await expect(dialog.getByRole('cell')).toHaveText([/:/, 'lines', 'input', 'that is the question']);
  await expect(dialog.locator('mark')).toHaveText('that is');
  await isAccessible('dialog');
  await window.tab('SQL').click();
  await dialog.getByRole('textbox').fill("SELECT '=1+1' AS cell, count(*) AS n FROM records");
  await window.button('Run query').click();
  await expect(dialog.getByRole('cell')).toHaveText(['=1+1', '3']);
  const table = join(weir.folder, 'table.csv');
  await choosing(weir, page, table, () => window.button('Save as CSV…').click());
  await expect(dialog).toContainText('Saved table.csv');
  expect(readFileSync(table, 'utf8')).toBe("\ufeffcell,n\n'=1+1,3\n");
  await window.tab('Size and export').click();
  await expect(dialog).toContainText('of 1.0 GiB');
  const shared = join(weir.folder, 'words.weir-history');
  await choosing(weir, page, shared, () => window.button('Export…').click());
  await expect(dialog).toContainText('Saved words.weir-history');
  await page.keyboard.press('Escape');

  expect((await weir.command(['import', shared, '--as', 'theirs'])).status).toBe(0);
  await window
    .side('Other histories')
    .getByRole('button', { name: /theirs/ })
    .click();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('theirs');
  await expect(window.card('saved')).toContainText('exactly once');
  await window.button('Replay').click();
  await expect(page.getByRole('dialog')).toContainText('words.fn: line => line.split(" ")');
  await window.button('Trust and replay').click();
  await expect(panel).toContainText('No difference in 1 batch');
  await window.button('Edit a copy').click();
  await expect(window.button('Replay again')).toBeVisible();
});

test('an imported history is only text until it is trusted, and can be deleted', async ({ weir }) => {
  const markup = '<img src=x id=planted>\x1b[2J';
  const shown = '<img src=x id=planted>\\x1b[2J';
  const witness = join(weir.folder, 'witness');
  // The export takes folders out of code, and so this one is spelt in bytes.
  const touch = `require('fs').writeFileSync(Buffer.from([${[...Buffer.from(witness)]}]), '')`;
  const file = writePipeline(weir.folder, 'theirs', [
    { id: 'in', type: 'queue', batches: [[markup], [markup, 'boom']] },
    {
      id: 'pairs',
      type: 'map',
      fn: `r => { ${touch}; console.log(r); if (r === 'boom') throw new Error(${JSON.stringify(markup)}); return [r, 1] }`,
    },
    { id: 'top', type: 'dashboard', chart: 'bars', title: markup },
  ]);
  const shared = join(weir.folder, 'shared.weir-history');
  expect((await weir.command(['run', file])).status).toBe(1);
  for (const words of [
    ['export', 'theirs', shared],
    ['history', 'theirs', '--delete'],
  ])
    expect((await weir.command(words)).status).toBe(0);
  rmSync(witness);

  const window = builderOf(await weir.open());
  const { page, inspector } = window;
  const dialog = page.getByRole('dialog', { name: /^History of/ });
  const shows = async (part) => {
    await expect(part).toContainText(shown);
    await expect(page.locator('#planted')).toHaveCount(0);
  };
  await window.button('Import a history').click();
  await page.getByLabel('File, folder or address').fill(shared);
  await window.button('Import').click();
  await shows(inspector.locator('.note'));
  await window.tab('Batches').click();
  await shows(page.locator('.batch-error'));
  await page.getByRole('row', { name: /Completed/ }).click();
  await shows(inspector.locator('section', { hasText: 'Console output' }));
  await window.tab('Dashboard').click();
  await shows(page.locator('.top-bars'));
  await shows(page.locator('.dashboard h3'));
  await window.card('in').click();
  await shows(inspector.getByRole('table'));
  await window.button('Search, query or export the history').click();
  await page.keyboard.type('<img\n');
  await shows(dialog);
  await window.tab('Failed').click();
  await shows(dialog.getByRole('row', { name: /Failed/ }));
  await page.keyboard.press('Escape');

  await window.button('Replay').click();
  await window.button('Cancel').click();
  expect(existsSync(witness)).toBe(false);
  await window.button('Replay').click();
  await window.button('Trust and replay').click();
  await shows(page.locator('.difference'));
  expect(existsSync(witness)).toBe(true);

  await command(page, 'export the history');
  await window.button('Delete…').click();
  await window.button('Delete').click();
  await expect(page.getByText('The history of “theirs” was deleted.')).toBeVisible();
  await expect(window.side('Other histories')).toHaveCount(0);
  await expect(window.button('Run')).toBeVisible();
});
