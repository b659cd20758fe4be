import type { Encoder } from '../../../contracts/format.ts';
import type { Payload } from '../../../formats/kafka-records/batch-builder.ts';
import { toPayload } from '../../../formats/messages/text.ts';
import { isPair } from '../../../formats/values/display.ts';
import { WeirError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/kafka.ts';
import type { OutgoingHeaders, RecordPacker } from '../client/record-packer.ts';

/** The fields of a record that a Kafka source gives. */
const MESSAGE_FIELDS = new Set(['key', 'value', 'headers', 'timestamp', 'topic', 'partition', 'offset']);

interface Message {
  key?: unknown;
  value: unknown;
  headers?: unknown;
  timestamp?: unknown;
}

/** `{ value: 21, unit: 'C' }` and `{ value: 21, timestamp }` are data, not messages. */
function isMessage(record: unknown): record is Message {
  if (typeof record !== 'object' || record === null || !Object.hasOwn(record, 'value')) return false;
  const fields = Object.keys(record);
  if (!fields.every((field) => MESSAGE_FIELDS.has(field))) return false;
  return fields.length === 1 || 'key' in record || 'headers' in record;
}

const HEADER_ENCODER: Encoder = { encode: toPayload };

function encode(encoder: Encoder, value: unknown): Payload {
  return value === null || value === undefined ? null : encoder.encode(value);
}

/** A list of values repeats the header. */
function toHeaders(headers: unknown): OutgoingHeaders | undefined {
  if (headers === undefined || headers === null) return undefined;
  if (typeof headers !== 'object' || Array.isArray(headers)) {
    throw new WeirError(messages.badHeaders);
  }
  const entries = headers instanceof Map ? [...headers] : Object.entries(headers);
  if (entries.length === 0) return undefined;
  return entries.flatMap(([name, values]) =>
    [values].flat().map((value) => [String(name), encode(HEADER_ENCODER, value)] as const),
  );
}

function toTimestamp(timestamp: unknown): number {
  const time = timestamp instanceof Date ? timestamp.getTime() : timestamp;
  if (Number.isSafeInteger(time) && (time as number) >= -1) return time as number;
  throw new WeirError(messages.badTimestamp);
}

interface PackOptions {
  keys: Encoder;
  values: Encoder;
  /** The timestamp of records that bring none. */
  now: number;
  /** True for a compacted topic, whose broker would refuse a whole batch for one record without a key. */
  needsKey: boolean;
  /** Headers for every record. They replace a record's own of the same name. */
  extraHeaders: OutgoingHeaders | undefined;
}

function mergeHeaders(
  own: OutgoingHeaders | undefined,
  extraHeaders: OutgoingHeaders | undefined,
): OutgoingHeaders | undefined {
  if (!own || !extraHeaders) return own ?? extraHeaders;
  return [...own.filter(([name]) => !extraHeaders.some(([taken]) => taken === name)), ...extraHeaders];
}

export function packRecord(packer: RecordPacker, record: unknown, options: PackOptions): void {
  const { keys, values, now, needsKey, extraHeaders } = options;
  if (record === undefined) {
    throw new WeirError(messages.undefinedRecord);
  }
  const message = isMessage(record) ? record : undefined;
  const pair = isPair(record) ? record : undefined;
  const key = encode(keys, message ? message.key : pair?.[0]);
  if (key === null && needsKey) {
    throw new WeirError(messages.keyRequired);
  }
  if (message) {
    packer.add(
      key,
      encode(values, message.value),
      toTimestamp(message.timestamp ?? now),
      mergeHeaders(toHeaders(message.headers), extraHeaders),
    );
  } else packer.add(key, encode(values, pair ? pair[1] : record), now, extraHeaders);
}
