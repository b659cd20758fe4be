import type { Encoder } from '../../../contracts/format.ts';
import { unchangedOriginal } from '../../../formats/json/message-json.ts';
import type { Payload } from '../../../formats/kafka-records/batch-builder.ts';
import { toPayload } from '../../../formats/messages/text.ts';
import { isPair } from '../../../formats/values/display.ts';
import { encodeText, hasHalfCharacter, hasLoneSurrogate } from '../../../formats/values/escaped-text.ts';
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

/** Text with escaped bytes becomes those bytes. */
function restoreBytes<Given extends Payload>(payload: Given, { onHalfCharacter }: PackOptions): Given | Buffer {
  if (typeof payload !== 'string' || !hasLoneSurrogate(payload)) return payload;
  if (hasHalfCharacter(payload)) onHalfCharacter();
  return encodeText(payload);
}

/** Encodes the key (0) or the value (1) of `holder`, or a record that is a value by itself. */
function encodePart(value: unknown, holder: object | undefined, part: 0 | 1, options: PackOptions): Payload {
  const encoder = part === 0 ? options.keys : options.values;
  const original = encoder.keepsOriginals ? unchangedOriginal(value, holder, part) : undefined;
  return restoreBytes(original ?? (value === null || value === undefined ? null : encoder.encode(value)), options);
}

/** A list of values repeats the header. */
function toHeaders(headers: unknown, options: PackOptions): OutgoingHeaders | undefined {
  if (headers === undefined || headers === null) return undefined;
  if (typeof headers !== 'object' || Array.isArray(headers)) {
    throw new WeirError(messages.badHeaders);
  }
  const entries = headers instanceof Map ? [...headers] : Object.entries(headers);
  if (entries.length === 0) return undefined;
  const encode = (value: unknown): Payload =>
    value === null || value === undefined ? null : restoreBytes(toPayload(value), options);
  return entries.flatMap(([name, values]) =>
    [values].flat().map((value) => [restoreBytes(String(name), options), encode(value)] as const),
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
  onHalfCharacter(): void;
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
  const { now, needsKey, extraHeaders } = options;
  if (record === undefined) {
    throw new WeirError(messages.undefinedRecord);
  }
  const message = isMessage(record) ? record : undefined;
  const pair = isPair(record) ? record : undefined;
  const key = encodePart(message ? message.key : pair?.[0], message ?? pair, 0, options);
  if (key === null && needsKey) {
    throw new WeirError(messages.keyRequired);
  }
  if (message) {
    packer.add(
      key,
      encodePart(message.value, message, 1, options),
      toTimestamp(message.timestamp ?? now),
      mergeHeaders(toHeaders(message.headers, options), extraHeaders),
    );
  } else packer.add(key, encodePart(pair ? pair[1] : record, pair, 1, options), now, extraHeaders);
}
