import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { packageRoot } from '../../base/installation.ts';
import type { Terminal } from '../../cli/command.ts';

const POLL_MS = 250;
/** How long a download may make no progress: before its first byte, and after it. */
const TIMEOUT_MS = { atFirst: 6000, later: 30_000 };

/** Why there can be no window, as the start of a sentence. */
export interface Obstacle {
  obstacle: string;
}

/** The folder of the `electron` package. Loading the package would start a download that nothing can watch or stop. */
export function electronPackage(): string | undefined {
  try {
    return dirname(createRequire(join(packageRoot(), 'package.json')).resolve('electron'));
  } catch {
    return undefined;
  }
}

function binaryIn(folder: string): string | undefined {
  const record = join(folder, 'path.txt');
  const name = existsSync(record) ? readFileSync(record, 'utf8') : undefined;
  const override = process.env.ELECTRON_OVERRIDE_DIST_PATH;
  if (override) return join(override, name ?? 'electron');
  return name && existsSync(join(folder, 'dist', name)) ? join(folder, 'dist', name) : undefined;
}

function bytesIn(path: string): number {
  try {
    const stats = statSync(path);
    return stats.isDirectory()
      ? readdirSync(path).reduce((sum, name) => sum + bytesIn(join(path, name)), 0)
      : stats.size;
  } catch {
    return 0;
  }
}

/**
 * Runs Electron's own installer, which knows mirrors, proxies and the cache, but would wait minutes on a network that
 * never answers. It gets a temporary folder of its own, whose growth tells a slow download from a dead one.
 */
async function download(folder: string, terminal: Terminal): Promise<void> {
  const scratch = mkdtempSync(join(tmpdir(), 'weir-electron-'));
  const installer = spawn(process.execPath, [join(folder, 'install.js')], {
    stdio: 'ignore',
    env: { ...process.env, TMPDIR: scratch, TMP: scratch, TEMP: scratch },
  });
  let size = bytesIn(join(folder, 'dist'));
  let started = false;
  let grewAt = performance.now();
  const watchdog = setInterval(() => {
    const next = bytesIn(scratch) + bytesIn(join(folder, 'dist'));
    if (next !== size) {
      // Not a message: only a terminal shows this text.
      if (!started) terminal.err('Downloading Electron, this once…\n');
      [size, started, grewAt] = [next, true, performance.now()];
    }
    const stalled = performance.now() - grewAt > (started ? TIMEOUT_MS.later : TIMEOUT_MS.atFirst);
    if (stalled || terminal.interrupted.aborted) installer.kill();
  }, POLL_MS);
  try {
    await once(installer, 'exit');
  } finally {
    clearInterval(watchdog);
    rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** The Electron program of the package in `folder`, downloaded first if need be. */
// Not a message: only a terminal shows this text.
export async function electronBinary(folder: string | undefined, terminal: Terminal): Promise<string | Obstacle> {
  if (folder === undefined) return { obstacle: 'The weir command comes without Electron' };
  if (!binaryIn(folder)) await download(folder, terminal);
  return binaryIn(folder) ?? { obstacle: 'Electron could not be downloaded' };
}
