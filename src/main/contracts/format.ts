import type { SettingsSpec, SettingValues } from '../shared/pipeline/settings.ts';
import type { ConnectorContext, MaybePromise } from './connector.ts';

/** What a decoder or an encoder is made for. */
export interface FormatUse {
  /** Absent where messages do not belong to a Kafka topic. */
  topic?: string;
  part: 'key' | 'value';
  /** The setting that chose the format, such as `valueFormat`, for errors and warnings to name. */
  setting: string;
  /** Whether the topic is on the embedded broker, whose messages name the embedded registry's schemas. */
  embedded?: boolean;
}

/** What a format may use. A connector passes its own context. */
export type FormatContext = Pick<
  ConnectorContext,
  'home' | 'signal' | 'embeddedBroker' | 'embeddedRegistry' | 'notify'
>;

/**
 * What decoders fetched for one split, as plain data under names of their own. The history keeps it with a split whose
 * records it does not keep, and a replay starts with it, so that nothing has to be fetched again.
 */
export type Kept = Map<string, unknown>;

/** Turns messages into values. A missing key or a tombstone is null, and never reaches a decoder. */
export interface Decoder {
  /**
   * Is shown each block of messages before any is decoded, to fetch what they need, such as schemas. What it throws
   * fails the batch, and a `TransientError` has the batch tried again. A fault of one message is for `decode` to throw.
   */
  prepare?(messages: Buffer[], kept?: Kept): MaybePromise<void>;
  /**
   * Reads the message that lies in `bytes` from `start` to `end`. The result must not share memory with `bytes`. What
   * it throws sets this message aside, with its place.
   */
  decode(bytes: Buffer, start: number, end: number): unknown;
  /** For JSON: the message as `parseMessage` takes it, to be kept for a value that cannot keep its own text. */
  original?(bytes: Buffer, start: number, end: number): string;
}

/** Turns values into messages. Null is a missing key or a tombstone, and never reaches an encoder. */
export interface Encoder {
  /** Runs whenever a partition of a batch opens. A `TransientError` has the batch tried again. */
  prepare?(): MaybePromise<void>;
  /** Text is written as UTF-8. What it throws goes to the node's `onError` with the record. */
  encode(value: unknown): string | Uint8Array;
  /** Whether a value that was read as JSON, and is unchanged, is written as the bytes that it came from. */
  keepsOriginals?: boolean;
}

/** How a message's bytes stand for a value. Every thread loads the formats, so import a heavy library only when used. */
export interface FormatSpec<Spec extends SettingsSpec = SettingsSpec> {
  /** What a setting such as `valueFormat` calls it. */
  name: string;
  /** What an error calls it, as in "the value is not JSON". */
  title: string;
  /** Settings of its own, which every node that offers the format gains. None may be required. Formats may share one. */
  settings: Spec;
  /** Whether a message that is set aside is given as bytes. Otherwise it is given as text. */
  binary: boolean;
  /** The value that a person means by a typed line. */
  fromLine(line: string): unknown;
  /** Called once on each core for each topic and part. */
  decoder(settings: SettingValues<Spec>, use: FormatUse, context: FormatContext): MaybePromise<Decoder>;
  /** Called once on each core for each part. */
  encoder(settings: SettingValues<Spec>, use: FormatUse, context: FormatContext): MaybePromise<Encoder>;
}

export function defineFormat<const Name extends string, Spec extends SettingsSpec>(
  spec: FormatSpec<Spec> & { name: Name },
): FormatSpec<Spec> & { name: Name } {
  return spec;
}
