import { spawn } from 'node:child_process';
import { packageRoot } from '../../base/installation.ts';
import type { Terminal } from '../../cli/command.ts';
import { whenAborted } from '../../cli/terminal/interrupts.ts';
import { pageFolder } from '../page-files.ts';
import { electronBinary, electronPackage, type Obstacle } from './electron-binary.ts';
import type { LaunchReport } from './report.ts';

type Outcome = { status: number } | Obstacle;

const KEPT_LOG = 4000;

function hasDisplay(): boolean {
  return ['win32', 'darwin'].includes(process.platform) || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
}

/** The line of Chromium's log that best says why it gave up, without its prefix. */
function causeIn(log: string): string | undefined {
  const lines = log.split('\n').filter((line) => line.trim() !== '');
  const line = lines.find((each) => /FATAL|Missing X server|shared libraries/.test(each)) ?? lines.at(-1);
  return line?.replace(/^\[.*?\]\s*/, '').split(/\.(?:\s|$)/)[0];
}

// Not a message: only a terminal shows this text.
function runApp(binary: string, file: string | undefined, terminal: Terminal): Promise<Outcome> {
  // Editors built on Electron leave the first set in their terminals, and it would turn the app into plain Node. The
  // launcher's compile cache is for plain Node alone.
  const { ELECTRON_RUN_AS_NODE: _asNode, NODE_COMPILE_CACHE: _cache, ...env } = process.env;
  const app = spawn(binary, [packageRoot(), ...(file ? [file] : [])], {
    env,
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
  });
  let log = '';
  let report: LaunchReport | undefined;
  app.stderr!.setEncoding('utf8').on('data', (text: string) => {
    log = (log + text).slice(-KEPT_LOG);
    if (process.env.WEIR_DEBUG) terminal.err(text);
  });
  app.on('message', (message: LaunchReport) => {
    report = message;
    if (report === 'handedOver') terminal.err('Weir is already open, and its window has come to the front.\n');
  });
  // The app is stopped by a message, since Windows has no signal that lets a process finish its work.
  void whenAborted(terminal.interrupted).then(() => app.connected && app.send('stop', () => {}));
  void whenAborted(terminal.killed).then(() => app.kill('SIGKILL'));

  return new Promise((resolve) => {
    app.on('error', (error) => resolve({ obstacle: `Electron could not start (${error.message})` }));
    app.on('close', (code, signal) => {
      if (terminal.interrupted.aborted || (report && code === 0)) return resolve({ status: 0 });
      const cause = causeIn(log) ?? `it ended with ${signal ?? `status ${code}`}`;
      if (!report) return resolve({ obstacle: `Electron could not open a window (${cause})` });
      terminal.err(`Weir ended unexpectedly: ${cause}. Start it again; finished batches are kept.\n`);
      resolve({ status: 1 });
    });
  });
}

/** Runs the desktop app to its end, or says what keeps a window from opening here. */
export async function launchDesktop(file: string | undefined, terminal: Terminal): Promise<Outcome> {
  pageFolder();
  // Not a message: only a terminal shows this text.
  if (!hasDisplay()) return { obstacle: 'There is no display' };
  const binary = await electronBinary(electronPackage(), terminal);
  if (terminal.interrupted.aborted) return { status: 0 };
  return typeof binary === 'string' ? runApp(binary, file, terminal) : binary;
}
