import type { FormatContext } from '../../contracts/format.ts';
import { formatNamed } from '../../formats/messages/index.ts';
import type { SchemaSettings } from '../../formats/schemas/settings.ts';
import type { SchemaFormat } from '../../shared/contract/topics.ts';
import { reasonOf, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/topics.ts';
import type { TopicsDependencies } from './connections.ts';
import type { OutgoingMessage } from './topic-writer.ts';

/** A part with no format is sent as it was typed. Without a `registry`, the embedded one is used. */
export interface TypedFormats extends Partial<SchemaSettings> {
  keyFormat?: SchemaFormat;
  valueFormat?: SchemaFormat;
}

export type MessageEncoder = (message: OutgoingMessage) => OutgoingMessage;

/** Gives a function that writes a message's typed JSON by its schema, in a registry's frame, as `toKafka` would. */
export async function typedJsonEncoder(
  topic: string,
  formats: TypedFormats,
  { home, broker }: TopicsDependencies,
  signal: AbortSignal = new AbortController().signal,
): Promise<MessageEncoder> {
  const context: FormatContext = {
    home,
    signal,
    embeddedBroker: async () => (await broker.ensure()).address,
    embeddedRegistry: async () => (await broker.registry()).address,
    notify() {},
  };

  async function encoderOf(part: 'key' | 'value'): Promise<(typed: OutgoingMessage['key']) => OutgoingMessage['key']> {
    const setting = `${part}Format` as const;
    const name = formats[setting];
    if (name === undefined) return (typed) => typed;
    const format = formatNamed(name);
    const settings = { ...formats, framed: true, registry: formats.registry ?? (await context.embeddedRegistry()) };
    const encoder = await format.encoder(settings, { topic, part, setting }, context);
    await encoder.prepare?.();
    return (typed) => {
      if (typed === null) return null;
      try {
        return encoder.encode(format.fromLine(String(typed)));
      } catch (error) {
        if (!(error instanceof SyntaxError)) throw error;
        throw new WeirError(
          (part === 'key' ? messages.keyNotJson : messages.valueNotJson)({ reason: reasonOf(error) }),
        );
      }
    };
  }

  const [key, value] = [await encoderOf('key'), await encoderOf('value')];
  return (message) => ({ ...message, key: key(message.key), value: value(message.value) });
}
