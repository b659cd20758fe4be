import { execFile } from 'node:child_process';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test as base, chromium, expect } from '@playwright/test';
import { findBrowser } from './find-browser.js';
import { launcher, openInBrowser, openInElectron, openPacked } from './hosts.ts';

export { expect };

/**
 * `weir` is the built app on an empty data folder: in a browser or in an Electron window, as the project says. An
 * uncaught error in the page, or a breach of its content policy, fails the test.
 */
export const test = base.extend({
  installedBrowser: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
    async ({}, use, { project }) => {
      const browser = project.name === 'browser' ? await chromium.launch({ executablePath: findBrowser() }) : undefined;
      await use(browser);
      await browser?.close();
    },
    { scope: 'worker' },
  ],

  async weir({ installedBrowser }, use, info) {
    const folder = realpathSync.native(mkdtempSync(join(tmpdir(), 'weir-e2e-')));
    const home = join(folder, 'home');
    const { ELECTRON_RUN_AS_NODE: _asNode, ...inherited } = process.env;
    const env = { ...inherited, WEIR_HOME: home, WEIR_BROKER_PORT: '0' };
    const faults = [];
    let host: Awaited<ReturnType<typeof openInElectron>> | undefined;

    function watch(page) {
      page.on('pageerror', (error) => faults.push(error.stack ?? error.message));
      page.on('console', (message) => /Content.Security.Policy/i.test(message.text()) && faults.push(message.text()));
    }

    /** Until the window names a pipeline, its keys and commands are not all there, and its rows still move. */
    async function whenShown(opening) {
      host = await opening;
      await expect(host.page.getByRole('heading', { level: 1 })).toBeVisible();
      return host.page;
    }

    const weir = {
      /** For the test's own files. */
      folder,
      home,
      env,
      /** The Electron application, in that project. */
      get app() {
        return host?.app;
      },
      /** Starts Weir, on `file` if one is named, and gives its page. */
      open: (file?: string) =>
        whenShown(
          installedBrowser ? openInBrowser(installedBrowser, env, file, watch) : openInElectron(env, file, watch),
        ),
      /** The same for a packed app. */
      openPacked: (program: string) => whenShown(openPacked(program, env, watch)),
      /** Closes Weir, and waits until its process has exited with status 0. */
      async close() {
        const closing = host;
        host = undefined;
        await closing?.close();
      },
      /** Starts Weir again on the same data folder, and gives its new page. */
      async restart(file?: string) {
        await weir.close();
        return weir.open(file);
      },
      /** Runs the `weir` command on the same data folder, and gives `{ status, stdout, stderr }`. */
      command(args: string[], input = '') {
        return new Promise((resolve) => {
          const child = execFile(
            process.execPath,
            [launcher, ...args],
            { env, cwd: folder },
            (_error, stdout, stderr) => resolve({ status: child.exitCode, stdout, stderr }),
          );
          child.stdin.on('error', () => {}).end(input);
        });
      },
    };

    await use(weir);
    if (info.status !== info.expectedStatus)
      await host?.page.screenshot({ path: info.outputPath('failure.png') }).catch(() => {});
    await weir.close();
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    expect(faults).toEqual([]);
  },
});
