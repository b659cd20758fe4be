import { spawnSync } from 'node:child_process';
import { root } from './runtime.js';

/**
 * Runs a step quietly. If it fails, shows all that it wrote and exits.
 * @param {string} failure
 * @param {string} file
 * @param {string[]} args
 * @returns {void}
 */
export function step(failure, file, args) {
  // Under `npm install --global` or `npm pack --dry-run`, npm would hand those settings down to the npm that runs here.
  const env = { ...process.env, NODE_ENV: 'production', npm_config_global: 'false', npm_config_dry_run: 'false' };
  const { status, stdout, stderr, error } = spawnSync(file, args, {
    cwd: root,
    env,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  if (status === 0) return;
  console.error(`${error?.message ?? stdout + stderr}\n${failure}`);
  process.exit(1);
}

/**
 * npm is run as a script, since on Windows its command needs a shell.
 * @param {string[]} args
 * @returns {void}
 */
export function npm(args) {
  const script = process.env.npm_execpath;
  const failure = `"npm ${args[0]}" failed. Check the network and the lines above, then try again.`;
  if (script?.endsWith('npm-cli.js')) step(failure, process.execPath, [script, ...args]);
  else if (process.platform === 'win32') step(failure, 'cmd.exe', ['/d', '/c', 'npm', ...args]);
  else step(failure, 'npm', args);
}
