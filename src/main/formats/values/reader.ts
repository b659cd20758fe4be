import { WeirError } from '../../shared/errors.ts';
import { LongInteger } from '../../shared/json/long-integer.ts';
import { messages } from '../../shared/messages/catalogs/values.ts';
import { utf8Text } from './short-text.ts';
import { BINARY_KINDS, setField, Tag } from './tags.ts';

/** Reads what a `ValueWriter` wrote. Nothing that it returns shares memory with its input. */
export class ValueReader {
  private readonly bytes: Buffer;
  private at = 0;
  private numbered: object[] | undefined;

  constructor(bytes: Uint8Array) {
    this.bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }

  get done(): boolean {
    return this.at >= this.bytes.length;
  }

  uint(): number {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      const byte = this.bytes[this.take(1)]!;
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value >>> 0;
    }
  }

  /** Skips the next length-prefixed section, and returns a reader for its content. */
  section(): ValueReader {
    const start = this.take(this.bytes.readUInt32LE(this.take(4)));
    return new ValueReader(this.bytes.subarray(start, this.at));
  }

  value(): unknown {
    const tag = this.bytes[this.take(1)]!;
    if (tag >= Tag.SmallInt) return tag & 0x7f;
    switch (tag) {
      case Tag.Utf8:
        return utf8Text(this.bytes, this.take(this.uint()), this.at);
      case Tag.Utf16:
        return this.bytes.toString('utf16le', this.take(this.uint()), this.at);
      case Tag.Int32: {
        const zigzag = this.uint();
        return (zigzag >>> 1) ^ -(zigzag & 1);
      }
      case Tag.Float64:
        return this.bytes.readDoubleLE(this.take(8));
      case Tag.Undefined:
        return undefined;
      case Tag.Null:
        return null;
      case Tag.False:
      case Tag.True:
        return tag === Tag.True;
      case Tag.Array: {
        const array = this.begin<unknown[]>([]);
        for (let left = this.uint(); left > 0; left--) array.push(this.value());
        return array;
      }
      case Tag.Object: {
        const object = this.begin<Record<string, unknown>>({});
        for (let left = this.uint(); left > 0; left--) setField(object, this.value() as string, this.value());
        return object;
      }
      default:
        return this.rare(tag);
    }
  }

  private rare(tag: number): unknown {
    switch (tag) {
      case Tag.Map: {
        const map = this.begin(new Map());
        for (let left = this.uint(); left > 0; left--) map.set(this.value(), this.value());
        return map;
      }
      case Tag.Set: {
        const set = this.begin(new Set());
        for (let left = this.uint(); left > 0; left--) set.add(this.value());
        return set;
      }
      case Tag.BigInt:
        return BigInt(this.value() as string);
      case Tag.LongInteger:
        return LongInteger.of(this.value() as string);
      case Tag.Date:
        return new Date(this.value() as number);
      case Tag.RegExp:
        return new RegExp(this.value() as string, this.value() as string);
      case Tag.Error: {
        const name = this.value();
        return Object.defineProperty(new Error(this.value() as string), 'name', { value: name, writable: true });
      }
      case Tag.Binary:
        return this.binary();
      case Tag.Graph: {
        this.numbered = [];
        const value = this.value();
        this.numbered = undefined;
        return value;
      }
      case Tag.Reference:
        return this.numbered?.[this.uint()] ?? damaged();
      default:
        return damaged();
    }
  }

  private binary(): unknown {
    const kind = BINARY_KINDS[this.uint()] ?? damaged();
    const { buffer } = new Uint8Array(this.bytes.subarray(this.take(this.uint()), this.at));
    if (kind === 'ArrayBuffer') return buffer;
    if (kind === 'Buffer') return Buffer.from(buffer);
    return Reflect.construct(Reflect.get(globalThis, kind), [buffer]);
  }

  private begin<Container extends object>(container: Container): Container {
    this.numbered?.push(container);
    return container;
  }

  /** Moves past `size` bytes and gives where they start. */
  private take(size: number): number {
    const start = this.at;
    this.at += size;
    return this.at > this.bytes.length ? damaged() : start;
  }
}

function damaged(): never {
  throw new WeirError(messages.storedDataDamaged);
}

export function decodeValue(bytes: Uint8Array): unknown {
  return new ValueReader(bytes).value();
}

/** All the values that one writer wrote. */
export function decodeValues(bytes: Uint8Array): unknown[] {
  const values: unknown[] = [];
  for (const reader = new ValueReader(bytes); !reader.done; ) values.push(reader.value());
  return values;
}
