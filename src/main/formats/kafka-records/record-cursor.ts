import { messages } from '../../shared/messages/catalogs/kafka-records.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { decodeText } from '../values/escaped-text.ts';
import { type Batch, HEADER_SIZE } from './batch.ts';
import { COMPRESSIONS, decompress, MAX_UNPACKED_BYTES } from './compression.ts';
import { CorruptBatchError } from './errors.ts';

export type RecordHeader = [name: string, value: Buffer | null];

/**
 * Steps through a batch's records without allocating. After `next()` returns true the fields describe one record,
 * whose key and value are ranges of `bytes`. A length of -1 means null.
 */
export class RecordCursor {
  /** The batch's records, unpacked. */
  readonly bytes: Buffer;
  offset = -1;
  timestamp = -1;
  keyStart = 0;
  keyLength = -1;
  valueStart = 0;
  valueLength = -1;
  headerCount = 0;

  readonly #batch: Batch;
  #remaining: number;
  #at = 0;
  #headersStart = 0;
  #recordEnd = 0;

  constructor(batch: Batch, maxUnpackedBytes = MAX_UNPACKED_BYTES) {
    this.#batch = batch;
    this.#remaining = batch.count;
    const compression = COMPRESSIONS[batch.codec];
    if (!compression)
      throw new CorruptBatchError(messages.unknownCompression({ offset: batch.baseOffset, codec: batch.codec }));
    const packed = batch.bytes.subarray(HEADER_SIZE);
    // Compaction can leave a header that names a codec and has nothing after it.
    this.bytes = packed.length === 0 ? packed : decompress(compression, packed, maxUnpackedBytes);
  }

  next(): boolean {
    this.#at = this.#recordEnd;
    if (this.#remaining <= 0) {
      if (this.#at !== this.bytes.length) throw this.#corrupt(messages.surplusBytes);
      return false;
    }
    this.#remaining--;
    const batch = this.#batch;
    const length = this.#varint();
    const end = this.#at + length;
    if (end > this.bytes.length) throw this.#corrupt(messages.truncatedRecord);
    this.#recordEnd = end;
    this.#at++;
    const timestampDelta = this.#varint();
    this.timestamp = batch.logAppendTime ? batch.maxTimestamp : batch.baseTimestamp + timestampDelta;
    this.offset = batch.baseOffset + this.#varint();
    this.keyLength = this.#varint();
    this.keyStart = this.#skip(this.keyLength);
    this.valueLength = this.#varint();
    this.valueStart = this.#skip(this.valueLength);
    this.headerCount = this.#varint();
    this.#headersStart = this.#at;
    for (let header = 0; header < this.headerCount; header++) {
      const nameLength = this.#varint();
      if (nameLength < 0) throw this.#corrupt(messages.unnamedHeader);
      this.#skip(nameLength);
      this.#skip(this.#varint());
    }
    if (this.#at !== end || this.headerCount < 0) throw this.#corrupt(messages.wrongRecordLength);
    return true;
  }

  valueText(): string | null {
    return this.#text(this.valueStart, this.valueLength);
  }

  /** A view that keeps the whole fetch in memory. Copy it to keep it for long. */
  keyBytes(): Buffer | null {
    return this.#view(this.keyStart, this.keyLength);
  }

  /** A view, like `keyBytes`. */
  valueBytes(): Buffer | null {
    return this.#view(this.valueStart, this.valueLength);
  }

  /** In order. A name may repeat. */
  headers(): RecordHeader[] {
    const headers: RecordHeader[] = [];
    this.#at = this.#headersStart;
    while (headers.length < this.headerCount) {
      const nameLength = this.#varint();
      const name = this.#text(this.#skip(nameLength), nameLength)!;
      const valueLength = this.#varint();
      headers.push([name, this.#view(this.#skip(valueLength), valueLength)]);
    }
    return headers;
  }

  #text(start: number, length: number): string | null {
    return length < 0 ? null : decodeText(this.bytes, start, start + length);
  }

  #view(start: number, length: number): Buffer | null {
    return length < 0 ? null : this.bytes.subarray(start, start + length);
  }

  /** Passes over a field and returns where it starts. */
  #skip(length: number): number {
    const start = this.#at;
    if (length > 0) this.#at += length;
    if (this.#at > this.#recordEnd) throw this.#corrupt(messages.fieldOverrun);
    return start;
  }

  #varint(): number {
    const { bytes } = this;
    let at = this.#at;
    let zigzag = 0;
    for (let shift = 0; shift < 28 && at < bytes.length; shift += 7) {
      const byte = bytes[at++]!;
      zigzag |= (byte & 0x7f) << shift;
      if (byte < 0x80) {
        this.#at = at;
        return (zigzag >>> 1) ^ -(zigzag & 1);
      }
    }
    return this.#longVarint(zigzag, at);
  }

  #longVarint(low: number, from: number): number {
    let magnitude = low >>> 1;
    for (let at = from, weight = 2 ** 27; at < from + 6 && at < this.bytes.length; weight *= 128) {
      const byte = this.bytes[at++]!;
      magnitude += (byte & 0x7f) * weight;
      if (byte < 0x80) {
        this.#at = at;
        return low & 1 ? -magnitude - 1 : magnitude;
      }
    }
    throw this.#corrupt(messages.truncatedNumber);
  }

  #corrupt(message: (values: { offset: number }) => Localizable): CorruptBatchError {
    return new CorruptBatchError(message({ offset: this.#batch.baseOffset }));
  }
}
