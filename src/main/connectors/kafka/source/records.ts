import { parseJson } from '../../../formats/json/parse-json.ts';
import { RecordCursor } from '../../../formats/kafka-records/record-cursor.ts';
import { reasonOf, WeirError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/kafka.ts';
import { choice, type SettingValues } from '../../../shared/pipeline/settings.ts';
import type { Fetched } from '../client/fetch.ts';
import { type PartitionOffset, partitionName } from '../client/partitions.ts';

const FORMATS = ['text', 'json', 'bytes'] as const;

export const formatSettings = {
  keyFormat: choice(FORMATS, { help: 'How keys are read. Text is UTF-8, and bytes are a Buffer.', default: 'text' }),
  valueFormat: choice(FORMATS, { help: 'How values are read. A tombstone is null in every format.', default: 'text' }),
  headerFormat: choice(['text', 'bytes'], { help: "How headers' values are read.", default: 'text' }),
};

export type Formats = SettingValues<typeof formatSettings>;

export type RecordFields = Pick<
  RecordCursor,
  'next' | 'offset' | 'timestamp' | 'keyBytes' | 'keyText' | 'valueBytes' | 'valueText' | 'headerCount' | 'headers'
>;

interface KafkaRecord {
  key: unknown;
  value: unknown;
  topic: string;
  partition: number;
  offset: number;
  timestamp: number;
  headers: Record<string, unknown>;
}

interface RecordOutput {
  emit(record: KafkaRecord): void;
  reject(record: KafkaRecord, error: unknown): void;
}

/** A copy, since a view would keep the whole fetch in memory for as long as the record is in a window or in state. */
function ownBytes(view: Buffer | null): Buffer | null {
  return view && Buffer.from(view);
}

/** A name that repeats gets a list of its values. */
function readHeaders(cursor: RecordFields, format: Formats['headerFormat']): Record<string, unknown> {
  const headers = new Map<string, unknown>();
  for (const [name, bytes] of cursor.headers()) {
    const value = format === 'bytes' ? ownBytes(bytes) : (bytes?.toString() ?? null);
    const earlier = headers.get(name);
    if (Array.isArray(earlier)) earlier.push(value);
    else headers.set(name, earlier === undefined ? value : [earlier, value]);
  }
  return Object.fromEntries(headers);
}

function parsePayload(text: unknown): unknown {
  return typeof text === 'string' ? parseJson(text.charCodeAt(0) === 0xfeff ? text.slice(1) : text) : null;
}

/** A record that fails is left as it was, with its text, and its error is returned. */
function parseFields(record: KafkaRecord, { keyFormat, valueFormat }: Formats): WeirError | undefined {
  let notJson = messages.keyNotJson;
  try {
    const key = keyFormat === 'json' ? parsePayload(record.key) : record.key;
    notJson = messages.valueNotJson;
    if (valueFormat === 'json') record.value = parsePayload(record.value);
    record.key = key;
    return undefined;
  } catch (error) {
    return new WeirError(notJson({ offset: record.offset, partition: partitionName(record), reason: reasonOf(error) }));
  }
}

/** Gives `output` the cursor's records from an offset up to offset `until`. */
export function emitCursor(
  cursor: RecordFields,
  { topic, partition, offset: from }: PartitionOffset,
  until: number,
  formats: Formats,
  output: RecordOutput,
): void {
  const keyIsBytes = formats.keyFormat === 'bytes';
  const valueIsBytes = formats.valueFormat === 'bytes';
  const hasJson = formats.keyFormat === 'json' || formats.valueFormat === 'json';
  while (cursor.next()) {
    const { offset, timestamp } = cursor;
    if (offset < from) continue;
    if (offset >= until) return;
    const record: KafkaRecord = {
      key: keyIsBytes ? ownBytes(cursor.keyBytes()) : cursor.keyText(),
      value: valueIsBytes ? ownBytes(cursor.valueBytes()) : cursor.valueText(),
      topic,
      partition,
      offset,
      timestamp,
      headers: cursor.headerCount === 0 ? {} : readHeaders(cursor, formats.headerFormat),
    };
    const error = hasJson ? parseFields(record, formats) : undefined;
    if (error) output.reject(record, error);
    else output.emit(record);
  }
}

/** Gives `output` the fetched records that come before offset `until`. */
export function emitRecords(
  fetched: Pick<Fetched, 'topic' | 'partition' | 'offset' | 'batches'>,
  until: number,
  formats: Formats,
  output: RecordOutput,
): void {
  for (const batch of fetched.batches) {
    if (batch.baseOffset >= until) return;
    emitCursor(new RecordCursor(batch), fetched, until, formats, output);
  }
}
