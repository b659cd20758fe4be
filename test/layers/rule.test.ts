import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { spawnProcess } from '../support/commands.ts';
import { tempFolder } from '../support/folders.ts';
import { faultsIn } from './rule.ts';

test.each([
  ['main/cli/a.ts', "import { b } from '../app/b.ts';", 'cli may not import app'],
  ['main/formats/a.ts', "import type { B } from '../services/b.ts';", 'formats may not import services'],
  ['main/formats/a.ts', "type A = import('../cli/b.ts').B;", 'formats may not import cli'],
  ['main/engine/a.ts', "const b = () => import('../storage/b.ts');", 'engine may not import storage'],
  ['main/connectors/kafka/a.ts', "export * from '../../broker/b.ts';", 'connectors may not import broker'],
  ['main/workers/a.ts', "export { b } from '../../renderer/b.ts';", 'workers may not import renderer'],
  ['main/cli/a.ts', "import '../../../test/b.ts';", 'from outside src'],
  ['main/services/a.ts', "import { app } from 'electron';", 'may import Electron'],
  ['main/shared/a.ts', "import { join } from 'path';", "shared may not import Node's modules"],
  ['renderer/ui/a.tsx', "import { b } from '../../main/formats/b.ts'; <i />;", 'renderer may import only shared'],
  ['preload/a.ts', "import 'node:fs';", "preload may not import Node's modules"],
  ['main/misc/a.ts', '', 'misc is in no layer'],
])('refuses %s: %s', (file, text, reason) => {
  expect(faultsIn(`src/${file}`, text)).toEqual([expect.stringContaining(reason)]);
});

test.each([
  ['main/command.ts', "import './app/b.ts'; import './cli/b.ts';"],
  ['main/app/desktop/a.ts', "import 'electron'; import '../b.ts'; import '../../formats/b.ts';"],
  ['main/broker/apis/a.ts', "import 'node:net'; import '../../shared/b.ts'; // import '../../app/b.ts';"],
  ['renderer/features/a.tsx', "import '../api/b.ts'; import '../../main/shared/b.ts'; import 'react';"],
])('allows %s: %s', (file, text) => {
  expect(faultsIn(`src/${file}`, text)).toEqual([]);
});

test('the check fails with the file and line', async () => {
  const cwd = tempFolder();
  mkdirSync(join(cwd, 'src/main/formats'), { recursive: true });
  writeFileSync(join(cwd, 'src/main/formats/a.ts'), "\nimport '../app/b.ts';");
  expect(await spawnProcess(process.execPath, [join(import.meta.dirname, 'check.ts')], { cwd }).ended).toMatchObject({
    status: 1,
    stdout: 'src/main/formats/a.ts:2: imports ../app/b.ts, but formats may not import app.\n',
  });
});
