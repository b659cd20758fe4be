#!/usr/bin/env node
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import module, { createRequire } from 'node:module';
import { constants } from 'node:os';
import { join } from 'node:path';
import { canLoadSqlite, NODE_TOO_OLD, packagedNode, root } from './runtime.js';

const command = join(root, 'out', 'main', 'command.cjs');

/**
 * @param {string} message
 * @returns {never}
 */
function fail(message) {
  console.error(message);
  process.exit(1);
}

/**
 * Runs the command on another Node, and stands in for it. Requests to stop go down as messages, which the command can
 * tell from the signals that a terminal sends to both. If this process is killed the channel closes, and it follows.
 * @param {string} node
 * @returns {void}
 */
function moveTo(node) {
  const child = spawn(node, [command, ...process.argv.slice(2)], { stdio: ['inherit', 'inherit', 'inherit', 'ipc'] });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGBREAK']) {
    process.on(signal, () => child.connected && child.send('stop', () => {}));
  }
  child.on('error', (error) => fail(`Weir could not start ${node}: ${error.message}`));
  child.on('exit', (status, signal) => process.exit(signal ? 128 + constants.signals[signal] : status));
}

/**
 * npm passes a signal only to the shell that it runs a script in, and some shells die without passing it on.
 * @returns {void}
 */
function stopWithParent() {
  const parent = process.ppid;
  const timer = setInterval(() => {
    if (process.ppid === parent) return;
    clearInterval(timer);
    process.kill(process.pid, 'SIGTERM');
  }, 500).unref();
}

/**
 * Lets Node keep Weir's compiled code between runs, since the command and each of its threads would else compile it
 * anew. Threads and the packaged Node learn the folder from the variable. Node does without a folder that is read-only.
 * @returns {void}
 */
function cacheCompiledCode() {
  process.env.NODE_COMPILE_CACHE ??= join(root, 'node_modules', '.cache', 'weir');
  // An older Node has no such cache.
  module.enableCompileCache?.();
}

if (process.env.npm_lifecycle_script?.includes('launcher/weir.js')) stopWithParent();
if (!existsSync(command)) fail(`Weir is not built. Run "npm run build" in ${root}`);
cacheCompiledCode();
if (canLoadSqlite()) createRequire(import.meta.url)(command);
else moveTo(packagedNode() ?? fail(NODE_TOO_OLD));
