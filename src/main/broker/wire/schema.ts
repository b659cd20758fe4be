import { isUtf8 } from 'node:buffer';
import { readInt64, writeInt64 } from '../../formats/kafka-records/int64.ts';
import { BadRequestError } from './errors.ts';
import type { Reader } from './reader.ts';
import type { Writer } from './writer.ts';

/** How one field is laid out, in every version of its message. */
export interface Type<Value> {
  read(reader: Reader): Value;
  write(writer: Writer, value: Value): void;
}

export type Fields = Record<string, Type<unknown>>;
type ValueOf<Field> = Field extends Type<infer Value> ? Value : never;

/** A structure's value, without the fields that are `unused`. */
export type Shape<Of extends Fields> = {
  [Name in keyof Of as ValueOf<Of[Name]> extends undefined ? never : Name]: ValueOf<Of[Name]>;
};

const MAX_STRING_BYTES = 0x7fff;

function fixed<Value>(
  size: number,
  get: (bytes: Buffer, at: number) => Value,
  set: (bytes: Buffer, value: Value, at: number) => void,
): Type<Value> {
  return {
    read: (reader) => get(reader.bytes, reader.take(size)),
    write(writer, value) {
      const at = writer.reserve(size);
      set(writer.bytes, value, at);
    },
  };
}

function integer(size: number): Type<number> {
  return fixed(
    size,
    (bytes, at) => bytes.readIntBE(at, size),
    (bytes, value, at) => bytes.writeIntBE(value, at, size),
  );
}

export const int8 = integer(1);
export const int16 = integer(2);
export const int32 = integer(4);
export const int64 = fixed(8, readInt64, writeInt64);
export const boolean = fixed(
  1,
  (bytes, at) => bytes[at] !== 0,
  (bytes, value, at) => bytes.writeInt8(value ? 1 : 0, at),
);

function required<Value>(type: Type<Value | null>): Type<Value> {
  return {
    read(reader) {
      const value = type.read(reader);
      if (value === null) throw new BadRequestError('a required field of the request is null');
      return value;
    },
    write: type.write,
  };
}

function sized(width: 2 | 4): Type<Buffer | null> {
  return {
    read(reader) {
      const length = reader.length(width);
      if (length < 0) return null;
      const start = reader.take(length);
      return reader.bytes.subarray(start, start + length);
    },
    write(writer, value) {
      writer.length(value ? value.length : -1, width);
      if (value) writer.append(value);
    },
  };
}

/** A view of the request, valid while it is being served. */
export const records = sized(4);
const stringBytes = sized(2);

/** A copy, which can be kept. */
export const bytes: Type<Buffer> = {
  read: (reader) => Buffer.from(records.read(reader) ?? []),
  write: records.write,
};

export const nullableString: Type<string | null> = {
  read(reader) {
    const text = stringBytes.read(reader);
    if (text === null) return null;
    // Invalid UTF-8 grows when it is decoded, so either string could be too long to send back in a response.
    if (text.length > MAX_STRING_BYTES || !isUtf8(text)) {
      throw new BadRequestError('a string in the request is too long, or is not UTF-8');
    }
    return text.toString();
  },
  write: (writer, value) => stringBytes.write(writer, value === null ? null : Buffer.from(value)),
};
export const string = required(nullableString);

export function nullableArray<Item>(item: Type<Item>): Type<Item[] | null> {
  return {
    read(reader) {
      const count = reader.length(4);
      if (count < 0) return null;
      reader.countElements(count);
      const items: Item[] = [];
      while (items.length < count) items.push(item.read(reader));
      return items;
    },
    write(writer, items) {
      writer.length(items ? items.length : -1, 4);
      for (const value of items ?? []) item.write(writer, value);
    },
  };
}

export function array<Item>(item: Type<Item>): Type<Item[]> {
  return required(nullableArray(item));
}

export function struct<Of extends Fields>(fields: Of): Type<Shape<Of>> {
  const entries = Object.entries(fields);
  return {
    read(reader) {
      const value: Record<string, unknown> = {};
      for (const [name, type] of entries) value[name] = type.read(reader);
      reader.skipTaggedFields();
      return value as Shape<Of>;
    },
    write(writer, value) {
      for (const [name, type] of entries) type.write(writer, (value as Record<string, unknown>)[name]);
      writer.noTaggedFields();
    },
  };
}

export function list<Of extends Fields>(fields: Of): Type<Shape<Of>[]> {
  return array(struct(fields));
}

/** A field of versions `first` to `last` only. In the others it reads as `absent`. */
export function between<Value>(first: number, last: number, type: Type<Value>, absent: NoInfer<Value>): Type<Value> {
  return {
    read: (reader) => (reader.version >= first && reader.version <= last ? type.read(reader) : absent),
    write(writer, value) {
      if (writer.version >= first && writer.version <= last) type.write(writer, value);
    },
  };
}

export function since<Value>(first: number, type: Type<Value>, absent: NoInfer<Value>): Type<Value> {
  return between(first, Infinity, type, absent);
}

/** A field that this broker has no use for: it is skipped in a request, and is always `value` in a response. */
export function unused<Value>(type: Type<Value>, value: NoInfer<Value>, first = 0, last = Infinity): Type<undefined> {
  const versioned = between(first, last, type, value);
  return {
    read: (reader) => void versioned.read(reader),
    write: (writer) => versioned.write(writer, value),
  };
}
