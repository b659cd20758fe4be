import { integer, type Setting } from '../../shared/pipeline/settings.ts';
import { type Encoding, encodingNamed, UTF8 } from './encodings.ts';
import { firstLineEnd, holdsAt, pastLineEnd, wholeLinesLength } from './line-ends.ts';
import { mayBecomeMark, unicodeMark } from './unicode.ts';

export const MAX_LINE_BYTES = 16 * 1024 * 1024;
/** Text of this size stays in the processor's cache and V8's young generation, and a kept line pins no more of it. */
const PIECE_BYTES = 64 * 1024;
const SHOWN_BYTES = 80;
const NOTHING = Buffer.alloc(0);

export const maxLineBytesSetting: Setting<number> = integer({
  help: 'A line longer than this many bytes is refused, and reading goes on with the next.',
  default: MAX_LINE_BYTES,
  min: 4,
  max: 256 * 1024 * 1024,
});

export interface LineOptions {
  /** UTF-8 unless given. A byte-order mark at the start overrules it. */
  encoding?: Encoding;
  /** Not counting the line's end. */
  maxLineBytes?: number;
  /** For bytes from the middle of a stream, where no byte-order mark is looked for. They must begin with a line. */
  midStream?: boolean;
}

export interface BlockHandlers {
  /**
   * Whole lines, undecoded. A block always ends in LF, so blocks may be joined. It may be a view of the chunk that was
   * pushed: copy it if you keep it and reuse that chunk.
   */
  block(bytes: Buffer): void;
  /** A line has passed the limit, and the rest of it will be dropped as it comes. `start` is its first few characters. */
  tooLong(start: string): void;
}

/** Continues a sentence such as "line 7 …". */
export function tooLongMessage(maxLineBytes: number): string {
  return `is longer than ${maxLineBytes.toLocaleString('en')} bytes, and was refused. Raise "maxLineBytes" to read it.`;
}

/** Cuts chunks of any size into blocks of whole lines, without decoding them. It holds at most one line. */
export class LineCutter {
  /** Final once the first block or refusal has come. */
  encoding: Encoding;
  private readonly limit: number;
  private readonly handlers: BlockHandlers;
  private expectsMark: boolean;
  /** Part of a byte-order mark or of a code unit. */
  private stub: Buffer = NOTHING;
  /** The line under way is the first `held` bytes. */
  private store: Buffer = NOTHING;
  private held = 0;
  private dropping = false;
  private afterCr = false;

  constructor({ encoding = UTF8, maxLineBytes = MAX_LINE_BYTES, midStream }: LineOptions, handlers: BlockHandlers) {
    this.encoding = encoding;
    this.limit = maxLineBytes;
    this.expectsMark = !midStream;
    this.handlers = handlers;
  }

  push(chunk: Uint8Array): void {
    let bytes = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.byteLength);
    if (this.stub.length > 0) bytes = Buffer.concat([this.stub, bytes]);
    if (this.expectsMark && mayBecomeMark(bytes)) this.stub = Buffer.from(bytes);
    else this.cut(bytes);
  }

  /** Gives the last line, if it had no end. */
  end(): void {
    this.cut(this.stub);
    if (this.stub.length > 0) this.hold(this.encoding.encode('\ufffd'));
    this.stub = NOTHING;
    if (this.held > 0) this.release();
    this.dropping = false;
  }

  private cut(given: Buffer): void {
    const mark = this.expectsMark ? unicodeMark(given) : undefined;
    this.expectsMark = false;
    if (mark) this.encoding = encodingNamed(mark.encoding);
    const { unit } = this.encoding;
    const whole = given.length - (given.length % unit);
    this.stub = whole < given.length ? Buffer.from(given.subarray(whole)) : NOTHING;
    // No piece is longer than the limit, so only a line that spans pieces can be.
    const step = Math.min(PIECE_BYTES, Math.max(unit, this.limit - (this.limit % unit)));
    for (let at = mark?.markLength ?? 0; at < whole; at += step)
      this.take(given.subarray(at, Math.min(at + step, whole)));
  }

  private take(piece: Buffer): void {
    const { encoding } = this;
    const { lf, cr, unit } = encoding;
    let rest = this.afterCr && holdsAt(piece, lf, 0) ? piece.subarray(unit) : piece;
    this.afterCr = holdsAt(piece, cr, piece.length - unit);

    if (this.held > 0 || this.dropping) {
      const end = firstLineEnd(rest, encoding);
      this.hold(end < 0 ? rest : rest.subarray(0, end));
      if (end < 0) return;
      if (!this.dropping) this.release();
      this.dropping = false;
      rest = rest.subarray(pastLineEnd(rest, end, encoding));
    }
    const length = wholeLinesLength(rest, encoding);
    if (length > 0) {
      const lines = rest.subarray(0, length);
      this.handlers.block(holdsAt(lines, lf, length - unit) ? lines : Buffer.concat([lines, lf]));
    }
    this.hold(rest.subarray(length));
  }

  private hold(bytes: Buffer): void {
    if (this.dropping || bytes.length === 0) return;
    const needed = this.held + bytes.length;
    if (needed > this.limit) {
      const start = Buffer.concat([this.store.subarray(0, this.held), bytes], Math.min(needed, SHOWN_BYTES));
      this.store = NOTHING;
      this.held = 0;
      this.dropping = true;
      this.handlers.tooLong(this.encoding.decode(start).replace(/\ufffd$/, ''));
      return;
    }
    if (needed > this.store.length) {
      const larger = Buffer.allocUnsafe(Math.min(needed * 2, this.limit));
      this.store.copy(larger, 0, 0, this.held);
      this.store = larger;
    }
    this.held += bytes.copy(this.store, this.held);
  }

  private release(): void {
    const line = Buffer.concat([this.store.subarray(0, this.held), this.encoding.lf]);
    this.held = 0;
    if (this.store.length > PIECE_BYTES) this.store = NOTHING;
    this.handlers.block(line);
  }
}
