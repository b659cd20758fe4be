import { type Encoding, encodingNamed, UTF8 } from '../../formats/lines/encodings.ts';
import { LineCutter, MAX_LINE_BYTES } from '../../formats/lines/line-cutter.ts';
import { sniffUnicode } from '../../formats/lines/unicode.ts';
import { InputError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/topics.ts';

const LF = 0x0a;
const CR = 0x0d;

/**
 * Zero bytes suggest UTF-16 even without a byte-order mark. Binary data has them too, so the text must look like lines.
 */
function encodingOf(head: Buffer): Encoding {
  const sniffed = sniffUnicode(head);
  if (!sniffed || sniffed.bomLength > 0) return UTF8;
  const encoding = encodingNamed(sniffed.encoding);
  const text = encoding.decode(head.subarray(0, Math.min(head.length & ~1, 65_536))).replace(/\ufffd$/, '');
  return /[\r\n]/.test(text) && !/[^\P{Cc}\t\r\n]|\ufffd/u.test(text) ? encoding : UTF8;
}

/**
 * Cuts a file into lines as it arrives, at LF, CRLF or CR, as Kafka's producer does. A byte-order mark is dropped, and
 * UTF-16 and UTF-32 become UTF-8. All other bytes stay as they are, whatever their encoding.
 */
export class FileLines {
  #cutter: LineCutter | undefined;
  #lines: Buffer[] = [];
  #count = 0;

  /** The lines that `chunk` completes. They may share its memory. */
  push(chunk: Uint8Array): Buffer[] {
    this.#cutter ??= new LineCutter(
      { encoding: encodingOf(Buffer.from(chunk)) },
      { block: (bytes) => this.#split(bytes), tooLong: () => this.#refuse() },
    );
    this.#cutter.push(chunk);
    return this.#take();
  }

  /** The last line, if it has no line end. */
  end(): Buffer[] {
    this.#cutter?.end();
    return this.#take();
  }

  #take(): Buffer[] {
    this.#count += this.#lines.length;
    return this.#lines.splice(0);
  }

  #split(block: Buffer): void {
    const { encoding } = this.#cutter!;
    const bytes = encoding.unit === 1 ? block : Buffer.from(encoding.decode(block));
    for (let start = 0, at = 0; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte !== LF && byte !== CR) continue;
      this.#lines.push(bytes.subarray(start, at));
      if (byte === CR && bytes[at + 1] === LF) at++;
      start = at + 1;
    }
  }

  #refuse(): never {
    throw new InputError(
      messages.lineTooLong({ line: this.#count + this.#lines.length + 1, limit: MAX_LINE_BYTES / 2 ** 20 }),
    );
  }
}
