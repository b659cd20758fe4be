import avsc, { type Schema, type Type } from 'avsc';
import { WeirError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/flume.ts';
import type { Localizable } from '../../../shared/messages/message.ts';

// avsc trusts the counts and lengths that it reads: a few bytes can make it allocate a huge array, loop a billion times
// or corrupt its shared buffer pool. It also drops a map's "__proto__" key. So arrays, maps and bytes are read here,
// through avsc's private `_read`, which is why its version is pinned.

/** For all the arrays and maps in one value. An item of two bytes takes a hundred once it is an object. */
const MAX_ITEMS = 1_000_000;
let itemsLeft = 0;

/** The peer's bytes break Avro's rules or Weir's limits. The rest of its connection cannot be trusted. */
export class AvroError extends WeirError {
  override name = 'AvroError';
}

export function malformed(fault: Localizable): never {
  throw new AvroError(messages.malformed({ fault }));
}

/** avsc's cursor in a buffer. Reading past the end moves `pos` past it, and does not throw. */
interface Tap {
  buf: Buffer;
  pos: number;
  readLong(): number;
  readString(): string;
}

type Readable = Type & { _read(tap: Tap): unknown };

function readCount(tap: Tap): number {
  const count = tap.readLong();
  if (!Number.isSafeInteger(count)) malformed(messages.numberTooLong);
  return tap.pos <= tap.buf.length ? count : malformed(messages.truncated);
}

function readItems<Item>(tap: Tap, read: () => Item): Item[] {
  const items: Item[] = [];
  for (let count = readCount(tap); count !== 0; count = readCount(tap)) {
    // A negative count is followed by the block's size in bytes.
    if (count < 0) readCount(tap);
    itemsLeft -= Math.abs(count);
    if (itemsLeft < 0) throw new AvroError(messages.tooManyItems({ count: MAX_ITEMS }));
    for (let left = Math.abs(count); left > 0 && tap.pos <= tap.buf.length; left--) items.push(read());
  }
  return items;
}

class CheckedArray extends avsc.types.ArrayType {
  _read(tap: Tap): unknown[] {
    return readItems(tap, () => (this.itemsType as Readable)._read(tap));
  }
}

class CheckedMap extends avsc.types.MapType {
  _read(tap: Tap): object {
    return Object.fromEntries(readItems(tap, () => [tap.readString(), this.valuesType._read(tap)]));
  }
}

class CheckedBytes extends avsc.types.BytesType {
  _read(tap: Tap): Buffer {
    const size = readCount(tap);
    if (size < 0 || size > tap.buf.length - tap.pos) malformed(messages.lengthOutOfRange);
    tap.pos += size;
    return tap.buf.subarray(tap.pos - size, tap.pos);
  }
}

/** Every type that reads a peer's bytes must be made with this hook. */
export function typeHook(schema: Schema, options: unknown): Type | undefined {
  const { type } = schema as { type?: unknown };
  if (type === 'array') return new CheckedArray(schema, options);
  if (type === 'map') return new CheckedMap(schema, options);
  return schema === 'bytes' ? new CheckedBytes() : undefined;
}

/** Reads the values of one message in turn. It throws only `AvroError`. */
export class AvroReader {
  private readonly message: Buffer;
  private offset = 0;

  constructor(message: Buffer) {
    this.message = message;
  }

  read<Value>(type: Type): Value {
    itemsLeft = MAX_ITEMS;
    try {
      const { value, offset } = type.decode(this.message, this.offset);
      this.offset = offset;
      return offset < 0 ? malformed(messages.truncated) : value;
    } catch (error) {
      // avsc itself throws only for the index of an enum or a union.
      throw error instanceof AvroError ? error : malformed(messages.choiceOutOfRange);
    }
  }

  end(): void {
    if (this.offset < this.message.length) malformed(messages.trailingBytes);
  }
}
