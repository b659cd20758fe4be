import { once } from 'node:events';
import { cpSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { electronBinary, electronPackage } from '../../src/main/app/launch/electron-binary.ts';
import { packageRoot } from '../../src/main/base/installation.ts';
import { fakeTerminal } from '../support/commands.ts';
import { tempFolder } from '../support/folders.ts';

const FAILED = { obstacle: 'Electron could not be downloaded' };

beforeEach(() => void vi.stubEnv('ELECTRON_OVERRIDE_DIST_PATH', undefined));
afterEach(() => {
  vi.unstubAllEnvs();
  vi.useRealTimers();
});

/** Electron's real installer with nothing downloaded yet, and a mirror on loopback. Time passes only when told to. */
async function download() {
  const folder = tempFolder();
  for (const file of ['install.js', 'package.json', 'checksums.json'])
    cpSync(join(electronPackage(), file), join(folder, file));
  symlinkSync(join(packageRoot(), 'node_modules'), join(folder, 'node_modules'), 'junction');
  const mirror = createServer().listen(0, '127.0.0.1');
  await once(mirror, 'listening');
  onTestFinished(() => void mirror.close().closeAllConnections());
  for (const name of Object.keys(process.env)) if (/electron|proxy/i.test(name)) vi.stubEnv(name, undefined);
  vi.stubEnv('ELECTRON_MIRROR', `http://127.0.0.1:${mirror.address().port}/`);
  vi.stubEnv('electron_config_cache', join(folder, 'cache'));
  vi.useFakeTimers({ toFake: ['performance'] });
  const { terminal, log } = fakeTerminal();
  const outcome = electronBinary(folder, terminal);
  const [, response] = await once(mirror, 'request');
  return { response, outcome, said: log.text, waitFor: log.waitFor };
}

test('a refused download is given up without a word', async () => {
  const { response, outcome, said } = await download();
  response.writeHead(403).end();
  expect([await outcome, said.stderr]).toEqual([FAILED, '']);
});

test('a network that never answers is given up within seconds', async () => {
  const { outcome, said } = await download();
  vi.advanceTimersByTime(7000);
  expect([await outcome, said.stderr]).toEqual([FAILED, '']);
});

test('a download that has begun is announced, and given up if it stalls', async () => {
  const { response, outcome, said, waitFor } = await download();
  response.writeHead(200, { 'Content-Length': 2 ** 20 }).write('x');
  await waitFor('Downloading', 'stderr');
  vi.advanceTimersByTime(31_000);
  expect([await outcome, said.stderr]).toEqual([FAILED, 'Downloading Electron, this once…\n']);
});

test('an Electron that is there is used as it is', async () => {
  const folder = tempFolder();
  const { terminal } = fakeTerminal();
  writeFileSync(join(folder, 'path.txt'), 'electron.exe');
  cpSync(join(folder, 'path.txt'), join(folder, 'dist', 'electron.exe'));
  expect(await electronBinary(folder, terminal)).toBe(join(folder, 'dist', 'electron.exe'));
  expect(await electronBinary(undefined, terminal)).toEqual({ obstacle: 'The weir command comes without Electron' });
});
