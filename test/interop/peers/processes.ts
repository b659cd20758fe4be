import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { fileURLToPath } from 'node:url';

/** The path of one of the launchers in this folder. */
export const launcher = (name) => fileURLToPath(new URL(name, import.meta.url));

/**
 * Starts a program and collects what it prints. `ended` resolves with `{ status, stdout, stderr }`, and `printed`
 * once stdout or stderr matches. Without `input`, its standard input stays open.
 */
export function start(command, args, { input, env } = {}) {
  const child = spawn(command, args.map(String), { env: { ...process.env, ...env } });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      output[stream] += text;
      child.emit('output');
    });
  }
  child.stdin.on('error', () => {});
  if (input !== undefined) child.stdin.end(input);
  const ended = once(child, 'close').then(([status]) => ({ status, ...output }));
  return {
    child,
    output,
    ended,
    async printed(pattern) {
      while (!pattern.test(output.stdout) && !pattern.test(output.stderr)) {
        const result = await Promise.race([once(child, 'output'), ended]);
        if (!Array.isArray(result)) throw new Error(`${command} ended before it printed ${pattern}:\n${output.stderr}`);
      }
    },
    stop(signal = 'SIGTERM') {
      child.kill(signal);
      return ended;
    },
  };
}

/** Runs a program to its end and returns its stdout. Any status but 0 is an error. */
export async function run(command, args, options = {}) {
  const { status, stdout, stderr } = await start(command, args, { input: '', ...options }).ended;
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} ended with ${status}:\n${stdout}${stderr}`);
  return stdout;
}

/** Distinct loopback ports that were free a moment ago. */
export async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}
