import { messages } from '../../shared/messages/catalogs/kafka-records.ts';
import { crc32c, extendCrcChange } from './crc32c.ts';
import { CorruptBatchError } from './errors.ts';
import { readInt64, writeInt64 } from './int64.ts';

/** Where each field of a batch's header starts. The checksum covers everything from `attributes` on. */
export const FIELD = {
  baseOffset: 0,
  length: 8,
  leaderEpoch: 12,
  magic: 16,
  crc: 17,
  attributes: 21,
  lastOffsetDelta: 23,
  baseTimestamp: 27,
  maxTimestamp: 35,
  producerId: 43,
  producerEpoch: 51,
  baseSequence: 53,
  count: 57,
} as const;

export const HEADER_SIZE = 61;
export const MAGIC = 2;
export const ATTRIBUTE = { codec: 0x07, logAppendTime: 0x08, transactional: 0x10, control: 0x20 } as const;

export interface BatchHeader {
  /** The size of the whole batch, in bytes. */
  size: number;
  baseOffset: number;
  /** Compaction does not change it, so reading goes on at `lastOffset + 1` even when the batch has no records left. */
  lastOffset: number;
  baseTimestamp: number;
  maxTimestamp: number;
  /** -1 unless the producer is idempotent. */
  producerId: number;
  producerEpoch: number;
  baseSequence: number;
  count: number;
  /** An index into `COMPRESSIONS`. */
  codec: number;
  logAppendTime: boolean;
  transactional: boolean;
  /** It holds a transaction marker, not data. */
  control: boolean;
}

export interface Batch extends BatchHeader {
  /** The whole batch, sharing memory with the buffer it was found in. */
  bytes: Buffer;
}

export interface ProducerStamp {
  producerId: number;
  producerEpoch: number;
  baseSequence: number;
  transactional?: boolean;
}

/** The size that the batch at `at` declares. It needs only the first 12 bytes of the batch. */
export function batchSize(bytes: Buffer, at: number): number {
  return FIELD.leaderEpoch + bytes.readInt32BE(at + FIELD.length);
}

/** Needs `HEADER_SIZE` bytes at `at`, and none of the records. */
export function readBatchHeader(bytes: Buffer, at = 0): BatchHeader {
  const baseOffset = readInt64(bytes, at);
  const size = batchSize(bytes, at);
  const magic = bytes[at + FIELD.magic]!;
  if (magic !== MAGIC) {
    throw new CorruptBatchError(messages.oldFormat({ offset: baseOffset, magic }));
  }
  if (size < HEADER_SIZE) throw new CorruptBatchError(messages.shorterThanHeader({ offset: baseOffset }));
  const attributes = bytes[at + FIELD.attributes + 1]!;
  return {
    size,
    baseOffset,
    lastOffset: baseOffset + bytes.readInt32BE(at + FIELD.lastOffsetDelta),
    baseTimestamp: readInt64(bytes, at + FIELD.baseTimestamp),
    maxTimestamp: readInt64(bytes, at + FIELD.maxTimestamp),
    producerId: readInt64(bytes, at + FIELD.producerId),
    producerEpoch: bytes.readInt16BE(at + FIELD.producerEpoch),
    baseSequence: bytes.readInt32BE(at + FIELD.baseSequence),
    count: bytes.readInt32BE(at + FIELD.count),
    codec: attributes & ATTRIBUTE.codec,
    logAppendTime: (attributes & ATTRIBUTE.logAppendTime) !== 0,
    transactional: (attributes & ATTRIBUTE.transactional) !== 0,
    control: (attributes & ATTRIBUTE.control) !== 0,
  };
}

export function hasValidCrc(batch: Buffer): boolean {
  return batch.readUInt32BE(FIELD.crc) === crc32c(batch, FIELD.attributes);
}

export function updateCrc(batch: Buffer): void {
  batch.writeUInt32BE(crc32c(batch, FIELD.attributes), FIELD.crc);
}

/**
 * The whole batches in `bytes`, each with its checksum verified. A batch cut short at the end is left out, since a
 * broker may end a fetch in the middle of one.
 */
export function* batchesIn(bytes: Buffer): Generator<Batch, void, void> {
  for (let at = 0; at + HEADER_SIZE <= bytes.length; ) {
    const header = readBatchHeader(bytes, at);
    if (at + header.size > bytes.length) return;
    const batch = Object.assign(header, { bytes: bytes.subarray(at, at + header.size) });
    if (!hasValidCrc(batch.bytes)) {
      throw new CorruptBatchError(messages.badChecksum({ offset: batch.baseOffset }));
    }
    yield batch;
    at += batch.size;
  }
}

/** Sets or replaces a finished batch's producer, in place, and corrects its checksum without reading its records. */
export function stampBatch(batch: Buffer, stamp: ProducerStamp): void {
  const before = crc32c(batch, FIELD.attributes, HEADER_SIZE);
  const others = batch[FIELD.attributes + 1]! & ~ATTRIBUTE.transactional;
  batch[FIELD.attributes + 1] = stamp.transactional ? others | ATTRIBUTE.transactional : others;
  writeInt64(batch, stamp.producerId, FIELD.producerId);
  batch.writeInt16BE(stamp.producerEpoch, FIELD.producerEpoch);
  batch.writeInt32BE(stamp.baseSequence, FIELD.baseSequence);
  const change = extendCrcChange(before ^ crc32c(batch, FIELD.attributes, HEADER_SIZE), batch.length - HEADER_SIZE);
  batch.writeInt32BE(batch.readInt32BE(FIELD.crc) ^ change, FIELD.crc);
}

/** Sequence numbers wrap to 0 after the largest 32-bit integer. */
export function sequenceAfter(baseSequence: number, count: number): number {
  return (baseSequence + count) % 2 ** 31;
}
