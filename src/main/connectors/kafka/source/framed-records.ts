import type { RecordHeader } from '../../../formats/kafka-records/record-cursor.ts';
import type { BlockReader } from '../../support/spark-adapter.ts';
import { emitCursor, type Formats, type RecordFields } from './records.ts';

/** Steps through a block that the Spark runner's `KafkaFraming.java` wrote. */
class FramedCursor implements RecordFields {
  readonly topic: string;
  readonly partition: number;
  offset = -1;
  timestamp = -1;
  headerCount = 0;
  readonly #block: Buffer;
  #at = 0;
  #key: Buffer | null = null;
  #value: Buffer | null = null;
  #headers: RecordHeader[] = [];

  constructor(block: Buffer) {
    this.#block = block;
    this.topic = String(this.#sized());
    this.partition = this.#int();
  }

  next(): boolean {
    if (this.#at === this.#block.length) return false;
    this.offset = this.#block.readDoubleBE(this.#at);
    this.timestamp = this.#block.readDoubleBE(this.#at + 8);
    this.#at += 16;
    this.#key = this.#sized();
    this.#value = this.#sized();
    this.headerCount = this.#int();
    this.#headers = [];
    while (this.#headers.length < this.headerCount) this.#headers.push([String(this.#sized()), this.#sized()]);
    return true;
  }

  keyBytes(): Buffer | null {
    return this.#key;
  }

  valueBytes(): Buffer | null {
    return this.#value;
  }

  keyText(): string | null {
    return this.#key?.toString() ?? null;
  }

  valueText(): string | null {
    return this.#value?.toString() ?? null;
  }

  headers(): RecordHeader[] {
    return this.#headers;
  }

  #int(): number {
    this.#at += 4;
    return this.#block.readInt32BE(this.#at - 4);
  }

  #sized(): Buffer | null {
    const length = this.#int();
    if (length < 0) return null;
    this.#at += length;
    return this.#block.subarray(this.#at - length, this.#at);
  }
}

export function framedRecords(formats: Formats): BlockReader {
  return (block, output) => {
    const cursor = new FramedCursor(block);
    const { topic, partition } = cursor;
    emitCursor(cursor, { topic, partition, offset: 0 }, Number.POSITIVE_INFINITY, formats, output);
  };
}
