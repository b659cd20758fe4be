import type { FormatContext } from '../../../contracts/format.ts';
import type { RecordHeader } from '../../../formats/kafka-records/record-cursor.ts';
import type { BlockReader } from '../../support/spark-adapter.ts';
import { type Formats, RecordDecoder, type RecordFields } from './records.ts';

/** Steps through a block that the Spark runner's `KafkaFraming.java` wrote. */
class FramedCursor implements RecordFields {
  readonly topic: string;
  readonly partition: number;
  offset = -1;
  timestamp = -1;
  headerCount = 0;
  keyStart = 0;
  keyLength = -1;
  valueStart = 0;
  valueLength = -1;
  readonly bytes: Buffer;
  #at = 0;
  #headers: RecordHeader[] = [];

  constructor(block: Buffer) {
    this.bytes = block;
    this.topic = String(this.#sized());
    this.partition = this.#int();
  }

  next(): boolean {
    if (this.#at === this.bytes.length) return false;
    this.offset = this.bytes.readDoubleBE(this.#at);
    this.timestamp = this.bytes.readDoubleBE(this.#at + 8);
    this.#at += 16;
    this.keyLength = this.#int();
    this.keyStart = this.#skip(this.keyLength);
    this.valueLength = this.#int();
    this.valueStart = this.#skip(this.valueLength);
    this.headerCount = this.#int();
    this.#headers = [];
    while (this.#headers.length < this.headerCount) this.#headers.push([String(this.#sized()), this.#sized()]);
    return true;
  }

  headers(): RecordHeader[] {
    return this.#headers;
  }

  #int(): number {
    this.#at += 4;
    return this.bytes.readInt32BE(this.#at - 4);
  }

  /** Passes over a field and returns where it starts. */
  #skip(length: number): number {
    const start = this.#at;
    if (length > 0) this.#at += length;
    return start;
  }

  #sized(): Buffer | null {
    const length = this.#int();
    return length < 0 ? null : this.bytes.subarray(this.#skip(length), this.#at);
  }
}

export function framedRecords(formats: Formats, context: FormatContext): BlockReader {
  const decoder = new RecordDecoder(formats, context);
  return (block, output) => {
    const { topic, partition } = new FramedCursor(block);
    const cursors = (): RecordFields[] => [new FramedCursor(block)];
    return decoder.emitBlock({ topic, partition, offset: 0, until: Number.POSITIVE_INFINITY, cursors }, output);
  };
}
