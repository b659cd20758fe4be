import { expect, test } from './support/fixture.ts';
import { openRelay } from './support/window.ts';

test('a lost connection is told, and the window and its consoles come back by themselves', async ({ weir }) => {
  const page = await weir.open();
  let reachable = true;
  let cut: () => Promise<void>;
  await page.routeWebSocket(/\/bridge/, (socket) => {
    cut = () => socket.close();
    if (reachable) socket.connectToServer();
    else void cut();
  });
  await page.reload();
  const window = await openRelay(page);
  await window.button('Run').click();
  await expect(window.phase).toHaveText('Running');

  reachable = false;
  await cut();
  await expect(page.getByRole('alert')).toContainText('The connection to Weir is lost');
  await expect(window.button('Stop')).toBeDisabled();
  await expect(window.left.lastRow).toHaveText('$');

  reachable = true;
  await expect(page.getByRole('alert')).toHaveCount(0);
  await expect(window.left.lastRow).toHaveText('>');
  await expect(window.right.lastRow).toContainText('Reading topic2');
  await window.left.enter('back again');
  await expect(window.right.text).toContainText('null =====> : back again');
  await expect(window.bars('data')).toHaveCount(1);
});
