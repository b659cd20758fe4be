import { createHash } from 'node:crypto';
import type { _Record } from '@aws-sdk/client-kinesis';
import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/kinesis.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import type { PayloadReader } from '../support/payloads.ts';
import type { KinesisRecord } from './settings.ts';

const MAGIC = Buffer.of(0xf3, 0x89, 0x9a, 0xc2);
const DIGEST_BYTES = 16;
const AGGREGATE = { keys: 1, records: 3 };
const RECORD = { key: 1, data: 3 };
const WIRE = { varint: 0, fixed64: 1, bytes: 2, fixed32: 5 };
const MAX_VARINT_BYTES = 10;

interface UserRecord {
  partitionKey: string;
  data: Buffer;
}

function damaged(fault: Localizable): never {
  throw new WeirError(messages.aggregateDamaged({ fault }));
}

/** The fields of one Protocol Buffers message. */
function* fieldsOf(bytes: Buffer): Generator<[number, number | Buffer]> {
  let at = 0;
  const take = (length: number): Buffer => {
    if (length > bytes.length - at) damaged(messages.truncated);
    at += length;
    return bytes.subarray(at - length, at);
  };
  const varint = (): number => {
    for (let place = 0, value = 0; place < MAX_VARINT_BYTES; place++) {
      const byte = bytes[at++] ?? damaged(messages.truncated);
      value += (byte & 0x7f) * 128 ** place;
      if (byte < 0x80) return value;
    }
    return damaged(messages.unendedNumber);
  };
  while (at < bytes.length) {
    const tag = varint();
    const [field, wire] = [Math.floor(tag / 8), tag % 8];
    if (wire === WIRE.varint) yield [field, varint()];
    else if (wire === WIRE.bytes) yield [field, take(varint())];
    else if (wire === WIRE.fixed64 || wire === WIRE.fixed32) take(wire === WIRE.fixed64 ? 8 : 4);
    else damaged(messages.unknownFieldType);
  }
}

/**
 * The records that the Kinesis Producer Library aggregated. Undefined unless the data starts with its magic number and
 * ends in a matching checksum.
 */
export function unpackAggregate(data: Buffer): UserRecord[] | undefined {
  if (data.length <= MAGIC.length + DIGEST_BYTES || !MAGIC.equals(data.subarray(0, MAGIC.length))) return undefined;
  const message = data.subarray(MAGIC.length, -DIGEST_BYTES);
  if (!createHash('md5').update(message).digest().equals(data.subarray(-DIGEST_BYTES))) return undefined;
  const keys: string[] = [];
  const records: Buffer[] = [];
  for (const [field, value] of fieldsOf(message)) {
    if (typeof value === 'number') continue;
    if (field === AGGREGATE.keys) keys.push(value.toString());
    else if (field === AGGREGATE.records) records.push(value);
  }
  return records.map((record) => {
    const fields = new Map(fieldsOf(record));
    const [index, bytes] = [fields.get(RECORD.key), fields.get(RECORD.data)];
    const partitionKey = typeof index === 'number' ? keys[index] : undefined;
    if (partitionKey === undefined) damaged(messages.noPartitionKey);
    return Buffer.isBuffer(bytes) ? { partitionKey, data: bytes } : damaged(messages.noData);
  });
}

/** The records that a read of one shard holds. An aggregate that cannot be unpacked goes to `reject` whole. */
export function recordsOf(
  fetched: _Record[],
  shardId: string,
  readData: PayloadReader,
  reject: (record: KinesisRecord<unknown>, error: unknown) => void,
): KinesisRecord<unknown>[] {
  return fetched.flatMap(
    ({ Data = new Uint8Array(), PartitionKey = '', SequenceNumber, ApproximateArrivalTimestamp }) => {
      const outer: KinesisRecord<Buffer> = {
        data: Buffer.from(Data.buffer, Data.byteOffset, Data.length),
        partitionKey: PartitionKey,
        sequenceNumber: SequenceNumber!,
        subSequenceNumber: 0,
        shardId,
        timestamp: ApproximateArrivalTimestamp?.getTime() ?? 0,
      };
      try {
        return (unpackAggregate(outer.data) ?? [outer]).flatMap(({ partitionKey, data }, subSequenceNumber) =>
          readData((read) => ({ ...outer, data: read(data), partitionKey, subSequenceNumber }), reject),
        );
      } catch (error) {
        reject(outer, error);
        return [];
      }
    },
  );
}
