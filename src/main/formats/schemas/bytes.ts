import { isUtf8 } from 'node:buffer';
import { WeirError } from '../../shared/errors.ts';
import { integerOf, type LongInteger } from '../../shared/json/long-integer.ts';
import { messages } from '../../shared/messages/catalogs/schemas.ts';
import { utf8Text } from '../values/short-text.ts';

/** For one message. A value of one byte, or of none, takes many more once it is an object. */
export const MAX_VALUES = 1_000_000;
export const MAX_DEPTH = 100;

/** Counts the values and levels of one message, so that a bad one cannot use up the memory or the stack. */
class Limits {
  #values = 0;
  #depth = 0;

  count(values: number): void {
    this.#values += values;
    if (this.#values > MAX_VALUES) throw new WeirError(messages.tooManyValues({ most: MAX_VALUES }));
  }

  enter(): void {
    if (++this.#depth > MAX_DEPTH) throw new WeirError(messages.tooDeep({ most: MAX_DEPTH }));
  }

  leave(): void {
    this.#depth--;
  }
}

/** Reads the numbers, texts and bytes that Avro and Protobuf are made of. It never reads past `end`. */
export class ByteReader extends Limits {
  readonly bytes: Buffer;
  at: number;
  end: number;

  constructor(bytes: Buffer, at = 0) {
    super();
    this.bytes = bytes;
    this.at = at;
    this.end = bytes.length;
  }

  /** Steps over `length` bytes, and gives where they start. */
  take(length: number | bigint): number {
    if (length < 0 || length > this.end - this.at) throw new WeirError(messages.cutOff({ count: this.end }));
    this.at += length as number;
    return this.at - (length as number);
  }

  /** An unsigned varint. It is a BigInt when it takes more than seven bytes. */
  varint(): number | bigint {
    let value = 0;
    for (let scale = 1; scale < 2 ** 49; scale *= 128) {
      const byte = this.bytes[this.take(1)]!;
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
    let long = BigInt(value);
    for (let shift = 49n; shift < 70n; shift += 7n) {
      const byte = this.bytes[this.take(1)]!;
      long |= BigInt(byte & 127) << shift;
      if (byte < 128 && long < 2n ** 64n) return long;
    }
    throw new WeirError(messages.numberTooLong);
  }

  zigzag(): number | LongInteger {
    const value = this.varint();
    if (typeof value === 'bigint') return integerOf((value >> 1n) ^ -(value & 1n));
    return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
  }

  /** The shortest number that is the same float, so that 19.99 does not come out as 19.989999771118164. */
  float(): number {
    const value = this.bytes.readFloatLE(this.take(4));
    for (let digits = 6; digits <= 9 && !Number.isInteger(value); digits++) {
      const short = Number(value.toPrecision(digits));
      if (Math.fround(short) === value) return short;
    }
    return value;
  }

  double(): number {
    return this.bytes.readDoubleLE(this.take(8));
  }

  /** A copy, since a view would keep the whole block in memory. */
  copy(length: number): Buffer {
    return Buffer.from(this.bytes.subarray(this.take(length), this.at));
  }

  text(length: number): string {
    const from = this.take(length);
    const text = utf8Text(this.bytes, from, this.at);
    if (text.includes('\ufffd') && !isUtf8(this.bytes.subarray(from, this.at))) throw new WeirError(messages.badText);
    return text;
  }
}

export class ByteWriter {
  #bytes = Buffer.allocUnsafe(128);
  /** Setting it back takes back what was written. */
  length = 0;

  varint(value: number | bigint): void {
    let rest = value;
    for (; typeof rest === 'bigint' && rest > Number.MAX_SAFE_INTEGER; rest >>= 7n)
      this.#byte(Number(rest & 127n) | 128);
    for (rest = Number(rest); rest > 127; rest = Math.floor(rest / 128)) this.#byte((rest % 128) | 128);
    this.#byte(rest);
  }

  zigzag(value: number | bigint): void {
    if (typeof value === 'number' && Math.abs(value) < 2 ** 52) this.varint(value < 0 ? -2 * value - 1 : 2 * value);
    else this.varint((BigInt(value) << 1n) ^ (BigInt(value) >> 63n));
  }

  float(value: number): void {
    this.length = this.#room(4).writeFloatLE(value, this.length);
  }

  double(value: number): void {
    this.length = this.#room(8).writeDoubleLE(value, this.length);
  }

  fixed(value: number | bigint, bits: 32 | 64): void {
    const unsigned = BigInt.asUintN(bits, BigInt(value));
    if (bits === 32) this.length = this.#room(4).writeUInt32LE(Number(unsigned), this.length);
    else this.length = this.#room(8).writeBigUInt64LE(unsigned, this.length);
  }

  raw(bytes: Uint8Array): void {
    this.#room(bytes.length).set(bytes, this.length);
    this.length += bytes.length;
  }

  finish(): Buffer {
    return this.#bytes.subarray(0, this.length);
  }

  #byte(byte: number): void {
    this.#room(1)[this.length++] = byte;
  }

  #room(length: number): Buffer {
    if (this.length + length > this.#bytes.length) {
      this.#bytes = Buffer.concat([this.finish()], 2 * (this.length + length));
    }
    return this.#bytes;
  }
}
