import { BadRequestError } from './errors.ts';

/** The limit for all the arrays of one request together, so that a small frame cannot cost much memory or work. */
const MAX_ELEMENTS = 50_000;

/** A position in a request. Every read is checked against the request's end. */
export class Reader {
  readonly bytes: Buffer;
  version = 0;
  /** Whether lengths are varints and structures end in tagged fields. */
  flexible = false;

  #at = 0;
  #elements = 0;

  constructor(bytes: Buffer) {
    this.bytes = bytes;
  }

  /** Passes over `length` bytes and returns where they start. */
  take(length: number): number {
    const start = this.#at;
    if (length > this.bytes.length - start) throw new BadRequestError('the request ends in the middle of a field');
    this.#at += length;
    return start;
  }

  /** The length of a string, array or run of bytes. Null has a negative one. */
  length(width: 2 | 4): number {
    return this.flexible ? this.#varint() - 1 : this.bytes.readIntBE(this.take(width), width);
  }

  countElements(count: number): void {
    this.#elements += count;
    if (this.#elements > MAX_ELEMENTS) throw new BadRequestError(`the request lists over ${MAX_ELEMENTS} items`);
  }

  skipTaggedFields(): void {
    if (!this.flexible) return;
    const count = this.#varint();
    this.countElements(count);
    for (let field = 0; field < count; field++) {
      this.#varint();
      this.take(this.#varint());
    }
  }

  #varint(): number {
    let value = 0;
    for (let place = 0; place < 5; place++) {
      const byte = this.bytes[this.take(1)]!;
      value += (byte & 0x7f) * 128 ** place;
      if (byte < 0x80) return value;
    }
    throw new BadRequestError('a length in the request is longer than five bytes');
  }
}
