import { ATTRIBUTE, type Batch, batchesIn, FIELD, MAGIC, updateCrc } from '../../formats/kafka-records/batch.ts';
import { CorruptBatchError, OversizedBatchError } from '../../formats/kafka-records/errors.ts';
import { writeInt64 } from '../../formats/kafka-records/int64.ts';
import { RecordCursor } from '../../formats/kafka-records/record-cursor.ts';
import { WeirError } from '../../shared/errors.ts';
import { KafkaError } from '../wire/errors.ts';
import type { LogConfig } from './topic-config.ts';

const MAX_UNPACKED_BATCH_BYTES = 64 * 1024 * 1024;
const MAX_UNPACKED_REQUEST_BYTES = 512 * 1024 * 1024;

function onlyBatch(bytes: Buffer, config: LogConfig): Batch {
  if (bytes.length > config.maxBatchBytes) {
    throw new KafkaError(
      'MESSAGE_TOO_LARGE',
      `The batch has ${bytes.length} bytes, and the topic's max.message.bytes is ${config.maxBatchBytes}.`,
    );
  }
  if (bytes.length > FIELD.magic && bytes[FIELD.magic]! < MAGIC) {
    throw new KafkaError('UNSUPPORTED_FOR_MESSAGE_FORMAT', 'Use a client for Kafka 0.11 or later.');
  }
  const [batch] = batchesIn(bytes);
  if (!batch) throw new KafkaError('CORRUPT_MESSAGE', 'The batch is cut short.');
  if (batch.size !== bytes.length) throw new KafkaError('INVALID_RECORD', 'A partition takes one batch a request.');
  if (batch.control) throw new KafkaError('INVALID_RECORD', 'Only the broker writes transaction markers.');
  if (batch.count < 1 || batch.count !== bytes.readInt32BE(FIELD.lastOffsetDelta) + 1) {
    throw new KafkaError('INVALID_RECORD', "The batch's count of records does not match its offsets.");
  }
  if (batch.producerId >= 0 && (batch.baseSequence < 0 || batch.producerEpoch < 0)) {
    throw new KafkaError('INVALID_RECORD', 'The batch has a producer id, but no epoch or sequence number.');
  }
  return batch;
}

/** Validates the batches of one Produce request, so that no log gets a batch that a consumer could not read. */
export class BatchValidator {
  #unpackedBytesLeft = MAX_UNPACKED_REQUEST_BYTES;

  validate(bytes: Buffer, config: LogConfig, now: number): Batch {
    let batch: Batch | undefined;
    try {
      batch = onlyBatch(bytes, config);
      const latest = this.#checkRecords(batch, config);
      const maxTimestamp = config.logAppendTime ? now : latest;
      if (maxTimestamp !== batch.maxTimestamp || config.logAppendTime !== batch.logAppendTime) {
        // Look-up by time relies on the header, and some clients leave its latest time unset.
        Object.assign(batch, { maxTimestamp, logAppendTime: config.logAppendTime });
        writeInt64(bytes, maxTimestamp, FIELD.maxTimestamp);
        const others = bytes[FIELD.attributes + 1]! & ~ATTRIBUTE.logAppendTime;
        bytes[FIELD.attributes + 1] = config.logAppendTime ? others | ATTRIBUTE.logAppendTime : others;
        updateCrc(bytes);
      }
      return batch;
    } catch (error) {
      if (error instanceof OversizedBatchError) throw new KafkaError('MESSAGE_TOO_LARGE', error.message);
      // A bad checksum may be a transmission error, so it gets a retriable code. Bad records with a good checksum do
      // not.
      if (error instanceof CorruptBatchError) {
        throw new KafkaError(batch ? 'INVALID_RECORD' : 'CORRUPT_MESSAGE', error.message);
      }
      throw error instanceof WeirError ? new KafkaError('UNSUPPORTED_COMPRESSION_TYPE', error.message) : error;
    }
  }

  /** Returns the latest timestamp. */
  #checkRecords(batch: Batch, config: LogConfig): number {
    const limit = Math.max(1, Math.min(MAX_UNPACKED_BATCH_BYTES, this.#unpackedBytesLeft));
    // The whole limit is deducted first, so that a batch which fails to decompress still counts against the request.
    this.#unpackedBytesLeft -= limit;
    const cursor = new RecordCursor({ ...batch, baseOffset: 0 }, limit);
    this.#unpackedBytesLeft += limit - cursor.bytes.length;
    let latest = -1;
    for (let expected = 0; cursor.next(); expected++) {
      if (cursor.offset !== expected) throw new KafkaError('INVALID_RECORD', "The batch's offsets are not in order.");
      if (config.requiresKeys && cursor.keyLength < 0) {
        throw new KafkaError('INVALID_RECORD', 'A compacted topic cannot accept a message without a key.');
      }
      if (cursor.timestamp > latest) latest = cursor.timestamp;
    }
    return latest;
  }
}
