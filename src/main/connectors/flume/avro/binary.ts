import { WeirError } from '../../../shared/errors.ts';

/** In all the arrays and maps of one message. An item of two bytes takes a hundred once it is an object. */
const MOST_ITEMS = 1_000_000;

/** Bytes that break Avro's rules or Weir's limits. Nothing more of their connection can be trusted. */
export class AvroError extends WeirError {
  override name = 'AvroError';
}

export function malformed(fault: string): never {
  throw new AvroError(`what it sent is not plain or deflated Avro RPC: ${fault}.`);
}

/** Reads Avro's binary encoding. It throws nothing but `AvroError`, and sets no memory aside on a length's word. */
export class AvroReader {
  private readonly buffer: Buffer;
  private at = 0;
  private items = 0;

  constructor(buffer: Buffer) {
    this.buffer = buffer;
  }

  /** No count or length in a message needs more than the 49 bits that this takes. */
  long(): number {
    let value = 0;
    for (let scale = 1; scale < 2 ** 49; scale *= 128) {
      const byte = this.buffer[this.at++] ?? malformed('a message ends too soon');
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
    }
    return malformed('a number is too long');
  }

  fixed(size: number): Buffer {
    if (size < 0 || size > this.buffer.length - this.at) malformed('a length reaches outside its message');
    this.at += size;
    return this.buffer.subarray(this.at - size, this.at);
  }

  bytes(): Buffer {
    return this.fixed(this.long());
  }

  string(): string {
    return this.bytes().toString();
  }

  boolean(): boolean {
    return [false, true][this.fixed(1)[0]!] ?? malformed('a boolean is neither 0 nor 1');
  }

  /** An enum's symbol, or the branch of a union. */
  oneOf<Choice>(choices: readonly Choice[]): Choice {
    return choices[this.long()] ?? malformed('a choice is out of range');
  }

  /** A union of null and one other type. */
  optional<Value>(read: () => Value): Value | undefined {
    return this.oneOf([false, true]) ? read() : undefined;
  }

  array<Item>(read: () => Item): Item[] {
    const items: Item[] = [];
    for (let count = this.long(); count !== 0; count = this.long()) {
      // A negative count is followed by the block's size in bytes.
      if (count < 0) this.long();
      this.items += Math.abs(count);
      if (this.items > MOST_ITEMS) {
        throw new AvroError(`a message has over ${MOST_ITEMS} events and headers. Lower the batch size.`);
      }
      for (let left = Math.abs(count); left > 0; left--) items.push(read());
    }
    return items;
  }

  map<Value>(read: () => Value): Record<string, Value> {
    return Object.fromEntries(this.array(() => [this.string(), read()]));
  }

  end(): void {
    if (this.at < this.buffer.length) malformed('a message goes on after its end');
  }
}

function long(value: number): Buffer {
  const bytes: number[] = [];
  let rest = value < 0 ? -2 * value - 1 : 2 * value;
  for (; rest >= 0x80; rest = Math.floor(rest / 128)) bytes.push((rest % 128) | 0x80);
  return Buffer.from([...bytes, rest]);
}

function bytes(value: string | Uint8Array): Buffer {
  const content = Buffer.from(value);
  return Buffer.concat([long(content.length), content]);
}

function array(items: Buffer[]): Buffer {
  return Buffer.concat(items.length > 0 ? [long(items.length), ...items, long(0)] : [long(0)]);
}

/** Writes Avro's binary encoding. A string is written as bytes are, and a record is its fields in a row. */
export const avro = {
  long,
  bytes,
  array,
  record: (...fields: Buffer[]): Buffer => Buffer.concat(fields),
  boolean: (value: boolean): Buffer => Buffer.of(value ? 1 : 0),
  optional: (value?: Buffer): Buffer => (value ? Buffer.concat([long(1), value]) : long(0)),
  map: (entries: Record<string, string>): Buffer =>
    array(Object.entries(entries).map(([key, value]) => Buffer.concat([bytes(key), bytes(value)]))),
};
