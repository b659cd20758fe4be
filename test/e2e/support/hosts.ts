import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { _electron, chromium } from '@playwright/test';
import { root } from '../../../resources/launcher/runtime.js';

export const launcher = join(root, 'resources', 'launcher', 'weir.js');
const SIZE = { width: 1440, height: 900 };

/** `weir serve` and a browser tab on it. The channel lets it be stopped gracefully on Windows too. */
export async function openInBrowser(browser, env, file, watch) {
  const server = spawn(process.execPath, [launcher, 'serve', ...(file ? [file] : [])], {
    env,
    stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
  });
  const exited = once(server, 'exit');
  let log = '';
  server.stderr.on('data', (text) => {
    log += text;
  });
  const [address] = await Promise.race([once(server.stdout, 'data'), exited.then(() => [])]);
  if (!address) throw new Error(`weir serve did not start: ${log}`);

  const context = await browser.newContext({ viewport: SIZE, locale: 'en-US' });
  const page = await context.newPage();
  watch(page);
  await page.goto(String(address).trim());
  return {
    page,
    async close() {
      await context.close();
      if (server.connected) server.send('stop');
      const [status] = await exited;
      if (status !== 0) throw new Error(`weir serve exited with ${status}: ${log}`);
    },
  };
}

export function electronPath() {
  return createRequire(import.meta.url)('electron');
}

/** The desktop app. It is closed as a user would close it, by its window. */
export async function openInElectron(env, file, watch) {
  const app = await _electron.launch({
    executablePath: electronPath(),
    args: ['--lang=en-US', root, ...(file ? [file] : [])],
    env,
  });
  const exited = once(app.process(), 'exit');
  let log = '';
  app.process().stderr.on('data', (text) => {
    log += text;
  });
  const page = await app.firstWindow();
  watch(page);
  return {
    page,
    app,
    async close() {
      // A window that stays to ask about unsaved work is ended, which leaves its drafts as closing a tab does.
      await app
        .evaluate(({ BrowserWindow }) => {
          const [window] = BrowserWindow.getAllWindows();
          window?.once('close', (event) => event.defaultPrevented && setImmediate(() => window.destroy()));
          window?.close();
        })
        .catch(() => {});
      const [status, signal] = await exited;
      if (status !== 0) throw new Error(`The app exited with ${status ?? signal}: ${log.slice(-1000)}`);
    },
  };
}

/**
 * A packed app's fuses keep Playwright out of the main process, so only the page is reached, over a port on loopback.
 */
export async function openPacked(program: string, env, watch) {
  // Chromium's sandbox refuses root.
  const args = ['--remote-debugging-port=0', '--lang=en-US', ...(process.getuid?.() === 0 ? ['--no-sandbox'] : [])];
  const app = spawn(program, args, { env, stdio: ['ignore', 'ignore', 'pipe', 'ipc'] });
  const exited = once(app, 'exit');
  let log = '';
  app.stderr.on('data', (text) => {
    log += text;
  });
  const [report] = await Promise.race([once(app, 'message'), exited]);
  if (report !== 'opened') throw new Error(`The packed app did not open: ${log}`);
  // The log comes down another pipe than the report, and may be behind it.
  const address = () => /(ws:\/\/\S+)\s/.exec(log)?.[1];
  while (!address()) await once(app.stderr, 'data');
  const [context] = (await chromium.connectOverCDP(address(), { noDefaults: true })).contexts();
  const page = context.pages()[0] ?? (await context.waitForEvent('page'));
  watch(page);
  return {
    page,
    async close() {
      if (app.connected) app.send('stop');
      const [status] = await exited;
      if (status !== 0) throw new Error(`The packed app exited with ${status}: ${log}`);
    },
  };
}
