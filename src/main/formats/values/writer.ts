import { WeirError } from '../../shared/errors.ts';
import { LongInteger } from '../../shared/json/long-integer.ts';
import { messages } from '../../shared/messages/catalogs/values.ts';
import { BINARY_KINDS, bytesOf, kindOf, Tag } from './tags.ts';

/** Past this depth a value is taken to contain itself, and is written again with its containers numbered. */
const TREE_DEPTH = 64;
// Not a message: it names a symbol that never leaves this file.
const TOO_DEEP = Symbol('too deep');
const SHORT_TEXT = 48;
const LONE_SURROGATE = /\p{Surrogate}/u;

/** Writes values, in the format of `tags.ts`, into one growing buffer. */
export class ValueWriter {
  private bytes = Buffer.allocUnsafeSlow(256);
  private at = 0;
  private numbered: Map<object, number> | undefined;

  get length(): number {
    return this.at;
  }

  /** A copy that owns its whole buffer, so that it can be moved to another thread. */
  finish(): Uint8Array<ArrayBuffer> {
    return new Uint8Array(this.bytes.subarray(0, this.at));
  }

  truncate(length: number): void {
    this.at = length;
  }

  uint(value: number): void {
    this.reserve(5);
    let rest = value;
    for (; rest > 0x7f; rest >>>= 7) this.bytes[this.at++] = (rest & 0x7f) | 0x80;
    this.bytes[this.at++] = rest;
  }

  /** Writes a four-byte length and then whatever `fill` writes, so that a reader can skip the section. */
  section(fill: () => void): void {
    this.reserve(4);
    const start = this.at;
    this.at += 4;
    fill();
    this.bytes.writeUInt32LE(this.at - start - 4, start);
  }

  value(value: unknown): void {
    const start = this.at;
    try {
      this.write(value, 0);
    } catch (error) {
      this.at = start;
      if (error !== TOO_DEEP) throw error;
      this.graph(value);
    }
  }

  private graph(value: unknown): void {
    this.numbered = new Map();
    try {
      this.tag(Tag.Graph);
      this.write(value, 0);
    } finally {
      this.numbered = undefined;
    }
  }

  private reserve(size: number): void {
    if (this.at + size <= this.bytes.length) return;
    const grown = Buffer.allocUnsafeSlow(Math.max(this.bytes.length * 2, this.at + size));
    this.bytes.copy(grown, 0, 0, this.at);
    this.bytes = grown;
  }

  private tag(tag: number): void {
    this.reserve(1);
    this.bytes[this.at++] = tag;
  }

  private counted(tag: number, count: number): void {
    this.tag(tag);
    this.uint(count);
  }

  private write(value: unknown, depth: number): void {
    if (typeof value === 'string') this.text(value);
    else if (typeof value === 'number') this.number(value);
    else if (value === null) this.tag(Tag.Null);
    else if (typeof value === 'object') this.object(value, depth + 1);
    else if (value === undefined) this.tag(Tag.Undefined);
    else if (typeof value === 'boolean') this.tag(value ? Tag.True : Tag.False);
    else if (typeof value === 'bigint') this.fields(Tag.BigInt, value.toString());
    else throw unstorable(typeof value);
  }

  private fields(tag: number, ...fields: unknown[]): void {
    this.tag(tag);
    for (const field of fields) this.write(field, 0);
  }

  private number(value: number): void {
    if ((value | 0) !== value || Object.is(value, -0)) {
      this.tag(Tag.Float64);
      this.reserve(8);
      this.at = this.bytes.writeDoubleLE(value, this.at);
    } else if (value >= 0 && value < 0x80) this.tag(Tag.SmallInt | value);
    else this.counted(Tag.Int32, ((value << 1) ^ (value >> 31)) >>> 0);
  }

  private text(text: string): void {
    if (text.length < SHORT_TEXT && this.shortAscii(text)) return;
    const utf8Size = Buffer.byteLength(text);
    const wide = utf8Size !== text.length && LONE_SURROGATE.test(text);
    const size = wide ? text.length * 2 : utf8Size;
    this.counted(wide ? Tag.Utf16 : Tag.Utf8, size);
    this.reserve(size);
    this.at += this.bytes.write(text, this.at, size, wide ? 'utf16le' : 'utf8');
  }

  /** Most keys are short words, for which a loop is several times faster than a call into Node. */
  private shortAscii(text: string): boolean {
    this.reserve(text.length + 2);
    const { bytes, at } = this;
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code > 0x7f) return false;
      bytes[at + 2 + index] = code;
    }
    bytes[at] = Tag.Utf8;
    bytes[at + 1] = text.length;
    this.at += text.length + 2;
    return true;
  }

  private object(value: object, depth: number): void {
    const kind = Array.isArray(value) ? 'Array' : kindOf(value);
    if (kind !== 'Array' && kind !== 'Object' && kind !== 'Map' && kind !== 'Set') {
      this.leaf(value, kind);
      return;
    }
    if (this.numbered) {
      const number = this.numbered.get(value);
      if (number !== undefined) {
        this.counted(Tag.Reference, number);
        return;
      }
      this.numbered.set(value, this.numbered.size);
    } else if (depth > TREE_DEPTH) throw TOO_DEEP;

    if (Array.isArray(value)) {
      this.counted(Tag.Array, value.length);
      for (let index = 0; index < value.length; index++) this.write(value[index], depth);
    } else if (value instanceof Set) {
      this.counted(Tag.Set, value.size);
      for (const item of value) this.write(item, depth);
    } else {
      const entries = value instanceof Map ? [...value] : Object.entries(value);
      this.counted(value instanceof Map ? Tag.Map : Tag.Object, entries.length);
      for (const [name, item] of entries) {
        this.write(name, depth);
        this.write(item, depth);
      }
    }
  }

  private leaf(value: object, kind: string): void {
    if (value instanceof Date) this.fields(Tag.Date, value.getTime());
    else if (value instanceof LongInteger) this.fields(Tag.LongInteger, String(value));
    else if (value instanceof RegExp) this.fields(Tag.RegExp, value.source, value.flags);
    else if (value instanceof Error) this.fields(Tag.Error, String(value.name), String(value.message));
    else if (['Number', 'String', 'Boolean', 'BigInt'].includes(kind)) this.write(value.valueOf(), 0);
    else if (BINARY_KINDS.includes(kind)) {
      const bytes = bytesOf(value as ArrayBufferView);
      this.counted(Tag.Binary, BINARY_KINDS.indexOf(kind));
      this.uint(bytes.length);
      this.reserve(bytes.length);
      this.bytes.set(bytes, this.at);
      this.at += bytes.length;
    } else throw unstorable(kind);
  }
}

function unstorable(kind: string): WeirError {
  return new WeirError(messages.unstorable({ kind }));
}

export function encodeValue(value: unknown): Uint8Array<ArrayBuffer> {
  const writer = new ValueWriter();
  writer.value(value);
  return writer.finish();
}
