import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/** What the system knows the installed app by. */
export const APP_ID = 'app.weir.studio';

/** The folder that holds `package.json`, `resources` and `out`. */
export function packageRoot(): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, 'package.json')) && folder !== dirname(folder)) folder = dirname(folder);
  return folder;
}

/**
 * A file that comes with Weir, at a path that watchers and other programs can open too. The installed app is one
 * archive, and keeps `resources` unpacked beside it.
 */
export function shippedFile(...path: string[]): string {
  return join(packageRoot().replace(/\.asar$/, '.asar.unpacked'), ...path);
}

/** The built file that starts a thread, given its entry's path below `src/main`, such as `workers/core`. */
export function threadEntry(entry: string): string {
  return join(packageRoot(), 'out', 'main', `${entry}.cjs`);
}

/** Where history, checkpoints and topics live: `WEIR_HOME`, or the platform's place for a user's data. */
export function dataFolder(env: NodeJS.ProcessEnv = process.env, platform: string = process.platform): string {
  if (env.WEIR_HOME) return resolve(env.WEIR_HOME);
  if (platform === 'win32') return join(env.LOCALAPPDATA || join(homedir(), 'AppData', 'Local'), 'Weir');
  if (platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'Weir');
  return join(env.XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'weir');
}
