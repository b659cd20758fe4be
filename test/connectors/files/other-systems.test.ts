import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { walkFolder } from '../../../src/main/connectors/files/source/folder-walk.ts';
import { localFiles } from '../../../src/main/connectors/files/systems/local-files.ts';
import { tempFolder } from '../../support/folders.ts';

test('a file is found under another spelling where the system folds case and accents', async () => {
  const folder = tempFolder().replaceAll('\\', '/');
  const stored = 'Café.LOG'.normalize('NFD');
  for (const name of [stored, 'other.log']) fs.writeFileSync(join(folder, name), 'one\n');
  const folding = { ...localFiles, stat: (path) => localFiles.stat(path.replace('café.log', stored)) };
  const { entries } = await walkFolder(folding, `${folder}/café.log`, false);
  expect(entries.filter(({ skip }) => skip === undefined).map(({ name }) => name)).toEqual([stored]);
});

test('a watch takes no handle for each file, and still hears of a change to one', async () => {
  const folder = tempFolder();
  for (const name of ['a', 'b', 'c']) fs.writeFileSync(join(folder, name), '');
  const watches = vi.spyOn(fs, 'watch');
  syncBuiltinESMExports();
  onTestFinished(() => {
    watches.mockRestore();
    syncBuiltinESMExports();
  });
  const changed = vi.fn();
  onTestFinished(await localFiles.watch(folder, 0, changed));
  await expect.poll(() => changed, { timeout: 30_000 }).toHaveBeenCalled();
  expect(watches.mock.calls.map(([path]) => path)).toEqual([folder]);

  changed.mockClear();
  fs.appendFileSync(join(folder, 'b'), 'more\n');
  await expect.poll(() => changed, { timeout: 30_000 }).toHaveBeenCalled();
});
