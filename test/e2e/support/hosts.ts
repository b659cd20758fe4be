import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { _electron } from '@playwright/test';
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

/** The desktop app. It is closed as a person would close it, by its window. */
export async function openInElectron(env, file, watch) {
  const app = await _electron.launch({
    executablePath: electronPath(),
    args: ['--lang=en-US', root, ...(file ? [file] : [])],
    env,
  });
  const exited = once(app.process(), 'exit');
  const page = await app.firstWindow();
  await page.waitForLoadState();
  // The stand-by Electron's Chromium lacks newer built-ins, and comes with a script that adds them.
  const polyfills = join(process.env.ELECTRON_OVERRIDE_DIST_PATH ?? root, 'bin', 'core-js.js');
  if (existsSync(polyfills)) {
    const script = readFileSync(polyfills, 'utf8');
    await page.addInitScript(script);
    await page.reload();
  }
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
      const [status] = await exited;
      if (status !== 0) throw new Error(`The app exited with ${status}.`);
    },
  };
}
