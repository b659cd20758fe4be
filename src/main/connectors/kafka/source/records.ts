import type { Decoder, FormatContext, FormatSpec, Kept } from '../../../contracts/format.ts';
import { RecordCursor } from '../../../formats/kafka-records/record-cursor.ts';
import { ownBytes } from '../../../formats/messages/bytes.ts';
import { FORMAT_NAMES, formatNamed, ownFormatSettings } from '../../../formats/messages/index.ts';
import { notUtf8Warning } from '../../../formats/messages/warnings.ts';
import { unwrapSetting } from '../../../formats/schemas/settings.ts';
import { decodeText } from '../../../formats/values/escaped-text.ts';
import { isContainer, keepOriginal } from '../../../formats/values/originals.ts';
import { reasonOf, WeirError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/kafka.ts';
import { choice, type SettingValues } from '../../../shared/pipeline/settings.ts';
import type { Fetched } from '../client/fetch.ts';
import { type PartitionOffset, partitionName } from '../client/partitions.ts';

export const pairFormatSettings = {
  keyFormat: choice(FORMAT_NAMES, {
    help: 'How keys are read. Text is UTF-8, and bytes are a Buffer.',
    default: 'text',
  }),
  valueFormat: choice(FORMAT_NAMES, {
    help: 'How values are read. A tombstone is null in every format.',
    default: 'text',
  }),
  ...ownFormatSettings,
  unwrap: unwrapSetting,
};

export const formatSettings = {
  ...pairFormatSettings,
  headerFormat: choice(['text', 'bytes'], { help: "How headers' values are read.", default: 'text' }),
};

/** Without a `headerFormat`, headers are not read. */
export type Formats = SettingValues<typeof pairFormatSettings> & {
  headerFormat?: 'text' | 'bytes';
  brokers?: string[];
  connection?: string;
};

export type RecordFields = Pick<
  RecordCursor,
  | 'next'
  | 'offset'
  | 'timestamp'
  | 'bytes'
  | 'keyStart'
  | 'keyLength'
  | 'valueStart'
  | 'valueLength'
  | 'headerCount'
  | 'headers'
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

/** Consecutive records of one partition. Each call of `cursors` steps through them from the start. */
interface Block extends PartitionOffset {
  until: number;
  kept?: Kept;
  cursors(): Iterable<RecordFields>;
}

type Parts<Each> = Record<'key' | 'value', Each>;

function readField(decoder: Decoder, bytes: Buffer, start: number, length: number): unknown {
  return length < 0 ? null : decoder.decode(bytes, start, start + length);
}

function originalText(
  value: unknown,
  decoder: Decoder,
  bytes: Buffer,
  start: number,
  length: number,
): string | undefined {
  return length < 0 || isContainer(value) ? undefined : decoder.original?.(bytes, start, start + length);
}

/** Has the record keep the text of a key or value, such as `1.0`, that cannot keep its own. */
function keepOriginals(record: KafkaRecord, cursor: RecordFields, decoders: Parts<Decoder>): void {
  const key = originalText(record.key, decoders.key, cursor.bytes, cursor.keyStart, cursor.keyLength);
  const value = originalText(record.value, decoders.value, cursor.bytes, cursor.valueStart, cursor.valueLength);
  if (key !== undefined || value !== undefined) keepOriginal(record, [key, value]);
}

/** Gives a message as it came, for when it cannot be decoded. */
function undecoded({ binary }: FormatSpec): Decoder {
  return { decode: binary ? ownBytes : decodeText };
}

/** Shows the decoders that ask for it the messages that they are about to decode. */
async function prepare({ key, value }: Parts<Decoder>, { cursors, offset, until, kept }: Block): Promise<void> {
  const keys: Buffer[] = [];
  const values: Buffer[] = [];
  for (const cursor of cursors()) {
    while (cursor.next() && cursor.offset < until) {
      if (cursor.offset < offset) continue;
      const { bytes, keyStart, keyLength, valueStart, valueLength } = cursor;
      if (key.prepare && keyLength >= 0) keys.push(bytes.subarray(keyStart, keyStart + keyLength));
      if (value.prepare && valueLength >= 0) values.push(bytes.subarray(valueStart, valueStart + valueLength));
    }
  }
  await key.prepare?.(keys, kept);
  await value.prepare?.(values, kept);
}

/** Turns Kafka's messages into records, in the formats that a node's settings name. */
export class RecordDecoder {
  readonly #settings: Formats;
  readonly #context: FormatContext;
  readonly #formats: Parts<FormatSpec>;
  readonly #warnOfHeader: () => void;
  readonly #byTopic = new Map<string, Parts<Decoder>>();

  constructor(settings: Formats, context: FormatContext) {
    this.#settings = settings;
    this.#context = context;
    this.#warnOfHeader = notUtf8Warning(context, 'headerFormat');
    this.#formats = { key: formatNamed(settings.keyFormat), value: formatNamed(settings.valueFormat) };
  }

  /** Gives `output` the fetched records that come before offset `until`. */
  emitFetched(
    { topic, partition, offset, batches }: Pick<Fetched, 'topic' | 'partition' | 'offset' | 'batches'>,
    until: number,
    output: RecordOutput,
    kept?: Kept,
  ): Promise<void> {
    function* cursors(): Iterable<RecordFields> {
      for (const batch of batches) if (batch.baseOffset < until) yield new RecordCursor(batch);
    }
    return this.emitBlock({ topic, partition, offset, until, kept, cursors }, output);
  }

  async emitBlock(block: Block, output: RecordOutput): Promise<void> {
    const decoders = this.#byTopic.get(block.topic) ?? (await this.#open(block.topic));
    if (decoders.key.prepare || decoders.value.prepare) await prepare(decoders, block);
    for (const cursor of block.cursors()) this.#emitCursor(cursor, block, decoders, output);
  }

  async #open(topic: string): Promise<Parts<Decoder>> {
    const { brokers, connection, unwrap } = this.#settings;
    const open = async (part: 'key' | 'value'): Promise<Decoder> => {
      const use = { topic, part, setting: `${part}Format`, embedded: !brokers && !connection };
      const decoder = await this.#formats[part].decoder(this.#settings, use, this.#context);
      if (unwrap !== 'connect' && unwrap !== 'debezium') return decoder;
      return (await import('../../../formats/schemas/unwrap.ts')).unwrapping(
        decoder,
        part === 'key' ? 'connect' : unwrap,
      );
    };
    const decoders = { key: await open('key'), value: await open('value') };
    this.#byTopic.set(topic, decoders);
    return decoders;
  }

  #emitCursor(cursor: RecordFields, block: Block, decoders: Parts<Decoder>, output: RecordOutput): void {
    const { topic, partition, offset: from, until } = block;
    const { bytes } = cursor;
    const hasOriginals = decoders.key.original !== undefined || decoders.value.original !== undefined;
    while (cursor.next()) {
      const { offset, timestamp } = cursor;
      if (offset < from) continue;
      if (offset >= until) return;
      const headers = cursor.headerCount === 0 ? {} : this.#headers(cursor);
      let part: 'key' | 'value' = 'key';
      let key: unknown;
      let value: unknown;
      try {
        key = readField(decoders.key, bytes, cursor.keyStart, cursor.keyLength);
        part = 'value';
        value = readField(decoders.value, bytes, cursor.valueStart, cursor.valueLength);
      } catch (error) {
        key = readField(undecoded(this.#formats.key), bytes, cursor.keyStart, cursor.keyLength);
        value = readField(undecoded(this.#formats.value), bytes, cursor.valueStart, cursor.valueLength);
        const unreadable = part === 'key' ? messages.keyUnreadable : messages.valueUnreadable;
        const place = { offset, partition: partitionName(block) };
        const reason = unreadable({ ...place, format: this.#formats[part].title, reason: reasonOf(error) });
        output.reject({ key, value, topic, partition, offset, timestamp, headers }, new WeirError(reason));
        continue;
      }
      const record = { key, value, topic, partition, offset, timestamp, headers };
      if (hasOriginals) keepOriginals(record, cursor, decoders);
      output.emit(record);
    }
  }

  /** A name that repeats gets a list of its values. */
  #headers(cursor: RecordFields): Record<string, unknown> {
    const { headerFormat } = this.#settings;
    if (!headerFormat) return {};
    const decode: typeof decodeText | typeof ownBytes = headerFormat === 'bytes' ? ownBytes : decodeText;
    const headers = new Map<string, unknown>();
    for (const [name, bytes] of cursor.headers()) {
      const value = bytes && decode(bytes, 0, bytes.length, this.#warnOfHeader);
      const earlier = headers.get(name);
      if (Array.isArray(earlier)) earlier.push(value);
      else headers.set(name, earlier === undefined ? value : [earlier, value]);
    }
    return Object.fromEntries(headers);
  }
}
