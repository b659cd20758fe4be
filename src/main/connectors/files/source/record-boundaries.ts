import { RowAssembler } from '../../../formats/csv/csv-rows.ts';
import { type Encoding, encodingNamed } from '../../../formats/lines/encodings.ts';
import { LineCutter } from '../../../formats/lines/line-cutter.ts';
import {
  firstLineEnd,
  forEachLine,
  matchesAt,
  pastLineEnd,
  wholeLinesLength,
} from '../../../formats/lines/line-ends.ts';
import { type Content, chunksOf } from '../content/content.ts';
import type { Decoding } from '../content/file-range.ts';
import { type FilesSettings, unitOf } from '../settings.ts';

const PEEK_BYTES = 16 * 1024;
const QUOTE = 0x22;
/** The end of a quoted cell is sought one line at a time for this many lines, and then `PEEK_BYTES` at a time. */
const SINGLE_STEPS = 100;

/** Finds the boundaries between the records of one file, so that the file can be split there. */
export class RecordBoundaries {
  private readonly content: Content;
  private readonly encoding: Encoding;
  private readonly delimiter: string | undefined;
  private readonly settings: FilesSettings;

  constructor(content: Content, decoding: Decoding, settings: FilesSettings) {
    this.content = content;
    this.encoding = encodingNamed(decoding.encoding);
    this.delimiter = decoding.csv?.delimiter;
    this.settings = settings;
  }

  /** Where to resume after `offset`. If the last range ended in CR and its LF was written since, the LF is skipped. */
  async resume(offset: number): Promise<number> {
    const { cr, lf, unit } = this.encoding;
    if (offset < unit || !this.settings.tail || unitOf(this.settings) !== 'lines') return offset;
    const around = await this.content(offset - unit, 2 * unit);
    return matchesAt(around, cr, 0) && matchesAt(around, lf, unit) ? offset + unit : offset;
  }

  /** Where the last line or fixed-length record that is complete before `end` ends. */
  async lastComplete(from: number, end: number): Promise<number> {
    const { recordLength } = this.settings;
    if (recordLength) return end - ((end - from) % recordLength);
    for (let until = this.aligned(end); until > from; until -= PEEK_BYTES) {
      const at = Math.max(from, until - PEEK_BYTES);
      const length = wholeLinesLength(await this.content(at, until - at), this.encoding);
      if (length > 0) return at + length;
    }
    return from;
  }

  /**
   * The first boundary at or soon after `near`. `from` must be a boundary. If the file is `growing` and a quoted cell
   * is still open at `end`, the result is `from`.
   */
  async next(from: number, near: number, end: number, growing: boolean): Promise<number> {
    const { recordLength } = this.settings;
    if (unitOf(this.settings) === 'files' || (near >= end && !(growing && this.delimiter))) return end;
    if (recordLength) return Math.min(end, from + Math.ceil((near - from) / recordLength) * recordLength);
    if (!this.delimiter) return this.nextLine(near, end);

    // Only reading from a known boundary can tell whether a line end is inside a quoted cell.
    const { encoding } = this;
    const rows = new RowAssembler(this.delimiter, this.settings.maxLineBytes, () => {});
    const cutter = new LineCutter(
      { encoding, maxLineBytes: this.settings.maxLineBytes, midStream: true },
      {
        block(bytes) {
          if (rows.open || bytes.includes(QUOTE)) forEachLine(encoding.decode(bytes), (line) => rows.push(line));
        },
        tooLong: () => rows.end(),
      },
    );
    let boundary = from;
    const advance = async (until: number): Promise<void> => {
      for await (const chunk of chunksOf(this.content, boundary, until)) cutter.push(chunk);
      boundary = until;
    };
    await advance(Math.min(near, end));
    let steps = 0;
    do await advance(await this.nextLine(boundary + (steps++ < SINGLE_STEPS ? 0 : PEEK_BYTES), end));
    while (rows.open && boundary < end);
    return rows.open && growing ? from : boundary;
  }

  /** Where the line that `position` is in ends, its line end included. */
  private async nextLine(position: number, end: number): Promise<number> {
    const { encoding } = this;
    for (let at = this.aligned(position); at < end; at += PEEK_BYTES) {
      const bytes = await this.content(at, PEEK_BYTES + encoding.unit);
      const found = firstLineEnd(bytes.subarray(0, PEEK_BYTES), encoding);
      if (found >= 0) return Math.min(end, at + pastLineEnd(bytes, found, encoding));
    }
    return end;
  }

  private aligned(position: number): number {
    return position - (position % this.encoding.unit);
  }
}
