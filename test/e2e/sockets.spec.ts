import { expect, test } from './support/fixture.ts';
import { partsOf, trustAndRun, writePipeline } from './support/window.ts';

test('words typed into nc are counted, and the sidebar shows who is connected', async ({ weir }) => {
  const counting = (port) =>
    writePipeline(weir.folder, 'network-word-count', [
      { id: 'lines', type: 'socket', host: 'localhost', port },
      { id: 'words', type: 'splitWords' },
      { id: 'counts', type: 'countByValue' },
      { id: 'out', type: 'print' },
    ]);
  const window = partsOf(await weir.open(counting(1)));
  const sockets = window.side('Sockets');
  await expect(sockets).toContainText('Run nc -lk 9999');

  await window.left.enter('nc -lk 0');
  await expect(sockets).toContainText(/nc :\d+ no clients/);
  const port = Number(/:(\d+)/.exec(await sockets.innerText())[1]);
  counting(port);
  await window.card('lines').click();
  await expect(window.card('lines')).toContainText(String(port));
  await window.left.enter('typed early');
  await expect(sockets).toContainText('1 line waiting');

  await trustAndRun(window);
  await expect(window.right.text).toContainText('(early,1)');
  await expect(sockets).toContainText(/1 client.*127\.0\.0\.1:\d+/);
  await window.left.enter('to be or not to be');
  await expect(window.right.text).toContainText('(be,2)');

  await window.page.keyboard.press('Control+c');
  await expect(sockets).toContainText('Run nc -lk 9999');
  await expect(window.card('lines')).toContainText('Nothing is listening');
  await expect(window.page.locator('.status-bar')).toContainText('lines: Nothing is listening on');

  await window.left.enter(`nc -lk ${port}`);
  await expect(sockets).toContainText('1 client');
  await window.left.enter('back back');
  await expect(window.right.text).toContainText('(back,2)');
  await expect(window.page.locator('.status-bar')).not.toContainText('lines:');
  await window.button('Stop').click();
  await expect(sockets).toContainText('no clients');
});
