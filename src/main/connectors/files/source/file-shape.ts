import { findCsvLayout } from '../../../formats/csv/csv-layout.ts';
import { UTF8 } from '../../../formats/lines/encodings.ts';
import {
  damagedLines,
  declaredEncoding,
  guessedMessage,
  guessFromLines,
  unknownMessage,
} from '../../../formats/lines/guess-encoding.ts';
import { firstLineEnd, forEachLine, pastLineEnd, wholeLinesLength } from '../../../formats/lines/line-ends.ts';
import { InputError, messageOf } from '../../../shared/errors.ts';
import { type Content, chunksOf } from '../content/content.ts';
import type { Decoding } from '../content/file-range.ts';
import { type FilesSettings, unitOf } from '../settings.ts';

/** What a file's first bytes tell. Offsets count unpacked bytes. */
export interface FileShape {
  decoding: Decoding;
  /** Where its first record starts, and where its last one ends. */
  start: number;
  end: number;
  /** About how long a record is. */
  recordBytes: number;
  /** Guesses that the user must hear of. */
  notes: string[];
}

const HEAD_BYTES = 128 * 1024;
const GZIP = Buffer.of(0x1f, 0x8b, 8);
const UNPACK = 'Unpack it, or pack it with gzip.';
const OTHER_KINDS: [start: RegExp, reason: string][] = [
  [/^504b0304/, 'is a ZIP archive or an Office document. Unpack it, or save it as CSV or text.'],
  [/^d0cf11e0/, 'is an Office document. Save it as CSV or text.'],
  [/^425a683.3141592653/, `is packed with bzip2. ${UNPACK}`],
  [/^fd377a585a00/, `is packed with xz. ${UNPACK}`],
  [/^28b52ffd/, `is packed with Zstandard. ${UNPACK}`],
];
/** In a file whose encoding is unknown, so few lines that are not UTF-8 are bad lines, and the others are read. */
const STRAY_SHARE = 0.01;

/** Raw binary may start with any bytes, so there the name must agree. */
async function isGzip(raw: Content, name: string, settings: FilesSettings): Promise<boolean> {
  return GZIP.equals(await raw(0, GZIP.length)) && (settings.format !== 'binary' || /\.gz(ip)?$/i.test(name));
}

/** Going through all of it also proves it whole, so that no record is taken from a file that is not. */
async function lengthOf(content: Content): Promise<number> {
  let length = 0;
  for await (const chunk of chunksOf(content, 0, Number.POSITIVE_INFINITY)) length += chunk.length;
  return length;
}

function refuseBinary(head: Buffer): void {
  const controls = head.subarray(0, 4096).filter((byte) => byte < 7 || (byte > 13 && byte < 27));
  if (controls.length > 3 && controls.length * 50 > Math.min(head.length, 4096) && controls.includes(0)) {
    throw new InputError('is not text. Set "format": "binary" or a "parser", or name its "encoding".');
  }
}

function textShape(head: Buffer, end: number, gzip: boolean, settings: FilesSettings): FileShape {
  const signature = head.toString('hex', 0, 12);
  const other = OTHER_KINDS.find(([start]) => start.test(signature));
  if (other) throw new InputError(other[1]);
  const declared = declaredEncoding(head, settings.encoding);
  if (!declared) refuseBinary(head);

  const allThere = head.length === end && !settings.tail;
  const whole = allThere ? head : head.subarray(0, wholeLinesLength(head, declared?.encoding ?? UTF8));
  const { encoding, markLength, basis } = declared ?? guessFromLines(whole);
  const text = encoding.decode(whole.subarray(markLength));
  let lines = 0;
  forEachLine(text, () => lines++);
  if (basis === 'unknown' && damagedLines(text).length > Math.min(lines - 1, Math.max(1, lines * STRAY_SHARE))) {
    throw new InputError(unknownMessage(whole));
  }
  if (
    settings.format === 'jsonl' &&
    /^\s*[[{][ \t]*[\r\n]\s*["{[]/.test(text) &&
    /[\r\n][\]}]\s*$|[\r\n][ \t]+"/.test(text)
  ) {
    throw new InputError('is one JSON document, not a JSON value per line. Read it with a "parser".');
  }

  const shape: FileShape = {
    decoding: { gzip, encoding: encoding.name, undecided: basis === 'ascii' || basis === 'unknown' },
    start: markLength,
    end,
    recordBytes: head.length / Math.max(lines, 1),
    notes: basis === 'guessed' ? [guessedMessage(encoding)] : [],
  };
  if (settings.format !== 'csv') return shape;

  let layout: ReturnType<typeof findCsvLayout>;
  try {
    layout = findCsvLayout(text, settings);
  } catch (error) {
    throw new InputError(`is not a table that can be read: ${messageOf(error)}`);
  }
  if (!layout && head.length < end) throw new InputError(`has no whole row in its first ${HEAD_BYTES / 1024} KiB.`);
  if (!layout) return { ...shape, start: 0, end: 0 };
  const { skippedLines, notes, ...csv } = layout;
  let { start } = shape;
  for (let line = 0; line < skippedLines; line++) {
    const lineEnd = firstLineEnd(whole.subarray(start), encoding);
    start = lineEnd < 0 ? whole.length : pastLineEnd(head, start + lineEnd, encoding);
  }
  return { ...shape, decoding: { ...shape.decoding, csv }, start, notes: [...shape.notes, ...notes] };
}

/** Throws an `InputError` for a file that cannot be read as it is. Its message continues the file's name. */
export async function shapeOf(
  { name, size }: { name: string; size: number },
  contentOf: (gzip: boolean) => Content,
  settings: FilesSettings,
): Promise<FileShape> {
  const gzip = await isGzip(contentOf(false), name, settings);
  if (gzip && settings.tail) throw new InputError('is gzipped, and "tail" takes such files for rotated logs.');
  const content = contentOf(gzip);
  const head = unitOf(settings) === 'lines' ? await content(0, HEAD_BYTES) : undefined;
  const end = gzip ? await lengthOf(content) : size;
  if (head) return textShape(head, end, gzip, settings);

  if (settings.format === 'binary' && !settings.recordLength && end > settings.maxLineBytes) {
    throw new InputError('is too large for one record. Set "recordLength", or raise "maxLineBytes".');
  }
  const decoding = { gzip, encoding: UTF8.name, undecided: false };
  return {
    decoding,
    start: 0,
    end,
    recordBytes: settings.recordLength ?? (settings.format === 'binary' ? end : 100),
    notes: [],
  };
}
