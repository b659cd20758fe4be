import type { Readable, Writable } from 'node:stream';
import { codeOf, messageOf } from '../../shared/errors.ts';
import { showControls } from '../../shared/text/safe-text.ts';
import type { Terminal } from '../command.ts';
import type { Interrupts } from './interrupts.ts';
import { LineQueue } from './line-queue.ts';
import { readBytes, readLines } from './standard-input.ts';

export interface StandardStreams {
  stdin: Readable & { isTTY?: boolean };
  stdout: Writable & { isTTY?: boolean };
  stderr: Writable & { isTTY?: boolean };
}

export interface ProcessTerminal extends Terminal {
  /** Resolves once all that was written has left the process: to false if some results could not be written. */
  flush(): Promise<boolean>;
}

/** A reader that has seen enough, such as `head`, is no failure. */
const READER_CLOSED = ['EPIPE', 'EOF', 'ECONNRESET'];

async function* typedLines(streams: StandardStreams, prompt: string, keys: Interrupts): AsyncGenerator<string[]> {
  const { createInterface } = await import('node:readline');
  const editor = createInterface({ input: streams.stdin, output: streams.stderr, prompt });
  const queue = new LineQueue();
  editor.on('line', (line) => {
    queue.push([line]);
    editor.prompt();
  });
  editor.on('SIGINT', () => keys.press());
  editor.on('close', () => {
    streams.stderr.write('\n');
    queue.end();
  });
  editor.prompt();
  try {
    yield* queue.read(keys.interrupted);
  } finally {
    editor.close();
  }
}

function written(stream: Writable): Promise<void> {
  return new Promise((resolve) => stream.write('', () => resolve()));
}

/** The terminal of a command run from a shell. Standard input is left alone until a command asks about it. */
export function processTerminal(streams: StandardStreams, keys: Interrupts): ProcessTerminal {
  const { stdout, stderr } = streams;
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  let broken = false;
  let lost = false;
  let drained: Promise<void> | undefined;
  let release: (() => void) | undefined;

  function err(text: string): void {
    if (stderr.writable) stderr.write(stderr.isTTY ? showControls(text) : text);
  }

  function unblock(): void {
    drained = undefined;
    release?.();
  }

  stderr.on('error', () => keys.interrupt());
  stdout.on('drain', unblock);
  keys.killed.addEventListener('abort', unblock);
  stdout.on('error', (error) => {
    if (broken) return;
    broken = true;
    lost = !READER_CLOSED.includes(codeOf(error) ?? '');
    if (lost) err(`The results could not be written: ${messageOf(error)}\n`);
    unblock();
    keys.interrupt();
  });

  return {
    async out(text) {
      if (broken) return;
      const shown =
        stdout.isTTY && showControls(typeof text === 'string' ? text : decoder.decode(text, { stream: true }));
      if (stdout.write(typeof shown === 'string' ? shown : text) || keys.killed.aborted) return;
      drained ??= new Promise((resolve) => (release = resolve));
      await drained;
    },
    err,
    status: stderr.isTTY ? (text) => void stderr.write(`\r${showControls(text)}\x1b[K`) : undefined,
    lines: (prompt = '') =>
      streams.stdin.isTTY ? typedLines(streams, prompt, keys) : readLines(streams.stdin, keys.interrupted, err),
    get bytes() {
      return streams.stdin.isTTY ? undefined : () => readBytes(streams.stdin, keys.interrupted);
    },
    interrupted: keys.interrupted,
    killed: keys.killed,
    get interactive() {
      return streams.stdin.isTTY === true;
    },
    cwd: process.cwd(),
    async flush() {
      if (!broken) await written(stdout);
      // A stream reports its error a turn after the write that met it.
      await new Promise(setImmediate);
      await written(stderr);
      return !lost;
    },
  };
}
