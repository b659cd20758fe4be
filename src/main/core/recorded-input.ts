import { messageOf, WeirError } from '../shared/errors.ts';
import type { SplitOutput } from './source.ts';
import { formatRecord } from './values/display.ts';
import { ValueReader } from './values/reader.ts';
import { ValueWriter } from './values/writer.ts';

// A recorded partition is a run of entries: 0 and a record, or 1, a record that the source rejected, and the reason.

/** What one source or side input gave a batch. */
export type RecordedInput =
  | { kind: 'records'; partitions: Uint8Array[] }
  /** Too much to keep: the splits, which the source may be able to read again. */
  | { kind: 'splits'; splits: unknown[] }
  /** `data` is absent when it is stored already, or is not wanted. */
  | { kind: 'side'; version: string; data?: Uint8Array }
  | { kind: 'lost'; reason: string };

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
      lines: lines && ((block) => (this.writer ? undefined : lines(block))),
      emit: (record) => {
        if (this.writer) this.add(this.writer, record);
        emit(record);
      },
      reject: (record, error) => {
        if (this.writer) this.add(this.writer, storable(record), messageOf(error));
        reject(record, error);
      },
    };
  }

  /** Undefined when there was too much, or a record could not be encoded. */
  finish(): Uint8Array<ArrayBuffer> | undefined {
    return this.writer?.finish();
  }

  private add(writer: ValueWriter, record: unknown, reason?: string): void {
    try {
      writer.uint(reason === undefined ? 0 : 1);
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
    if (reader.uint() === 0) emit(reader.value());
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
