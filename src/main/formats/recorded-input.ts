import { isUtf8 } from 'node:buffer';
import type { SplitOutput } from '../contracts/source.ts';
import { messageOf, WeirError } from '../shared/errors.ts';
import { forEachLine } from './lines/line-ends.ts';
import { formatRecord } from './values/display.ts';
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

/** Encodes a split's records before any user code can change them. It gives up once they exceed `maxBytes`. */
export class InputRecorder {
  private writer: ValueWriter | undefined = new ValueWriter();
  private readonly maxBytes: number;

  constructor(maxBytes: number) {
    this.maxBytes = maxBytes;
  }

  /** Wraps a `SplitOutput` so that everything passed to it is recorded too. Rejection reasons are stored in English. */
  tap({ emit, reject, lines }: SplitOutput): SplitOutput {
    return {
      lines: (block) => {
        if (!this.writer) return lines?.(block);
        if (!isUtf8(block)) return undefined;
        this.add(this.writer, Entry.Lines, block);
        return lines?.(block) ?? emitLines(block, emit);
      },
      emit: (record) => {
        if (this.writer) this.add(this.writer, Entry.Record, record);
        emit(record);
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

  private add(writer: ValueWriter, entry: number, record: unknown, reason?: string): void {
    try {
      writer.uint(entry);
      writer.value(record);
      if (reason !== undefined) writer.value(reason);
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
export function playBack(partition: Uint8Array, { emit, reject }: SplitOutput): void {
  for (const reader = new ValueReader(partition); !reader.done; ) {
    const entry = reader.uint();
    if (entry === Entry.Record) emit(reader.value());
    else if (entry === Entry.Lines) emitLines(reader.value() as Buffer, emit);
    else reject(reader.value(), new WeirError(String(reader.value())));
  }
}

/** The records of these partitions, without those that their source rejected. */
export function recordsIn(partitions: Uint8Array[]): unknown[] {
  const records: unknown[] = [];
  const output = { emit: (record: unknown): void => void records.push(record), reject: (): void => undefined };
  for (const partition of partitions) playBack(partition, output);
  return records;
}
