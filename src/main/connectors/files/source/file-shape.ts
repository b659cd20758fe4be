import { findCsvLayout } from '../../../formats/csv/csv-layout.ts';
import { parseJson } from '../../../formats/json/parse-json.ts';
import { UTF8 } from '../../../formats/lines/encodings.ts';
import {
  damagedLines,
  declaredEncoding,
  guessedMessage,
  guessFromLines,
  unknownMessage,
} from '../../../formats/lines/guess-encoding.ts';
import { firstLineEnd, forEachLine, pastLineEnd, wholeLinesLength } from '../../../formats/lines/line-ends.ts';
import { notationsOfRecords, SAMPLE_SIZE } from '../../../formats/notation/columns.ts';
import { InputError, reasonOf } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/files.ts';
import type { Localizable } from '../../../shared/messages/message.ts';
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
  notes: Localizable[];
}

const HEAD_BYTES = 128 * 1024;
const GZIP = Buffer.of(0x1f, 0x8b, 8);

const OTHER_KINDS: [start: RegExp, reason: Localizable][] = [
  [/^504b0304/, messages.zipOrOffice],
  [/^d0cf11e0/, messages.officeDocument],
  [/^425a683.3141592653/, messages.otherCompression({ codec: 'bzip2' })],
  [/^fd377a585a00/, messages.otherCompression({ codec: 'xz' })],
  [/^28b52ffd/, messages.otherCompression({ codec: 'Zstandard' })],
];
/**
 * When a file's encoding is unknown, up to this share of its lines may be invalid UTF-8. Those lines are rejected and
 * the others are read. With more, the whole file is skipped.
 */
const MAX_BAD_LINE_SHARE = 0.01;

/** A binary file may start with any bytes, so it counts as gzipped only if its name says so too. */
async function isGzip(raw: Content, name: string, settings: FilesSettings): Promise<boolean> {
  return GZIP.equals(await raw(0, GZIP.length)) && (settings.format !== 'binary' || /\.gz(ip)?$/i.test(name));
}

/** Reading to the end also checks that a gzipped file is intact, so that no record is taken from a damaged one. */
async function lengthOf(content: Content): Promise<number> {
  let length = 0;
  for await (const chunk of chunksOf(content, 0, Number.POSITIVE_INFINITY)) length += chunk.length;
  return length;
}

function refuseBinary(head: Buffer): void {
  const controls = head.subarray(0, 4096).filter((byte) => byte < 7 || (byte > 13 && byte < 27));
  if (controls.length > 3 && controls.length * 50 > Math.min(head.length, 4096) && controls.includes(0)) {
    throw new InputError(messages.notText);
  }
}

function firstJsonRecords(text: string): unknown[] {
  return text.split(/[\r\n]+/, SAMPLE_SIZE).flatMap((line) => {
    try {
      return [parseJson(line.trim())];
    } catch {
      // The core that reads this line reports it.
      return [];
    }
  });
}

function textShape(head: Buffer, end: number, gzip: boolean, settings: FilesSettings): FileShape {
  const signature = head.toString('hex', 0, 12);
  const other = OTHER_KINDS.find(([start]) => start.test(signature));
  if (other) throw new InputError(other[1]);
  const declared = declaredEncoding(head, settings.encoding);
  if (!declared) refuseBinary(head);

  const isEntireFile = head.length === end && !settings.tail;
  const completeLines = isEntireFile ? head : head.subarray(0, wholeLinesLength(head, declared?.encoding ?? UTF8));
  const { encoding, bomLength, basis } = declared ?? guessFromLines(completeLines);
  const text = encoding.decode(completeLines.subarray(bomLength));
  let lines = 0;
  forEachLine(text, () => lines++);
  if (basis === 'unknown' && damagedLines(text).length > Math.min(lines - 1, Math.max(1, lines * MAX_BAD_LINE_SHARE))) {
    throw new InputError(unknownMessage(completeLines));
  }
  if (
    settings.format === 'jsonl' &&
    /^\s*[[{][ \t]*[\r\n]\s*["{[]/.test(text) &&
    /[\r\n][\]}]\s*$|[\r\n][ \t]+"/.test(text)
  ) {
    throw new InputError(messages.oneJsonDocument);
  }

  const shape: FileShape = {
    decoding: { gzip, encoding: encoding.name, undecided: basis === 'ascii' || basis === 'unknown' },
    start: bomLength,
    end,
    recordBytes: head.length / Math.max(lines, 1),
    notes: basis === 'guessed' ? [guessedMessage(encoding)] : [],
  };
  if (settings.format === 'jsonl') shape.decoding.notations = notationsOfRecords(firstJsonRecords(text));
  if (settings.format !== 'csv') return shape;

  let layout: ReturnType<typeof findCsvLayout>;
  try {
    layout = findCsvLayout(text, settings);
  } catch (error) {
    throw new InputError(messages.notATable({ reason: reasonOf(error) }));
  }
  if (!layout && head.length < end) throw new InputError(messages.noRowInHead({ size: HEAD_BYTES / 1024 }));
  if (!layout) return { ...shape, start: 0, end: 0 };
  const { skippedLines, notes, notations, ...csv } = layout;
  let { start } = shape;
  for (let line = 0; line < skippedLines; line++) {
    const lineEnd = firstLineEnd(completeLines.subarray(start), encoding);
    start = lineEnd < 0 ? completeLines.length : pastLineEnd(head, start + lineEnd, encoding);
  }
  return { ...shape, decoding: { ...shape.decoding, csv, notations }, start, notes: [...shape.notes, ...notes] };
}

/** Throws an `InputError` for a file that cannot be read as it is. Its message continues the file's name. */
export async function shapeOf(
  { name, size }: { name: string; size: number },
  contentOf: (gzip: boolean) => Content,
  settings: FilesSettings,
): Promise<FileShape> {
  const gzip = await isGzip(contentOf(false), name, settings);
  if (gzip && settings.tail) throw new InputError(messages.gzipWithTail);
  const content = contentOf(gzip);
  const head = unitOf(settings) === 'lines' ? await content(0, HEAD_BYTES) : undefined;
  const end = gzip ? await lengthOf(content) : size;
  if (head) return textShape(head, end, gzip, settings);

  if (settings.format === 'binary' && !settings.recordLength && end > settings.maxLineBytes) {
    throw new InputError(messages.tooLargeForRecord);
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
