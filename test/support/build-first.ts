import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

/** Threads and commands start from the build, as they ship, so it must be that of the source under test. */
export function setup() {
  const prepare = join(import.meta.dirname, '..', '..', 'resources', 'launcher', 'prepare.js');
  execFileSync(process.execPath, [prepare], { stdio: 'inherit' });
}
