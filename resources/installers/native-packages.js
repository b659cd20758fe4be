// better-sqlite3 holds a binary for every system. snappy, lz4-napi and @node-rs/crc32 have a package for each, of which
// npm installs only this machine's, while one Mac builds the app for both processors.
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Arch } from 'electron-builder';
import { npm } from '../launcher/steps.js';

/** @typedef {{ version: string, dev?: boolean, os?: string[], cpu?: string[] }} LockedPackage */

/**
 * File patterns that leave out the binaries of every other system and processor.
 * @param {NodeJS.Platform} platform
 * @returns {string[]}
 */
export function foreignBinaries(platform) {
  const own = `${platform}-\${arch}`;
  return [
    `!**/node_modules/better-sqlite3/prebuilds/!(${own}.node)`,
    `!**/node_modules/{@napi-rs/snappy,@antoniomuso/lz4-napi,@node-rs/crc32}-!(${own}|${own}-gnu|${own}-msvc)/**`,
  ];
}

/**
 * Adds the locked packages of the system that is being packed to `node_modules`, where they are missing.
 * @param {import('electron-builder').AfterPackContext} context
 * @returns {void}
 */
export function fetchNativePackages({ packager: { projectDir }, electronPlatformName, arch }) {
  /** @type {Record<string, LockedPackage>} */
  const locked = JSON.parse(readFileSync(join(projectDir, 'package-lock.json'), 'utf8')).packages;
  const missing = Object.entries(locked).filter(
    ([path, { dev, os, cpu }]) =>
      !dev &&
      os?.includes(electronPlatformName) &&
      cpu?.includes(Arch[arch]) &&
      !path.endsWith('-musl') &&
      !existsSync(join(projectDir, path)),
  );
  if (missing.length === 0) return;
  const scratch = mkdtempSync(join(tmpdir(), 'weir-native-'));
  try {
    const wanted = missing.map(([path, { version }]) => `${path.replace('node_modules/', '')}@${version}`);
    // Only --force lets npm install a package for another processor.
    npm(['install', '--prefix', scratch, '--force', '--ignore-scripts', '--no-audit', '--no-fund', ...wanted]);
    for (const [path] of missing) cpSync(join(scratch, path), join(projectDir, path), { recursive: true });
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
