// Drives a built Weir as its users do. Nothing here imports Weir's source, so it works on a checkout of any release.
import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { unzipSync } from 'fflate';

export function manifestOf(checkout) {
  return JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'));
}

export function unpack(archive, folder) {
  for (const [name, bytes] of Object.entries(unzipSync(readFileSync(archive)))) {
    const path = join(folder, name);
    mkdirSync(name.endsWith('/') ? path : dirname(path), { recursive: true });
    if (!name.endsWith('/')) writeFileSync(path, bytes);
  }
}

/** Something for a `socket` node to connect to, which sends it nothing. */
export async function silentServer() {
  const server = createServer((socket) => socket.on('error', () => {}).resume()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return { port: server.address().port, close: () => server.close() };
}

/** The Weir in `checkout`, installed into `folder/project`, with `folder/home` as its data folder. */
export function install(checkout, folder, sharedEnv = {}) {
  const [home, project] = [join(folder, 'home'), join(folder, 'project')];
  const launcher = join(checkout, manifestOf(checkout).bin.weir);
  mkdirSync(join(project, 'node_modules'), { recursive: true });
  symlinkSync(checkout, join(project, 'node_modules', 'weir'), 'junction');
  const started = [];

  /** Starts Node in the project. `ended` gives `{ status, stdout, stderr }`. */
  function node(args, { env, input = '' } = {}) {
    const child = spawn(process.execPath, args, {
      cwd: project,
      env: { ...process.env, WEIR_HOME: home, WEIR_BROKER_PORT: '0', ...sharedEnv, ...env },
    });
    const changes = new EventEmitter();
    const text = { stdout: '', stderr: '' };
    let over = false;
    for (const stream of ['stdout', 'stderr']) {
      child[stream].setEncoding('utf8').on('data', (more) => {
        text[stream] += more;
        changes.emit('change');
      });
    }
    // A command may end without reading its input.
    child.stdin.on('error', () => {}).end(input);
    const ended = once(child, 'close').then(([status, signal]) => {
      over = true;
      changes.emit('change');
      return { status: status ?? signal, ...text };
    });
    const running = {
      ended,
      /** Gives the pattern's first match on either stream, and fails if the process ends without one. */
      async waitFor(pattern) {
        for (;;) {
          const match = pattern.exec(text.stdout) ?? pattern.exec(text.stderr);
          if (match) return match;
          if (over)
            throw new Error(`${args.join(' ')} ended without writing ${pattern}.\n${text.stdout}${text.stderr}`);
          await once(changes, 'change');
        }
      },
      stop(signal = 'SIGINT') {
        child.kill(signal);
        return ended;
      },
    };
    started.push(running);
    return running;
  }

  /** A command is an array of words, or a line whose words hold no spaces. */
  const start = (command, options) =>
    node([launcher, ...(Array.isArray(command) ? command : command.split(' '))], options);
  const run = (command, options) => start(command, options).ended;

  /** The standard output of a command that must end with `status`. */
  async function output(command, { status = 0, ...options } = {}) {
    const outcome = await run(command, options);
    if (outcome.status === status) return outcome.stdout;
    throw new Error(`"weir ${command}" ended with ${outcome.status}.\n${outcome.stdout}${outcome.stderr}`);
  }

  const json = async (command, options) => JSON.parse(await output(command, options));

  return {
    checkout,
    home,
    project,
    node,
    start,
    run,
    output,
    json,
    sql: (name, query) => json(['history', name, '--json', '--sql', query]),
    async startBroker(options) {
      const broker = start('broker', options);
      const [address, port] = await broker.waitFor(/(?<!http:\/\/)127\.0\.0\.1:(\d+)/);
      return { ...broker, address, port: Number(port) };
    },
    async startServer(command) {
      const server = start(command);
      const [, origin, token] = await server.waitFor(/(http:\/\/127\.0\.0\.1:\d+)\/\?token=(\w+)\s/);
      return { ...server, origin, token };
    },
    close: () => Promise.all(started.map((running) => running.stop('SIGKILL'))),
  };
}
