import { reasonOf, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/schemas.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { type Codec, type CodecOptions, type Schema, TITLES } from './schema.ts';

const CODECS = {
  AVRO: async () => (await import('../avro/avro-codec.ts')).avroCodec,
  PROTOBUF: async () => (await import('../protobuf/protobuf-codec.ts')).protobufCodec,
  JSON: async () => (await import('../json/json-schema-codec.ts')).jsonSchemaCodec,
};

/** `name` is what an error calls the schema. */
export async function compile(schema: Schema, name: Localizable, options?: CodecOptions): Promise<Codec> {
  const makeCodec = await CODECS[schema.type]();
  try {
    return makeCodec(schema, options);
  } catch (error) {
    throw new WeirError(messages.badSchema({ name, type: TITLES[schema.type], reason: reasonOf(error) }));
  }
}
