import { messages } from '../../shared/messages/catalogs/lines.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { integer, type Setting } from '../../shared/pipeline/settings.ts';
import { type Encoding, encodingNamed, UTF8 } from './encodings.ts';
import { firstLineEnd, matchesAt, pastLineEnd, wholeLinesLength } from './line-ends.ts';
import { findBom, mayBePartialBom } from './unicode.ts';

export const MAX_LINE_BYTES = 16 * 1024 * 1024;
/**
 * Text of this size stays in the processor's cache and in V8's young generation. A line that is kept is a slice of its
 * piece, so it keeps no more than this much memory alive.
 */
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
export function tooLongMessage(maxLineBytes: number): Localizable {
  return messages.lineTooLong({ maxLineBytes });
}

/** Cuts chunks of any size into blocks of whole lines, without decoding them. It holds at most one line. */
export class LineCutter {
  /** A byte-order mark may change this, but not after the first call of a handler. */
  encoding: Encoding;
  private readonly limit: number;
  private readonly handlers: BlockHandlers;
  private expectsBom: boolean;
  /** The end of the last chunk, if that was an incomplete byte-order mark or code unit. */
  private partialUnit: Buffer = NOTHING;
  /** The unfinished line is in the first `bufferedBytes` bytes of this buffer. */
  private lineBuffer: Buffer = NOTHING;
  private bufferedBytes = 0;
  private dropping = false;
  private afterCr = false;

  constructor({ encoding = UTF8, maxLineBytes = MAX_LINE_BYTES, midStream }: LineOptions, handlers: BlockHandlers) {
    this.encoding = encoding;
    this.limit = maxLineBytes;
    this.expectsBom = !midStream;
    this.handlers = handlers;
  }

  push(chunk: Uint8Array): void {
    let bytes = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.byteLength);
    if (this.partialUnit.length > 0) bytes = Buffer.concat([this.partialUnit, bytes]);
    if (this.expectsBom && mayBePartialBom(bytes)) this.partialUnit = Buffer.from(bytes);
    else this.cut(bytes);
  }

  /** Emits the last line, if it had no line end. */
  end(): void {
    this.cut(this.partialUnit);
    if (this.partialUnit.length > 0) this.bufferLinePart(this.encoding.encode('\ufffd'));
    this.partialUnit = NOTHING;
    if (this.bufferedBytes > 0) this.emitBufferedLine();
    this.dropping = false;
  }

  private cut(given: Buffer): void {
    const bom = this.expectsBom ? findBom(given) : undefined;
    this.expectsBom = false;
    if (bom) this.encoding = encodingNamed(bom.encoding);
    const { unit } = this.encoding;
    const alignedLength = given.length - (given.length % unit);
    this.partialUnit = alignedLength < given.length ? Buffer.from(given.subarray(alignedLength)) : NOTHING;
    // No piece is longer than the limit, so only a line that spans pieces can be.
    const step = Math.min(PIECE_BYTES, Math.max(unit, this.limit - (this.limit % unit)));
    for (let at = bom?.bomLength ?? 0; at < alignedLength; at += step)
      this.take(given.subarray(at, Math.min(at + step, alignedLength)));
  }

  private take(piece: Buffer): void {
    const { encoding } = this;
    const { lf, cr, unit } = encoding;
    let rest = this.afterCr && matchesAt(piece, lf, 0) ? piece.subarray(unit) : piece;
    this.afterCr = matchesAt(piece, cr, piece.length - unit);

    if (this.bufferedBytes > 0 || this.dropping) {
      const end = firstLineEnd(rest, encoding);
      this.bufferLinePart(end < 0 ? rest : rest.subarray(0, end));
      if (end < 0) return;
      if (!this.dropping) this.emitBufferedLine();
      this.dropping = false;
      rest = rest.subarray(pastLineEnd(rest, end, encoding));
    }
    const length = wholeLinesLength(rest, encoding);
    if (length > 0) {
      const lines = rest.subarray(0, length);
      this.handlers.block(matchesAt(lines, lf, length - unit) ? lines : Buffer.concat([lines, lf]));
    }
    this.bufferLinePart(rest.subarray(length));
  }

  private bufferLinePart(bytes: Buffer): void {
    if (this.dropping || bytes.length === 0) return;
    const needed = this.bufferedBytes + bytes.length;
    if (needed > this.limit) {
      const start = Buffer.concat(
        [this.lineBuffer.subarray(0, this.bufferedBytes), bytes],
        Math.min(needed, SHOWN_BYTES),
      );
      this.lineBuffer = NOTHING;
      this.bufferedBytes = 0;
      this.dropping = true;
      this.handlers.tooLong(this.encoding.decode(start).replace(/\ufffd$/, ''));
      return;
    }
    if (needed > this.lineBuffer.length) {
      const larger = Buffer.allocUnsafe(Math.min(needed * 2, this.limit));
      this.lineBuffer.copy(larger, 0, 0, this.bufferedBytes);
      this.lineBuffer = larger;
    }
    this.bufferedBytes += bytes.copy(this.lineBuffer, this.bufferedBytes);
  }

  private emitBufferedLine(): void {
    const line = Buffer.concat([this.lineBuffer.subarray(0, this.bufferedBytes), this.encoding.lf]);
    this.bufferedBytes = 0;
    if (this.lineBuffer.length > PIECE_BYTES) this.lineBuffer = NOTHING;
    this.handlers.block(line);
  }
}
