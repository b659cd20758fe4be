import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { packageRoot } from '../../src/main/base/installation.ts';
import { spawnProcess } from '../support/commands.ts';
import { tempFolder } from '../support/folders.ts';

// Stand-ins that note each call. The real npm and builder do this work at the start of every CI run.
const BUILDER = `
  const fs = require('node:fs');
  fs.appendFileSync('calls', 'build\\n');
  if (fs.readFileSync('src/a.ts', 'utf8') === 'broken') { console.log('a.ts: bad syntax'); process.exit(1); }
  fs.mkdirSync('out', { recursive: true });`;
const NPM = `
  const fs = require('node:fs');
  fs.appendFileSync('calls', process.argv[2] + '\\n');
  fs.cpSync('packages', 'node_modules', { recursive: true });
  fs.copyFileSync('package-lock.json', 'node_modules/.package-lock.json');`;
const lock = (version) => JSON.stringify({ packages: { '': {}, 'node_modules/left': { version } } });

function checkout(npmSays = (_folder) => ({})) {
  const folder = tempFolder();
  function write(path, text) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  cpSync(join(packageRoot(), 'resources', 'launcher'), join(folder, 'resources', 'launcher'), { recursive: true });
  for (const path of ['src/a.ts', 'electron.vite.config.ts', 'tsconfig.base.json']) write(path, '');
  write('package.json', '{ "type": "module" }');
  write('package-lock.json', lock('1.0.0'));
  write('packages/electron-vite/bin/electron-vite.js', BUILDER);
  write('npm/package.json', '{}');
  write('npm/npm-cli.js', NPM);

  async function prepare(...args) {
    write('calls', '');
    const env = { ...process.env, NODE_PATH: '', npm_execpath: join(folder, 'npm', 'npm-cli.js'), ...npmSays(folder) };
    const result = await spawnProcess(process.execPath, [join(folder, 'resources/launcher/prepare.js'), ...args], {
      env,
    }).ended;
    // The stand-in installs no Node, so each run also asks for one.
    const calls = readFileSync(join(folder, 'calls'), 'utf8').split('\n');
    return { ...result, calls: calls.filter((call) => call && call !== 'rebuild') };
  }
  return { folder, write, prepare };
}

test('installs and builds only what is missing or has changed', async () => {
  const { folder, write, prepare } = checkout();
  expect(await prepare()).toMatchObject({ status: 0, stdout: '', calls: ['ci', 'build'] });
  expect(await prepare()).toMatchObject({ status: 0, stderr: '', calls: [] });
  expect((await prepare('--force')).calls).toEqual(['build']);
  write('src/deep/b.ts', 'new');
  expect((await prepare()).calls).toEqual(['build']);
  rmSync(join(folder, 'src', 'deep'), { recursive: true });
  expect((await prepare()).calls).toEqual(['build']);
  write('tsconfig.other.json', '{}');
  expect((await prepare()).calls).toEqual(['build']);
  write('package-lock.json', lock('1.0.1'));
  expect((await prepare()).calls).toEqual(['install', 'build']);
});

test('shows why a build failed, and does not take it for done', async () => {
  const { write, prepare } = checkout();
  await prepare();
  write('src/a.ts', 'broken');
  expect(await prepare()).toMatchObject({ status: 1, stderr: expect.stringContaining('a.ts: bad syntax') });
  write('src/a.ts', '');
  expect(await prepare()).toMatchObject({ status: 0, calls: ['build'] });
});

test.each([
  ['ci', 'the checkout', []],
  ['install', 'the checkout', []],
  ['pack', 'the checkout', ['ci', 'build']],
  ['install', 'another project', ['ci', 'build']],
])('as the prepare script of "npm %s" in %s, does %j', async (command, place, calls) => {
  const { prepare } = checkout((folder) => ({
    npm_lifecycle_event: 'prepare',
    npm_command: command,
    npm_config_local_prefix: place === 'the checkout' ? folder : tempFolder(),
  }));
  expect(await prepare()).toMatchObject({ status: 0, calls });
});
