/**
 * The value format, used for shuffles and for everything in a checkpoint. A value is a tag byte and its payload; a
 * byte from 0x80 up is the integer in its low seven bits. Lengths and counts are unsigned varints.
 *
 * It covers what structured clone covers. V8's own format would not do for stored data: an older Node cannot read
 * what a newer Electron wrote, and the two share a data folder. Tags and kinds may be added but never renumbered.
 */
export const Tag = {
  Undefined: 0,
  Null: 1,
  False: 2,
  True: 3,
  /** Zigzag varint. */
  Int32: 4,
  /** Eight bytes, little-endian. */
  Float64: 5,
  Utf8: 6,
  /** For text with a lone surrogate, which UTF-8 cannot hold. */
  Utf16: 7,
  BigInt: 8,
  Array: 9,
  Object: 10,
  Map: 11,
  Set: 12,
  Date: 13,
  RegExp: 14,
  /** An index into `BINARY_KINDS`, a length, and the bytes. */
  Binary: 15,
  Error: 16,
  /** Precedes a value that contains itself. Its containers are numbered in the order they begin. */
  Graph: 17,
  /** The number of a container that began earlier in the same graph. */
  Reference: 18,
  /** Its digits, as text. */
  LongInteger: 19,
  SmallInt: 0x80,
} as const;

export const BINARY_KINDS = [
  'Buffer',
  'ArrayBuffer',
  'DataView',
  'Uint8Array',
  'Uint8ClampedArray',
  'Int8Array',
  'Uint16Array',
  'Int16Array',
  'Uint32Array',
  'Int32Array',
  'Float32Array',
  'Float64Array',
  'BigUint64Array',
  'BigInt64Array',
  'Float16Array',
];

/** The built-in class of a value: `Object` for a plain object, and for an instance of a user's class. */
export function kindOf(value: unknown): string {
  return Buffer.isBuffer(value) ? 'Buffer' : Object.prototype.toString.call(value).slice(8, -1);
}

export function bytesOf(value: ArrayBuffer | ArrayBufferView): Uint8Array {
  return ArrayBuffer.isView(value)
    ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
    : new Uint8Array(value);
}

/** Sets an own property, also when it is called `__proto__`. */
export function setField(object: Record<string, unknown>, name: string, value: unknown): void {
  if (name !== '__proto__') object[name] = value;
  else Object.defineProperty(object, name, { value, enumerable: true, writable: true, configurable: true });
}
