import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../../src/main/base/installation.ts';
import { spawnProcess } from './commands.ts';
import { tempFolder } from './folders.ts';

/** Runs a script in a project that depends on Weir, and so on its build. */
export function inProject(file, text, args = [file]) {
  const cwd = tempFolder();
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(packageRoot(), join(cwd, 'node_modules', 'weir'), 'junction');
  writeFileSync(join(cwd, file), text);
  return spawnProcess(process.execPath, args, { cwd, env: { ...process.env, WEIR_HOME: join(cwd, 'home') } });
}
