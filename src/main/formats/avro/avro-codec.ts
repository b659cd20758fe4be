import type { Codec, CodecOptions, Schema } from '../schemas/schema.ts';
import { parseAvro } from './avro-types.ts';
import { avroReader } from './read-avro.ts';
import { writeAvro } from './write-avro.ts';

export function avroCodec(schema: Schema, { wanted }: CodecOptions = {}): Codec {
  const type = parseAvro(schema);
  return { decode: avroReader(type, wanted && parseAvro(wanted)), encode: (value) => writeAvro(type, value) };
}
