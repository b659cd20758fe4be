// Makes a checkout ready to run: installs its packages if they are not the locked ones, and builds it if it has
// changed. It starts on the system's Node with nothing installed, and leaves standard output to the command after it.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, realpathSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagedNode, root } from './runtime.js';
import { npm, step } from './steps.js';

const BUILD_INPUT = /^(?:src|electron\.vite\.config\.ts|(?:package|tsconfig).*\.json)$/;
const stampFile = join(root, 'out', 'built-from');

/** @returns {boolean} */
function isInstalled() {
  /** @type {(path: string) => Record<string, { version?: string, optional?: boolean }>} */
  const packagesIn = (path) => JSON.parse(readFileSync(join(root, path), 'utf8')).packages;
  // npm writes this record last, so an interrupted install has none.
  const record = 'node_modules/.package-lock.json';
  if (!existsSync(join(root, record))) return false;
  const installed = packagesIn(record);
  return Object.entries(packagesIn('package-lock.json')).every(
    ([path, { version, optional }]) => path === '' || optional || installed[path]?.version === version,
  );
}

/**
 * @param {import('node:crypto').Hash} hash
 * @param {string} path
 * @returns {import('node:crypto').Hash}
 */
function addTo(hash, path) {
  const full = join(root, path);
  if (!statSync(full).isDirectory()) return hash.update(`${path}\0`).update(readFileSync(full));
  for (const name of readdirSync(full).sort()) addTo(hash, `${path}/${name}`);
  return hash;
}

/**
 * npm runs the `prepare` script before it packs a checkout, or installs one into another project. Both need a build. It
 * also runs it after installing the checkout's own packages, which needs none.
 * @returns {boolean}
 */
function followsOwnInstall() {
  const { npm_lifecycle_event: script, npm_command: command, npm_config_local_prefix: project } = process.env;
  const installing = script === 'prepare' && (command === 'ci' || command === 'install');
  if (!installing || !project || process.env.npm_config_global === 'true') return false;
  return realpathSync.native(project) === realpathSync.native(root);
}

if (followsOwnInstall()) process.exit(0);
if (!isInstalled()) {
  console.error('Installing packages…');
  // "ci" empties node_modules first, which Windows refuses while the Node in there is running this script.
  const command = existsSync(join(root, 'node_modules')) ? ['install', '--no-save'] : ['ci'];
  // Only the `node` package needs its script. Left alone, npm would also try to compile better-sqlite3, which comes built.
  npm([...command, '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund']);
}
if (!packagedNode()) npm(['rebuild', 'node', '--ignore-scripts=false']);

const inputs = readdirSync(root).filter((name) => BUILD_INPUT.test(name));
const stamp = inputs.sort().reduce(addTo, createHash('sha256')).digest('hex');
if (process.argv.includes('--force') || !existsSync(stampFile) || readFileSync(stampFile, 'utf8') !== stamp) {
  console.error('Building…');
  rmSync(stampFile, { force: true });
  const builder = join(root, 'node_modules', 'electron-vite', 'bin', 'electron-vite.js');
  step('The build failed.', packagedNode() ?? process.execPath, [builder, 'build', '--logLevel', 'warn']);
  writeFileSync(stampFile, stamp);
}
