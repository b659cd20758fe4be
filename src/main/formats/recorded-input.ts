import { isUtf8 } from 'node:buffer';
import type { SplitOutput } from '../contracts/source.ts';
import { messageOf, WeirError } from '../shared/errors.ts';
import { forEachLine } from './lines/line-ends.ts';
import { formatRecord } from './values/display.ts';
import { ValueReader } from './values/reader.ts';
import { ValueWriter } from './values/writer.ts';

/** A recorded partition is a run of entries, each one of these numbers and then its values. */
const Entry = {
  /** The record. */
  Record: 0,
  /** A record that the source rejected, and the reason. */
  Rejected: 1,
  /** Bytes of whole lines in UTF-8, each of which is a record. */
  Lines: 2,
} as const;

/** Gives how many lines there were. */
function emitLines(block: Buffer, emit: SplitOutput['emit']): number {
  let count = 0;
  forEachLine(block.toString(), (line) => {
    count++;
    emit(line);
  });
  return count;
}

/** Encodes a split's records before any code can change them, until they outgrow `room` bytes. */
export class InputRecorder {
  private writer: ValueWriter | undefined = new ValueWriter();
  private readonly room: number;

  constructor(room: number) {
    this.room = room;
  }

  /** `output`, with this recorder listening in. */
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

  /** Undefined when there was too much, or a record could not be encoded. */
  finish(): Uint8Array<ArrayBuffer> | undefined {
    return this.writer?.finish();
  }

  private add(writer: ValueWriter, entry: number, record: unknown, reason?: string): void {
    try {
      writer.uint(entry);
      writer.value(record);
      if (reason !== undefined) writer.value(reason);
      if (writer.length > this.room) this.writer = undefined;
    } catch {
      this.writer = undefined;
    }
  }
}

function storable(record: unknown): unknown {
  return typeof record === 'function' || typeof record === 'symbol' ? formatRecord(record) : record;
}

/** Gives a recorded partition to `output` as its source once did. */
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
