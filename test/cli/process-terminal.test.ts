import { PassThrough, Writable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Interrupts } from '../../src/main/cli/terminal/interrupts.ts';
import { processTerminal } from '../../src/main/cli/terminal/process-terminal.ts';

function setUp({ isTTY = false, ...replaced } = {}) {
  const stream = () => Object.assign(new PassThrough(), { isTTY });
  const streams = { stdin: stream(), stdout: stream(), stderr: stream(), ...replaced };
  const keys = new Interrupts();
  return { ...streams, keys, terminal: processTerminal(streams, keys) };
}

const failing = (code) =>
  new Writable({ write: (_chunk, _encoding, done) => done(Object.assign(new Error(code), { code })) });

test('a screen gets control characters spelt out, and a pipe gets them as they are', async () => {
  const record = '\x1b[2J你\x07\n';
  const screen = setUp({ isTTY: true });
  for (const byte of Buffer.from(record)) await screen.terminal.out(Uint8Array.of(byte));
  screen.terminal.err(record);
  expect(String(screen.stdout.read())).toBe('\\x1b[2J你\\x07\n');
  expect(String(screen.stderr.read())).toBe('\\x1b[2J你\\x07\n');

  const pipe = setUp();
  await pipe.terminal.out(record);
  expect(String(pipe.stdout.read())).toBe(record);
});

test.each([
  ['the reader catches up', ({ stdout }) => stdout.resume()],
  ['the second Ctrl-C', ({ keys }) => keys.kill()],
])('a write to a full pipe waits until %s', async (_name, release) => {
  const parts = setUp();
  let done = false;
  const writing = parts.terminal.out('x'.repeat(2 ** 20)).then(() => (done = true));
  await nextTurn();
  expect(done).toBe(false);
  release(parts);
  expect(await writing).toBe(true);
});

test('a reader that leaves stops the command quietly', async () => {
  const { terminal, stderr } = setUp({ stdout: failing('EPIPE') });
  await terminal.out('a\n');
  expect(await terminal.flush()).toBe(true);
  expect([terminal.interrupted.aborted, terminal.killed.aborted, stderr.read()]).toEqual([true, false, null]);
});

test('a full disk is a failure, and is named', async () => {
  const { terminal, stderr } = setUp({ stdout: failing('ENOSPC') });
  await terminal.out('a\n');
  expect(await terminal.flush()).toBe(false);
  expect(String(stderr.read())).toBe('The results could not be written: ENOSPC\n');
});

test('typed lines are edited, and Ctrl-C ends them', async () => {
  const { terminal, stdin } = setUp({ isTTY: true });
  const lines = Array.fromAsync(terminal.lines('>'));
  stdin.write('helo\x7flo\r');
  stdin.write('never sent\x03');
  expect((await lines).flat()).toEqual(['hello']);
  expect([terminal.interactive, terminal.bytes, terminal.interrupted.aborted]).toEqual([true, undefined, true]);
});

test('piped input can be taken byte for byte', async () => {
  const { terminal, stdin } = setUp();
  const bytes = Buffer.of(0xef, 0xbb, 0xbf, 0xff, 0x0d, 0x0a);
  stdin.end(bytes);
  expect(Buffer.concat(await Array.fromAsync(terminal.bytes()))).toEqual(bytes);
});
