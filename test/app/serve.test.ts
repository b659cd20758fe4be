// These start the built app, which `npm test` builds first.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packageRoot } from '../../src/main/base/installation.ts';
import { runWeir, spawnProcess } from '../support/commands.ts';
import { tempFolder } from '../support/folders.ts';

/** Starts Weir, checks that its address gives the page, stops it, and gives what it said. */
async function served(args, env = {}) {
  const launcher = join(packageRoot(), 'resources', 'launcher', 'weir.js');
  const { child, waitFor, ended } = spawnProcess(process.execPath, [launcher, ...args], {
    env: { ...process.env, WEIR_HOME: tempFolder(), WEIR_BROKER_PORT: '0', ...env },
    stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
  });
  const address = await waitFor('\n');
  expect(await (await fetch(address)).text()).toContain('<title>Weir</title>');
  child.send('stop');
  const { status, stdout, stderr } = await ended;
  expect([status, stdout]).toEqual([0, address]);
  return stderr;
}

test('serve prints its address, and nothing else, as its result', async () => {
  expect(await served(['serve', '--port', '0'])).toBe('Open this address in a browser. Ctrl-C stops Weir.\n');
});

test.runIf(process.platform === 'linux')('with no display, Weir says so in one line and serves', async () => {
  expect(await served([], { DISPLAY: '', WAYLAND_DISPLAY: '' })).toMatch(
    /^There is no display, so Weir runs in your browser.*\n$/,
  );
});

test('with an Electron that cannot start, Weir says so in one line and serves', async () => {
  const said = await served([], { DISPLAY: 'unused', ELECTRON_OVERRIDE_DIST_PATH: tempFolder() });
  expect(said).toMatch(/^Electron could not start \(.*ENOENT\), so Weir runs in your browser.*\n$/);
});

test.runIf(process.platform === 'linux')('with an Electron that gives up, Weir passes on its reason', async () => {
  const folder = tempFolder();
  const log = '[1:2:FATAL:host.cc(158)] The sandbox helper is not set up. More words.\n#0 0x55 frame';
  writeFileSync(join(folder, 'electron'), `#!/bin/sh\necho '${log}' >&2\nexit 1\n`, { mode: 0o755 });
  const said = await served([], { DISPLAY: 'unused', ELECTRON_OVERRIDE_DIST_PATH: folder });
  expect(said).toMatch(/^Electron could not open a window \(The sandbox helper is not set up\), so Weir runs.*\n$/);
});

test.each([
  [['serve', '--port', '70000'], 'Use a number from 0 to 65535'],
  [['serve', '.'], 'is a folder'],
  [['missing.weir.json'], 'missing.weir.json: there is no such file'],
])('weir %j is a bad call', async (args, reason) => {
  expect(await runWeir(args)).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(reason) });
});
