import { BadRequestError } from './errors.ts';

const MAX_RESPONSE_BYTES = 128 * 1024 * 1024;
const CHUNK_BYTES = 512;
const COPY_UP_TO_BYTES = 4096;

/** Builds one response frame as a list of buffers, so that fetched records reach the socket without a copy. */
export class Writer {
  readonly version: number;
  readonly flexible: boolean;
  /** The chunk being filled. `reserve` may replace it, so call that first. */
  bytes: Buffer = Buffer.allocUnsafe(CHUNK_BYTES);

  readonly #chunks: Buffer[] = [];
  #at = 4;
  #size = 0;

  constructor(version: number, flexible: boolean) {
    this.version = version;
    this.flexible = flexible;
  }

  /** Makes room for `length` bytes and returns where in `bytes` they go. */
  reserve(length: number): number {
    if (this.#at + length > this.bytes.length) {
      this.#cut();
      this.bytes = Buffer.allocUnsafe(Math.max(length, CHUNK_BYTES, Math.min(this.#size, 64 * 1024)));
    }
    this.#at += length;
    return this.#at - length;
  }

  /** The length of a string, array or run of bytes; -1 for null. */
  length(length: number, width: 2 | 4): void {
    if (!this.flexible) {
      const at = this.reserve(width);
      this.bytes.writeIntBE(length, at, width);
      return;
    }
    let rest = length + 1;
    for (; rest >= 0x80; rest >>>= 7) this.#byte(rest | 0x80);
    this.#byte(rest);
  }

  append(content: Buffer): void {
    if (content.length > COPY_UP_TO_BYTES) {
      this.#cut();
      this.#push(content);
      return;
    }
    const at = this.reserve(content.length);
    this.bytes.set(content, at);
  }

  noTaggedFields(): void {
    if (this.flexible) this.#byte(0);
  }

  finish(): Buffer[] {
    this.#cut();
    this.#chunks[0]!.writeInt32BE(this.#size - 4);
    return this.#chunks;
  }

  #byte(value: number): void {
    const at = this.reserve(1);
    this.bytes[at] = value;
  }

  #cut(): void {
    if (this.#at > 0) this.#push(this.bytes.subarray(0, this.#at));
    this.bytes = this.bytes.subarray(this.#at);
    this.#at = 0;
  }

  #push(chunk: Buffer): void {
    this.#chunks.push(chunk);
    this.#size += chunk.length;
    if (this.#size > MAX_RESPONSE_BYTES) throw new BadRequestError('the answer to the request would be too large');
  }
}
