import { createRequire } from 'node:module';
import { sniffUnicode } from '../../core/text.ts';
import { InputError } from '../../shared/errors.ts';

const LF = 0x0a;
const CR = 0x0d;
const LONGEST_MARK = 4;
const MARK_STARTS = [0xef, 0xff, 0xfe, 0x00];
const LINE_LIMIT_MIB = 64;
const NOTHING: Buffer = Buffer.alloc(0);

/** Gives a chunk as UTF-8, and without a chunk what it still holds. */
type Transcoder = (chunk?: Buffer) => Buffer;

function transcoderFrom(encoding: string): Transcoder {
  const iconv: typeof import('iconv-lite') = createRequire(import.meta.url)('iconv-lite');
  const decoder = iconv.getDecoder(encoding, { stripBOM: false });
  let held = '';
  return (chunk) => {
    const text = held + ((chunk ? decoder.write(chunk) : decoder.end()) ?? '');
    // Half of a surrogate pair has no UTF-8 of its own.
    held = chunk && /[\ud800-\udbff]$/.test(text.slice(-1)) ? text.slice(-1) : '';
    return Buffer.from(held ? text.slice(0, -1) : text);
  };
}

/** Zero bytes suggest UTF-16 even without a mark, but so does binary data, which does not read as lines of text. */
function readsAsLines(head: Buffer, encoding: string): boolean {
  const text = transcoderFrom(encoding)(head.subarray(0, 65_536)).toString();
  return /[\r\n]/.test(text) && !/[^\P{Cc}\t\r\n]|\ufffd/u.test(text);
}

/**
 * Cuts a file into lines as it arrives, at LF, CRLF or CR, as Kafka's producer does. A byte-order mark is dropped, and
 * UTF-16 and UTF-32 become UTF-8. All other bytes stay as they are, whatever their encoding.
 */
export class LineSplitter {
  #head: Buffer | undefined = NOTHING;
  #transcode: Transcoder = (chunk) => chunk ?? NOTHING;
  #unfinished: Buffer[] = [];
  #unfinishedLength = 0;
  #afterReturn = false;
  #count = 0;

  /** The lines that `chunk` completes. They share its memory. */
  push(chunk: Uint8Array): Buffer[] {
    const bytes = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    if (!this.#head) return this.#split(this.#transcode(bytes));
    const head = Buffer.concat([this.#head, bytes]);
    this.#head = head;
    const undecided = head.length === 0 || (head.length < LONGEST_MARK && MARK_STARTS.includes(head[0]!));
    return undecided ? [] : this.#begin(head);
  }

  /** What is left, including a last line that has no line end. */
  end(): Buffer[] {
    const lines = [...(this.#head ? this.#begin(this.#head) : []), ...this.#split(this.#transcode())];
    return this.#unfinishedLength > 0 ? [...lines, this.#finish(NOTHING)] : lines;
  }

  #begin(head: Buffer): Buffer[] {
    this.#head = undefined;
    const { encoding = 'utf-8', markLength = 0 } = sniffUnicode(head) ?? {};
    if (encoding !== 'utf-8' && (markLength > 0 || readsAsLines(head, encoding))) {
      this.#transcode = transcoderFrom(encoding);
    }
    return this.#split(this.#transcode(head.subarray(markLength)));
  }

  #split(bytes: Buffer): Buffer[] {
    if (bytes.length === 0) return [];
    const lines: Buffer[] = [];
    let start = this.#afterReturn && bytes[0] === LF ? 1 : 0;
    for (let at = start; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte !== LF && byte !== CR) continue;
      lines.push(this.#finish(bytes.subarray(start, at)));
      if (byte === CR && bytes[at + 1] === LF) at++;
      start = at + 1;
    }
    this.#afterReturn = bytes.at(-1) === CR;
    this.#count += lines.length;
    if (start < bytes.length) this.#hold(bytes.subarray(start));
    return lines;
  }

  #hold(part: Buffer): void {
    this.#unfinished.push(part);
    this.#unfinishedLength += part.length;
    if (this.#unfinishedLength <= LINE_LIMIT_MIB * 2 ** 20) return;
    throw new InputError(`Line ${this.#count + 1} is over ${LINE_LIMIT_MIB} MiB. Split it into shorter lines.`);
  }

  #finish(last: Buffer): Buffer {
    if (this.#unfinishedLength === 0) return last;
    this.#unfinishedLength = 0;
    return Buffer.concat([...this.#unfinished.splice(0), last]);
  }
}
