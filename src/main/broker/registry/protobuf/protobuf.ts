import type { SchemaType } from '../schema-type.ts';
import { protobufProblems } from './compatibility.ts';
import { decodeDescriptor, encodeDescriptor, type FileDescriptor } from './descriptor.ts';
import { printProto } from './print.ts';
import { readProto, tokensOf } from './read.ts';

const BASE64 = /^[A-Za-z0-9+/]+={0,2}$/;

/** Java's clients send and ask for a `.proto` file, and the others for its descriptor in base64, so both are kept. */
export const protobuf: SchemaType<FileDescriptor> = {
  parse(given, dependencies) {
    const isDescriptor = BASE64.test(given);
    const text = isDescriptor ? printProto(decodeDescriptor(given)) : given;
    const model = readProto(text, dependencies);
    return {
      text,
      exact: tokensOf(text).join(' '),
      normalized: printProto(model),
      isAlwaysNormalized: isDescriptor,
      serialized: isDescriptor ? given : encodeDescriptor(model),
      model,
    };
  },
  problems: protobufProblems,
};
