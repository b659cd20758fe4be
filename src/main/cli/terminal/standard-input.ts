import { addAbortSignal, type Readable } from 'node:stream';
import { TextDecoder } from 'node:util';
import { InputError } from '../../shared/errors.ts';

const LINE_LIMIT_MIB = 16;
const LINE_END = /\r\n|\n|\r/;

/** The chunks of a pipe or file, until its end or until `stop` aborts. It reads no further ahead than its caller. */
export async function* readBytes(input: Readable, stop: AbortSignal): AsyncGenerator<Buffer> {
  try {
    yield* addAbortSignal(stop, input);
  } catch (error) {
    if (!stop.aborted) throw error;
  }
}

function encodingOf(start: Buffer): string {
  if (start[0] === 0xff && start[1] === 0xfe) return 'utf-16le';
  return start[0] === 0xfe && start[1] === 0xff ? 'utf-16be' : 'utf-8';
}

async function* decode(input: AsyncIterable<Buffer>): AsyncGenerator<string> {
  let decoder: TextDecoder | undefined;
  let held: Buffer | undefined;
  for await (const chunk of input) {
    const bytes = held ? Buffer.concat([held, chunk]) : chunk;
    // Half of a UTF-16 byte-order mark does not yet say which encoding follows.
    held = !decoder && bytes.length === 1 && bytes[0]! >= 0xfe ? bytes : undefined;
    if (held) continue;
    decoder ??= new TextDecoder(encodingOf(bytes));
    yield decoder.decode(bytes, { stream: true });
  }
  yield (decoder ?? new TextDecoder()).decode(held);
}

/** The lines of a pipe or file, a chunk's worth at a time. A line that `stop` cuts short is not given. */
export async function* readLines(
  input: Readable,
  stop: AbortSignal,
  warn: (text: string) => void,
): AsyncGenerator<string[]> {
  let partial = '';
  let count = 0;
  let afterReturn = false;
  let warned = false;
  for await (const text of decode(readBytes(input, stop))) {
    if (text === '') continue;
    const lines = text.slice(afterReturn && text[0] === '\n' ? 1 : 0).split(LINE_END);
    afterReturn = text.endsWith('\r');
    if (!warned && text.includes('\ufffd')) {
      warned = true;
      const line = count + 1 + lines.findIndex((each) => each.includes('\ufffd'));
      warn(
        `warning: line ${line} of the input is not UTF-8, so some of it reads as \ufffd. Save the input as UTF-8.\n`,
      );
    }
    lines[0] = partial + lines[0];
    if (lines[0].length > LINE_LIMIT_MIB * 2 ** 20) {
      throw new InputError(
        `Line ${count + 1} of the input is over ${LINE_LIMIT_MIB} MiB. Split it into shorter lines.`,
      );
    }
    partial = lines.pop()!;
    count += lines.length;
    if (lines.length > 0) yield lines;
  }
  if (partial !== '' && !stop.aborted) yield [partial];
}
