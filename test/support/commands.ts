import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { onTestFinished } from 'vitest';
import { threadEntry } from '../../src/main/base/installation.ts';
import { commands } from '../../src/main/cli/commands.ts';
import { runLine, runWords } from '../../src/main/cli/program.ts';
import { Interrupts } from '../../src/main/cli/terminal/interrupts.ts';
import { LineQueue } from '../../src/main/cli/terminal/line-queue.ts';
import { serviceContainer } from '../../src/main/services/container.ts';
import { tempFolder } from './folders.ts';

/** What a command has written so far, and ways to wait for more. Waiting fails if the command ends first. */
function transcript() {
  const changes = new EventEmitter();
  const text = { stdout: '', stderr: '' };
  let ended = false;
  async function until(condition, what) {
    while (!condition()) {
      if (ended) throw new Error(`The command ended without ${what}.\nstdout: ${text.stdout}\nstderr: ${text.stderr}`);
      await once(changes, 'change');
    }
  }
  return {
    text,
    until,
    add(stream, more) {
      text[stream] += more;
      changes.emit('change');
    },
    end(status) {
      ended = true;
      changes.emit('change');
      return { status, ...text };
    },
    async waitFor(wanted, stream = 'stdout') {
      const seen = () => (typeof wanted === 'string' ? text[stream].includes(wanted) : wanted.test(text[stream]));
      await until(seen, `writing ${wanted} to ${stream}`);
      return text[stream];
    },
  };
}

/** A terminal that a test types into and reads from. */
export function fakeTerminal({ cwd = process.cwd(), interactive = false } = {}) {
  const keys = new Interrupts();
  const input = new LineQueue();
  const log = transcript();
  const decoder = new TextDecoder();
  let listening = false;
  return {
    log,
    terminal: {
      out: async (text) => log.add('stdout', typeof text === 'string' ? text : decoder.decode(text, { stream: true })),
      err: (text) => log.add('stderr', text),
      lines: () => input.read(keys.interrupted),
      listening() {
        listening = true;
        log.add('stdout', '');
      },
      interrupted: keys.interrupted,
      killed: keys.killed,
      interactive,
      cwd,
    },
    type: (...lines) => input.push(lines),
    endInput: () => input.end(),
    interrupt: () => keys.press(),
    listening: () => log.until(() => listening, 'listening'),
  };
}

/**
 * Weir's commands in this process, on real services in a data folder of their own, all closed when the test ends.
 * `services` is their container. A command is a console line, or an array of words as the shell would pass them.
 */
export function commandLine({ home = tempFolder(), cwd = home, list = commands } = {}) {
  process.env.WEIR_BROKER_PORT ??= '0';
  const services = serviceContainer(home);
  const started = [];
  onTestFinished(async () => {
    for (const command of started) command.interrupt();
    await Promise.all(started.map((command) => command.ended));
    await services.close();
  });

  function start(command, { place = 'shell', interactive = false } = {}) {
    const { terminal, log, ...controls } = fakeTerminal({ cwd, interactive });
    const program = { commands: list, services: services.load, place };
    const status = Array.isArray(command) ? runWords(program, command, terminal) : runLine(program, command, terminal);
    const running = { ...controls, text: log.text, waitFor: log.waitFor, ended: status.then(log.end) };
    started.push(running);
    return running;
  }

  /** Runs a command to its end, and gives `{ status, stdout, stderr }`. */
  function run(command, { input = [], ...options } = {}) {
    const running = start(command, options);
    for (const line of input) running.type(line);
    running.endInput();
    return running.ended;
  }

  return { home, services, start, run };
}

/** Starts a process, which is killed if it outlives the test. `ended` gives `{ status, stdout, stderr }`. */
export function spawnProcess(file, args, options = {}) {
  const child = spawn(file, args, options);
  const log = transcript();
  for (const stream of ['stdout', 'stderr']) {
    child[stream]?.setEncoding('utf8').on('data', (text) => log.add(stream, text));
  }
  // A command may end without reading its input.
  child.stdin?.on('error', () => {});
  const ended = once(child, 'close').then(([status, signal]) => log.end(status ?? signal));
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await ended;
  });
  return { child, text: log.text, waitFor: log.waitFor, ended };
}

/** Starts the real `weir` command, as built. */
export function spawnWeir(args, { home = tempFolder(), cwd = home, env = {}, ...options } = {}) {
  return spawnProcess(process.execPath, [threadEntry('command'), ...args], {
    cwd,
    env: { ...process.env, WEIR_HOME: home, WEIR_BROKER_PORT: '0', ...env },
    ...options,
  });
}

/** Runs the real `weir` command to its end, with `input` on its standard input. */
export function runWeir(args, { input = '', ...options } = {}) {
  const { child, ended } = spawnWeir(args, options);
  child.stdin.end(input);
  return ended;
}
