import { isUtf8 } from 'node:buffer';
import type { ColumnNotations } from '../contracts/notation.ts';
import type { SplitOutput } from '../contracts/source.ts';
import { messageOf, WeirError } from '../shared/errors.ts';
import { parseMessage, unchangedOriginal } from './json/message-json.ts';
import { forEachLine } from './lines/line-ends.ts';
import { formatRecord } from './values/display.ts';
import { isContainer, keepOriginal, originalOf } from './values/originals.ts';
import { ValueReader } from './values/reader.ts';
import { ValueWriter } from './values/writer.ts';

/** A recorded partition is a sequence of entries. Each is one of these numbers, followed by its values. */
const Entry = {
  /** The record. */
  Record: 0,
  /** A record that the source rejected, and the reason. */
  Rejected: 1,
  /** Bytes of whole lines in UTF-8, each of which is a record. */
  Lines: 2,
  /** Which parts of a message or pair were read as JSON, as bits, and then the record with their texts in their place. */
  Unparsed: 3,
  /** What the columns of the rows that follow show. */
  Columns: 4,
  /** A record that is such a row. */
  Row: 5,
} as const;

/** Emits each line of the block as a record, and returns how many there were. */
function emitLines(block: Buffer, emit: SplitOutput['emit']): number {
  let count = 0;
  forEachLine(block.toString(), (line) => {
    count++;
    emit(line);
  });
  return count;
}

type Holder = Record<string | number, unknown>;

function partsOf(record: object): readonly [key: string | number, value: string | number] {
  return Array.isArray(record) ? [0, 1] : ['key', 'value'];
}

/** A source has only just parsed an object, so its text needs no check. Any other value may have been unwrapped. */
function textOf(value: unknown, holder: object, part: 0 | 1): string | undefined {
  return (isContainer(value) ? originalOf : unchangedOriginal)(value, holder, part);
}

/** The values of an `Unparsed` entry, if the record's key or value keeps the text that it was parsed from. */
function unparse(record: unknown): [parts: number, record: Holder] | undefined {
  if (!isContainer(record)) return undefined;
  const isArray = Array.isArray(record);
  const key = textOf(isArray ? record[0] : (record as Holder).key, record, 0);
  const value = textOf(isArray ? record[1] : (record as Holder).value, record, 1);
  if (key === undefined && value === undefined) return undefined;
  const copy = (isArray ? [...record] : { ...record }) as Holder;
  const names = partsOf(record);
  if (key !== undefined) copy[names[0]] = key;
  if (value !== undefined) copy[names[1]] = value;
  return [(key === undefined ? 0 : 1) | (value === undefined ? 0 : 2), copy];
}

function reparse(parts: number, record: Holder): Holder {
  const [key, value] = partsOf(record).map((name, part) => {
    if ((parts & (1 << part)) === 0) return undefined;
    const text = record[name] as string;
    record[name] = parseMessage(text);
    return text;
  });
  keepOriginal(record, [key, value]);
  return record;
}

/** Encodes a split's records before any user code can change them. It gives up once they exceed `maxBytes`. */
export class InputRecorder {
  private writer: ValueWriter | undefined = new ValueWriter();
  private readonly maxBytes: number;

  constructor(maxBytes: number) {
    this.maxBytes = maxBytes;
  }

  /** Wraps a `SplitOutput` so that everything passed to it is recorded too. Rejection reasons are stored in English. */
  tap({ emit, reject, lines, emitRows }: SplitOutput): SplitOutput {
    return {
      lines: (block) => {
        if (!this.writer) return lines?.(block);
        if (!isUtf8(block)) return undefined;
        this.add(this.writer, Entry.Lines, block);
        return lines?.(block) ?? emitLines(block, emit);
      },
      emit: (record) => {
        if (this.writer) {
          const unparsed = unparse(record);
          if (unparsed) this.add(this.writer, Entry.Unparsed, unparsed[0], unparsed[1]);
          else this.add(this.writer, Entry.Record, record);
        }
        emit(record);
      },
      emitRows: (columns) => {
        if (this.writer) this.add(this.writer, Entry.Columns, columns);
        const emitRow = emitRows?.(columns) ?? emit;
        return (record) => {
          if (this.writer) this.add(this.writer, Entry.Row, record);
          emitRow(record);
        };
      },
      reject: (record, error) => {
        if (this.writer) this.add(this.writer, Entry.Rejected, storable(record), messageOf(error));
        reject(record, error);
      },
    };
  }

  /** The recording. Undefined when it exceeded `maxBytes`, or a record could not be encoded. */
  finish(): Uint8Array<ArrayBuffer> | undefined {
    return this.writer?.finish();
  }

  private add(writer: ValueWriter, entry: number, first: unknown, second?: unknown): void {
    try {
      writer.uint(entry);
      writer.value(first);
      if (second !== undefined) writer.value(second);
      if (writer.length > this.maxBytes) this.writer = undefined;
    } catch {
      this.writer = undefined;
    }
  }
}

function storable(record: unknown): unknown {
  return typeof record === 'function' || typeof record === 'symbol' ? formatRecord(record) : record;
}

/** Emits and rejects the records of a recorded partition, just as its source did. */
export function playBack(partition: Uint8Array, { emit, reject, emitRows }: SplitOutput): void {
  let emitRow = emit;
  for (const reader = new ValueReader(partition); !reader.done; ) {
    const entry = reader.uint();
    if (entry === Entry.Record) emit(reader.value());
    else if (entry === Entry.Unparsed) emit(reparse(reader.value() as number, reader.value() as Holder));
    else if (entry === Entry.Lines) emitLines(reader.value() as Buffer, emit);
    else if (entry === Entry.Row) emitRow(reader.value());
    else if (entry === Entry.Columns) {
      const columns = reader.value() as ColumnNotations;
      emitRow = emitRows?.(columns) ?? emit;
    } else reject(reader.value(), new WeirError(String(reader.value())));
  }
}

/** The records of these partitions, without those that their source rejected. */
export function recordsIn(partitions: Uint8Array[]): unknown[] {
  const records: unknown[] = [];
  const output = { emit: (record: unknown): void => void records.push(record), reject: (): void => undefined };
  for (const partition of partitions) playBack(partition, output);
  return records;
}
