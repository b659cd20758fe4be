import { join } from 'node:path';
import { expect, test } from './support/fixture.ts';
import { partsOf, writePipeline } from './support/window.ts';

test("markup and escapes in a colleague's history stay text, and the page runs no script but its own", async ({
  weir,
}) => {
  const markup = '<img src=x onerror=alert(1)><b>bold</b>';
  const file = writePipeline(weir.folder, 'theirs', [
    { id: 'in', type: 'queue', batches: [[`${markup}\x1b[2J`]] },
    { id: 'panel', type: 'dashboard', chart: 'table', title: markup },
    { id: 'show', type: 'print', inputs: ['in'] },
  ]);
  const shared = join(weir.folder, 'theirs.weir-history');
  for (const words of [
    ['run', file, '--batches', '1'],
    ['export', 'theirs', shared],
    ['import', shared, '--as', markup],
  ])
    expect(await weir.command(words)).toMatchObject({ status: 0 });

  const window = partsOf(await weir.open());
  const { page } = window;
  await window.left.input.press('Control+c');
  await expect(window.left.lastRow).toHaveText('$');
  await window.left.enter('history theirs --search bold');
  await expect(window.left.text).toContainText(/<b>bold<\/b>(\\x1b|\\u001b)\[2J/);

  await window.side('Other histories').getByRole('button', { name: 'bold' }).click();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText(markup);
  await window.card('show').click();
  await expect(window.inspector.getByRole('cell')).toContainText([markup]);
  await expect(page.locator('img, b')).toHaveCount(0);

  // The fixture fails a test on a content policy violation, but this test expects one.
  page.removeAllListeners('console');
  const ran = await page.evaluate(() => {
    document.head.append(Object.assign(document.createElement('script'), { textContent: 'window.ran = true' }));
    return 'ran' in globalThis;
  });
  expect(ran).toBe(false);
});
