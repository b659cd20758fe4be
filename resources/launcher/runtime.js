import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The folder that holds `package.json`. */
export const root = fileURLToPath(new URL('../..', import.meta.url));

/** better-sqlite3 is built for this version of Node-API. It crashes a Node that has an older one, with no message. */
const SQLITE_NODE_API = 10;

/** What to say when this Node cannot load SQLite and the packaged one is missing. */
export const NODE_TOO_OLD =
  `Weir needs Node 22.14 or later (in Node 23, 23.6 or later), and this is ${process.versions.node}. ` +
  'Install a newer Node, or run "npm rebuild node --ignore-scripts=false" where Weir is installed.';

/**
 * Node's major version does not tell, since Node-API 10 came in the middle of both Node 22 and Node 23.
 * @returns {boolean}
 */
export function canLoadSqlite() {
  return Number(process.versions.napi) >= SQLITE_NODE_API;
}

/**
 * The Node that the `node` package fetched when it was installed.
 * @returns {string | undefined}
 */
export function packagedNode() {
  try {
    const folder = dirname(createRequire(import.meta.url).resolve('node/package.json'));
    const binary = join(folder, 'bin', process.platform === 'win32' ? 'node.exe' : 'node');
    return existsSync(binary) ? binary : undefined;
  } catch {
    return undefined;
  }
}
