import { ATTRIBUTE, FIELD, HEADER_SIZE, MAGIC, type ProducerStamp, stampBatch, updateCrc } from './batch.ts';
import { COMPRESSIONS, type Compression, compress } from './compression.ts';
import { writeInt64 } from './int64.ts';

/** Text is written as UTF-8. */
export type Payload = string | Uint8Array | null;

export interface FinishOptions {
  compression?: Compression;
  /** The producer can also be set later, with `stampBatch`. */
  producer?: ProducerStamp;
  control?: boolean;
}

const NO_PRODUCER: ProducerStamp = { producerId: -1, producerEpoch: -1, baseSequence: -1 };
const MAX_VARINT_SIZE = 10;

function lengthOf(payload: Payload): number {
  if (payload === null) return -1;
  return typeof payload === 'string' ? Buffer.byteLength(payload) : payload.length;
}

function zigzag(value: number): number {
  return value < 0 ? -2 * value - 1 : 2 * value;
}

function varintSize(value: number): number {
  let size = 1;
  for (let rest = zigzag(value); rest >= 0x80; rest /= 0x80) size++;
  return size;
}

function fieldSize(length: number): number {
  return length < 0 ? 1 : varintSize(length) + length;
}

function putVarint(bytes: Buffer, value: number, start: number): number {
  let at = start;
  let rest = zigzag(value);
  for (; rest > 0x7fffffff; rest = Math.floor(rest / 0x80)) bytes[at++] = (rest % 0x80) | 0x80;
  for (; rest >= 0x80; rest >>>= 7) bytes[at++] = rest | 0x80;
  bytes[at++] = rest;
  return at;
}

function putField(bytes: Buffer, payload: Payload, length: number, start: number): number {
  const at = putVarint(bytes, length, start);
  if (payload === null) return at;
  if (typeof payload === 'string') bytes.write(payload, at, length);
  else bytes.set(payload, at);
  return at + length;
}

/** Writes records straight into one growing buffer, which it keeps from batch to batch. */
export class BatchBuilder {
  count = 0;
  /** Bytes so far, with the header and before compression. */
  size = HEADER_SIZE;

  #bytes: Buffer;
  #baseTimestamp = 0;
  #maxTimestamp = 0;

  constructor(capacity = 16 * 1024) {
    this.#bytes = Buffer.allocUnsafe(Math.max(capacity, HEADER_SIZE));
  }

  /** `timestamp` is a whole number of milliseconds. */
  append(
    key: Payload,
    value: Payload,
    timestamp: number,
    headers?: readonly (readonly [name: string | Uint8Array, value: Payload])[],
  ): void {
    if (this.count === 0) this.#baseTimestamp = this.#maxTimestamp = timestamp;
    else if (timestamp > this.#maxTimestamp) this.#maxTimestamp = timestamp;
    const timestampDelta = timestamp - this.#baseTimestamp;
    const keyLength = lengthOf(key);
    const valueLength = lengthOf(value);
    const headerCount = headers ? headers.length : 0;
    let length = 1 + varintSize(timestampDelta) + varintSize(this.count);
    length += fieldSize(keyLength) + fieldSize(valueLength) + varintSize(headerCount);
    if (headers) for (const [name, field] of headers) length += fieldSize(lengthOf(name)) + fieldSize(lengthOf(field));

    const needed = this.size + MAX_VARINT_SIZE + length;
    if (needed > this.#bytes.length) this.#grow(needed);
    const bytes = this.#bytes;
    let at = putVarint(bytes, length, this.size);
    bytes[at++] = 0;
    at = putVarint(bytes, timestampDelta, at);
    at = putVarint(bytes, this.count, at);
    at = putField(bytes, key, keyLength, at);
    at = putField(bytes, value, valueLength, at);
    at = putVarint(bytes, headerCount, at);
    if (headers) for (const field of headers.flat()) at = putField(bytes, field, lengthOf(field), at);
    this.size = at;
    this.count++;
  }

  /** Returns the batch in memory of its own, which can be moved to another thread, and starts the next one. */
  finish({ compression = 'none', producer = NO_PRODUCER, control = false }: FinishOptions = {}): Buffer {
    const records = compress(compression, this.#bytes.subarray(HEADER_SIZE, this.size));
    const batch = Buffer.allocUnsafeSlow(HEADER_SIZE + records.length);
    batch.set(records, HEADER_SIZE);
    writeInt64(batch, 0, FIELD.baseOffset);
    batch.writeInt32BE(batch.length - FIELD.leaderEpoch, FIELD.length);
    batch.writeInt32BE(-1, FIELD.leaderEpoch);
    batch[FIELD.magic] = MAGIC;
    batch.writeInt16BE(COMPRESSIONS.indexOf(compression) | (control ? ATTRIBUTE.control : 0), FIELD.attributes);
    batch.writeInt32BE(this.count - 1, FIELD.lastOffsetDelta);
    writeInt64(batch, this.#baseTimestamp, FIELD.baseTimestamp);
    writeInt64(batch, this.#maxTimestamp, FIELD.maxTimestamp);
    batch.writeInt32BE(this.count, FIELD.count);
    stampBatch(batch, producer);
    updateCrc(batch);
    this.count = 0;
    this.size = HEADER_SIZE;
    return batch;
  }

  #grow(needed: number): void {
    const larger = Buffer.allocUnsafe(Math.max(needed, this.#bytes.length * 2));
    this.#bytes.copy(larger, 0, 0, this.size);
    this.#bytes = larger;
  }
}
