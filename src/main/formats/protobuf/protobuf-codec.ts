import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/schemas.ts';
import { type ByteReader, MAX_DEPTH } from '../schemas/bytes.ts';
import type { Codec, CodecOptions, Schema } from '../schemas/schema.ts';
import { ProtobufFile } from './protobuf-types.ts';
import { ProtobufReader } from './read-protobuf.ts';
import { ProtobufWriter } from './write-protobuf.ts';

/** A count and that many indexes. A count of zero stands for the file's first message. */
function readIndexes(reader: ByteReader): number[] {
  const count = Number(reader.zigzag());
  if (count < 0 || count > MAX_DEPTH) throw new WeirError(messages.tooDeep({ most: MAX_DEPTH }));
  return Array.from({ length: count }, () => Number(reader.zigzag()));
}

export function protobufCodec(schema: Schema, { wanted, message, onUnknownField }: CodecOptions = {}): Codec {
  const file = new ProtobufFile(schema);
  const wantedFile = wanted && new ProtobufFile(wanted);
  const chosen = file.named(message);
  const wantedTypes = new Map<string, typeof chosen.type>();
  return {
    decode(bytes, at, framed) {
      const reader = new ProtobufReader(bytes, at);
      reader.onUnknownField = onUnknownField;
      const type = framed ? file.at(readIndexes(reader)) : chosen.type;
      if (!wantedFile) return reader.message(type);
      if (!wantedTypes.has(type.fullName)) wantedTypes.set(type.fullName, wantedFile.named(type.fullName).type);
      return reader.message(wantedTypes.get(type.fullName)!);
    },
    encode(value, framed) {
      const writer = new ProtobufWriter();
      const { type, indexes } = chosen;
      if (framed)
        for (const number of String(indexes) === '0' ? [0] : [indexes.length, ...indexes]) writer.zigzag(number);
      writer.message(type, value);
      return writer.finish();
    },
  };
}
