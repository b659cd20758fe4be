// These read the build, which `npm test` makes first.
import { globSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { Ajv } from 'ajv';

import { FileMatcher } from 'app-builder-lib/out/fileMatcher.js';
import { expect, test } from 'vitest';
import config from '../../resources/installers/config.js';
import { APP_ID, packageRoot } from '../../src/main/base/installation.ts';

const read = (path) => readFileSync(join(packageRoot(), path), 'utf8');

test("every system's settings fit electron-builder's schema", () => {
  const fits = new Ajv({ strict: false, validateFormats: false }).compile(
    JSON.parse(read('node_modules/app-builder-lib/scheme.json')),
  );
  const settings = JSON.parse(JSON.stringify(config));
  expect(fits(settings), JSON.stringify(fits.errors)).toBe(true);
  expect(fits({ ...settings, nsis: { oneClik: false } })).toBe(false);
  expect(config.appId).toBe(APP_ID);
});

test.each([
  ['mac', 'arm64', 'darwin-arm64', ''],
  ['mac', 'x64', 'darwin-x64', ''],
  ['win', 'x64', 'win32-x64', '-msvc'],
  ['linux', 'x64', 'linux-x64', '-gnu'],
])('the app for %s on %s holds its own binaries and no others', (system, arch, own, library) => {
  const locked = Object.entries(JSON.parse(read('package-lock.json')).packages);
  const binaries = [
    ...locked.filter(([, { dev, cpu }]) => cpu && !dev).map(([path]) => `${path}/binding.node`),
    ...globSync('node_modules/better-sqlite3/prebuilds/*', { cwd: packageRoot() }),
  ].map((path) => path.replaceAll('\\', '/'));
  const patterns = ['**/*', ...config[system].files.filter((pattern) => pattern.startsWith('!'))];
  const isPacked = new FileMatcher(
    packageRoot(),
    '',
    (text) => text.replaceAll('${arch}', arch),
    patterns,
  ).createFilter();
  expect(binaries.filter((path) => isPacked(join(packageRoot(), path), { isDirectory: () => false }))).toEqual([
    `node_modules/@antoniomuso/lz4-napi-${own}${library}/binding.node`,
    `node_modules/@napi-rs/snappy-${own}${library}/binding.node`,
    `node_modules/@node-rs/crc32-${own}${library}/binding.node`,
    `node_modules/better-sqlite3/prebuilds/${own}.node`,
  ]);
});

test('the dependencies are just the packages that the build loads, and `require` can load each', () => {
  const code = globSync('out/main/**/*.cjs', { cwd: packageRoot() }).map(read).join('\n');
  const calls = code.matchAll(/(?:\brequire(?:\$\d+)?|\bimport|\.href\))\("(@[\w-]+\/[\w-]+|[a-z][\w:-]*)/g);
  const loaded = new Set([...calls].map(([, name]) => name).filter((name) => !/^(node:|electron$|weir$)/.test(name)));
  const { node: _forTheLauncher, ...dependencies } = JSON.parse(read('package.json')).dependencies;
  expect([...loaded].filter((name) => !isBuiltin(name)).sort()).toEqual(Object.keys(dependencies));
  const isModule = (name) => JSON.parse(read(`node_modules/${name}/package.json`)).type === 'module';
  expect(Object.keys(dependencies).filter(isModule)).toEqual([]);
});
