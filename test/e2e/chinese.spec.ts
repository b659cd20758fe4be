import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, test } from './support/fixture.ts';
import { partsOf, writePipeline } from './support/window.ts';

const print = { id: 'show', type: 'print' };

/** Opens a pipeline, or else the first example, and picks Chinese in the status bar. */
async function openInChinese(weir, nodes?) {
  const window = partsOf(await weir.open(nodes && writePipeline(weir.folder, '订单', nodes)));
  const { page, button } = window;
  await button('简体中文').click();
  await page.getByRole('dialog').getByRole('button', { name: '简体中文' }).click();
  await expect(button('运行')).toBeVisible();
  return {
    ...window,
    inspector: page.getByRole('complementary', { name: '检查器' }),
    async run() {
      await button('运行').click();
      await button('信任并运行').click();
    },
  };
}

/** Three English words in a row are a part that was not translated. A screenshot is left among the test's results. */
async function expectChinese(locator, text) {
  await expect(locator).toContainText(text);
  expect(await locator.innerText()).not.toMatch(/[a-z]+ [a-z]+ [a-z]+/);
  await locator.page().screenshot({ path: test.info().outputPath('window.png') });
}

test("the checker's problems are in Chinese, with the setting's help and the canvas's gestures", async ({ weir }) => {
  const nodes = [
    { id: 'lines', type: 'queue' },
    { id: 'edit', type: 'map' },
    { ...print, inputs: [] },
  ];
  const { card, inspector } = await openInChinese(weir, nodes);
  const problems = inspector.getByRole('list', { name: '问题' });
  await expectChinese(problems, /print 需要 1 个输入，但目前没有。\s*请从它要读取的节点的圆形端口拖出连线到此节点。/);
  await expectChinese(problems, /缺少“fn”。\s*\S*\p{Script=Han}.*。例如 "fn"/u);

  await card('edit').click();
  await inspector.getByLabel('fn', { exact: true }).fill('x => (x, 1)');
  await expectChinese(problems, /“fn”返回 \(x, 1\)，而这在 JavaScript 中只是其最后一项。\s*请写成 \[x, 1\]。/);
});

test('a run that fails on a missing field says why in Chinese', async ({ weir }) => {
  const orders = { id: 'orders', type: 'queue', batches: [[{ amount: 5 }]] };
  const { page, phase, run, tab } = await openInChinese(weir, [
    orders,
    { id: 'keyed', type: 'keyBy', key: 'user' },
    print,
  ]);
  await run();
  await expect(phase).toHaveText('因错误暂停');
  await expectChinese(page.locator('.banners').getByRole('alert'), '节点“keyed”：记录中没有字段“user”。');
  await tab('批次').click();
  await expectChinese(page.locator('.batch-error'), '节点“keyed”：记录中没有字段“user”。');
});

test("a source's status is in Chinese", async ({ weir }) => {
  const server = createServer().listen(0, '127.0.0.1').unref();
  await once(server, 'listening');
  const { port } = server.address();
  const { page, card, run } = await openInChinese(weir, [
    { id: 'lines', type: 'socket', host: '127.0.0.1', port },
    print,
  ]);
  const connected = once(server, 'connection');
  await run();
  await expectChinese(card('lines'), `已连接到 127.0.0.1:${port}`);

  const [socket] = await connected;
  server.close();
  socket.destroy();
  await card('lines').click();
  await expectChinese(page.locator('.connector-status'), /没有程序在监听.*后重试。/);

  // A row with full-width punctuation in it still fits the console.
  const rows = page.getByRole('region', { name: '右侧控制台' }).locator('.xterm-rows');
  await expectChinese(rows, '没有程序在监听');
  const overflows = (element) =>
    [...element.querySelectorAll('span')].some(
      (span) => span.getBoundingClientRect().right > element.getBoundingClientRect().right + 1,
    );
  expect(await rows.evaluate(overflows)).toBe(false);
});

test('creating a topic that exists is refused in Chinese', async ({ weir }) => {
  const { page, button } = await openInChinese(weir);
  await expect(page.getByRole('navigation').getByRole('button', { name: /^topic1/ })).toBeVisible();
  await button('浏览主题和连接').click();
  await button('新建主题').click();
  const dialog = page.getByRole('dialog');
  await dialog.getByLabel('名称', { exact: true }).fill('topic1');
  await button('创建').click();
  await expectChinese(dialog.getByRole('alert'), /topic1.*已存在/);
});
