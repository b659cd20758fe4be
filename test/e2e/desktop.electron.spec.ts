import { copyFileSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { root } from '../../resources/launcher/runtime.js';
import { inEnglish } from '../../src/main/shared/messages/message.ts';
import { expect, test } from './support/fixture.ts';
import { writePipeline } from './support/window.ts';

function copyOfExample(folder, name) {
  const path = join(folder, name);
  copyFileSync(join(root, 'resources', 'examples', 'kafka-relay.weir.json'), path);
  return path;
}

async function call(page, name, argument = {}) {
  const reply = inEnglish(await page.evaluate(([n, a]) => window.weir.call(n, a), [name, argument]));
  if ('error' in reply) throw new Error(reply.error);
  return reply.result;
}
const recentPaths = async (page) => (await call(page, 'pipelines.recent')).map(({ path }) => path);

test('the page is sandboxed, and has only the bridge', async ({ weir }) => {
  const page = await weir.open();
  expect(await page.evaluate(() => [typeof require, typeof process, Object.keys(window.weir)])).toEqual([
    'undefined',
    'undefined',
    ['call', 'pathOf', 'subscribe'],
  ]);
  const preferences = await weir.app.evaluate(({ webContents }) =>
    webContents.getAllWebContents()[0].getLastWebPreferences(),
  );
  expect(preferences).toMatchObject({
    sandbox: true,
    contextIsolation: true,
    webSecurity: true,
    nodeIntegration: false,
    nodeIntegrationInSubFrames: false,
    allowRunningInsecureContent: false,
    experimentalFeatures: false,
    enableBlinkFeatures: '',
    webviewTag: false,
  });
  const states = await page.evaluate(() =>
    Promise.all(
      ['notifications', 'clipboard-read', 'camera', 'geolocation'].map(
        async (name) => (await navigator.permissions.query({ name })).state,
      ),
    ),
  );
  expect(states).toEqual(['granted', 'denied', 'denied', 'denied']);
  await expect(call(page, 'files.read')).rejects.toThrow(new Error('Weir has no call named "files.read".'));
  expect(await weir.app.evaluate(({ app }) => app.getPath('userData'))).toBe(join(weir.home, 'electron'));
  expect(existsSync(join(weir.home, 'electron'))).toBe(true);
});

test('the page can neither leave nor open another window', async ({ weir }) => {
  const page = await weir.open();
  expect(await page.evaluate(() => window.open('weir://app/other.html'))).toBeNull();
  const prevented = await weir.app.evaluate(({ webContents }) => {
    const [contents] = webContents.getAllWebContents();
    void contents.executeJavaScript("location.href = 'weir://elsewhere/'");
    return new Promise((resolve) => contents.once('will-navigate', (event) => resolve(event.defaultPrevented)));
  });
  expect(prevented).toBe(true);
  // Otherwise the end of the refused navigation would be mistaken for the end of the next one.
  await expect
    .poll(() => weir.app.evaluate(({ webContents }) => webContents.getAllWebContents()[0].isLoading()))
    .toBe(false);

  // Should another page ever get into the window, the bridge does not serve it.
  const answer = await weir.app.evaluate(async ({ webContents }) => {
    const [contents] = webContents.getAllWebContents();
    const other = `data:text/html,<meta http-equiv="Content-Security-Policy" content="default-src 'none'">`;
    await new Promise((resolve) => contents.once('did-finish-load', resolve).loadURL(other).catch(String));
    return contents.executeJavaScript("weir.call('runs.list', {})");
  });
  expect(inEnglish(answer)).toEqual({ error: "Only Weir's own page may call Weir." });
});

test('a file comes from the command line, from a second launch, and from the Open menu', async ({ weir }) => {
  const [first, second, third] = ['first', 'second 你好', 'third'].map((name) =>
    copyOfExample(weir.folder, `${name}.weir.json`),
  );
  const page = await weir.open(pathToFileURL(first).href);
  await expect.poll(() => recentPaths(page)).toEqual([first]);

  expect(await weir.command(['second 你好.weir.json'])).toEqual({
    status: 0,
    stdout: '',
    stderr: 'Weir is already open, and its window has come to the front.\n',
  });
  await expect.poll(() => recentPaths(page)).toEqual([second, first]);

  await weir.app.evaluate(({ dialog, Menu }, path) => {
    dialog.showOpenDialog = async () => ({ canceled: false, filePaths: [path] });
    Menu.getApplicationMenu().getMenuItemById('open').click();
  }, third);
  await expect.poll(() => recentPaths(page)).toEqual([third, second, first]);

  // As when a file manager opens several at once, this launch finds a page that is not yet listening.
  await weir.app.evaluate(({ app, webContents }, path) => {
    const launch = () => app.emit('second-instance', {}, ['electron', '.', path], '.');
    webContents.getAllWebContents()[0].once('did-navigate', launch).reload();
  }, first);
  await expect(page.getByRole('heading', { level: 1 })).toHaveAttribute('title', first);
});

test('a reload ends the commands of the page, and closing the window ends its runs gracefully', async ({ weir }) => {
  const path = join(weir.folder, 'ticks.weir.json');
  const nodes = [
    { id: 'in', type: 'queue', batches: [[1]] },
    { id: 'out', type: 'print', inputs: ['in'] },
  ];
  writeFileSync(path, JSON.stringify({ format: 1, name: 'ticks', batchInterval: '200ms', master: 'local', nodes }));
  let page = await weir.open(path);
  await expect.poll(() => recentPaths(page)).toEqual([path]);
  await call(page, 'consoles.run', { id: 'spare', line: 'run ticks.weir.json' });
  await expect.poll(() => call(page, 'runs.list')).toMatchObject([{ phase: 'running' }]);
  await page.reload();
  await expect.poll(() => call(page, 'runs.list')).toEqual([]);

  await call(page, 'pipelines.trust', { path });
  await call(page, 'runs.start', { path });
  page = await weir.restart();
  const ended = { endedAt: expect.any(Number) };
  expect(await call(page, 'history.runs', { name: 'ticks' })).toMatchObject([ended, ended]);
});

test('a launch while the app is still closing waits for it, and opens a window', async ({ weir }) => {
  const [busy, release] = ['busy', 'release'].map((name) => join(weir.folder, name));
  const fn = `r => { const fs = require('node:fs'); fs.writeFileSync(${JSON.stringify(busy)}, '');
    while (!fs.existsSync(${JSON.stringify(release)})) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20); return r }`;
  const path = writePipeline(weir.folder, 'slow', [
    { id: 'in', type: 'queue', batches: [[1]] },
    { id: 'wait', type: 'map', fn },
    { id: 'out', type: 'print' },
  ]);
  const page = await weir.open(path);
  await expect.poll(() => recentPaths(page)).toEqual([path]);
  await call(page, 'pipelines.trust', { path });
  await call(page, 'runs.start', { path });
  await expect.poll(() => existsSync(busy)).toBe(true);
  // The batch ends only once the second launch has met the first.
  await weir.app.evaluate(({ app }, file) => {
    app.once('second-instance', () => process.getBuiltinModule('node:fs').writeFileSync(file, ''));
  }, release);

  const closed = weir.close();
  await expect.poll(() => existsSync(join(weir.home, 'electron', 'closing'))).toBe(true);
  const next = await weir.open();
  await closed;
  expect(await call(next, 'history.runs', { name: 'slow' })).toMatchObject([{ endedAt: expect.any(Number) }]);
});

test("the menu has the page's commands, and the window comes back at its size", async ({ weir }) => {
  await weir.open();
  const fileMenu = () =>
    weir.app.evaluate(({ Menu }) =>
      Menu.getApplicationMenu()
        ?.items[0].submenu.items.slice(0, 3)
        .map(({ label }) => label),
    );
  await expect.poll(fileMenu).toEqual(['New pipeline', 'Open…', 'Open recent']);
  const size = () => weir.app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].getSize());
  await weir.app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].setSize(950, 640));
  await expect.poll(size).toEqual([950, 640]);
  await weir.restart();
  await expect.poll(size).toEqual([950, 640]);
});
