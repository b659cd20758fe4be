import { defineFormat, type FormatSpec } from '../../contracts/format.ts';
import { parseJson } from '../json/parse-json.ts';
import { type SchemaType, TITLES } from '../schemas/schema.ts';
import { schemaSettings } from '../schemas/settings.ts';

/** A format whose messages are read and written by a schema, from a registry or a file. */
export function withSchema<const Name extends string>(
  name: Name,
  type: SchemaType,
): FormatSpec<typeof schemaSettings> & { name: Name } {
  return defineFormat({
    name,
    title: TITLES[type],
    settings: schemaSettings,
    binary: true,
    fromLine: parseJson,
    decoder: async (...given) => new (await import('../schemas/schema-decoder.ts')).SchemaDecoder(type, ...given),
    encoder: async (...given) => (await import('../schemas/schema-encoder.ts')).schemaEncoder(type, ...given),
  });
}

export const avroFormat = withSchema('avro', 'AVRO');
export const protobufFormat = withSchema('protobuf', 'PROTOBUF');
