import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from './support/fixture.ts';
import { openRelay } from './support/window.ts';

test('the folder example counts a file that is echoed into its working folder', async ({ weir }) => {
  const window = await openRelay(weir.open());
  await window.side('Examples').getByText('Folder word count').click();
  await expect(window.left.lastRow).toHaveText('$');
  await window.button('Run').click();
  await expect(window.bars().first()).toBeAttached();

  await expect(window.left.input).toBeFocused();
  await window.left.enter('echo this is a test > test3.txt');
  await expect(window.right.text).toContainText('(test,1)');
  await expect(window.right.text).not.toContainText('skipped');
  expect(existsSync(join(weir.home, 'examples', 'folder-word-count', 'test3.txt'))).toBe(true);
});
