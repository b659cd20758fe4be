import { copyFileSync, globSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Arch } from 'electron-builder';
import { expect, test } from 'vitest';
import { fetchNativePackages } from '../../../resources/installers/native-packages.js';
import { packageRoot } from '../../../src/main/base/installation.ts';
import { tempFolder } from '../../support/folders.ts';

test("the binaries for both of macOS's processors are fetched on any machine", () => {
  const projectDir = tempFolder();
  copyFileSync(join(packageRoot(), 'package-lock.json'), join(projectDir, 'package-lock.json'));
  for (const arch of [Arch.arm64, Arch.x64])
    fetchNativePackages({ packager: { projectDir }, electronPlatformName: 'darwin', arch });
  expect(
    globSync('**/*.node', { cwd: projectDir })
      .map((path) => basename(path))
      .sort(),
  ).toEqual([
    'crc32.darwin-arm64.node',
    'crc32.darwin-x64.node',
    'lz4-napi.darwin-arm64.node',
    'lz4-napi.darwin-x64.node',
    'snappy.darwin-arm64.node',
    'snappy.darwin-x64.node',
  ]);
});
