import { BadRequestError } from './errors.ts';

/** Kafka's own `socket.request.max.bytes`. */
export const MAX_FRAME_BYTES = 100 * 1024 * 1024;
const MIN_FRAME_BYTES = 10;

/** Cuts a stream into size-prefixed frames. It holds only bytes that have arrived, whatever size a frame claims. */
export class FrameQueue {
  /** Bytes received and not yet handed out. */
  buffered = 0;

  #chunks: Buffer[] = [];

  push(chunk: Buffer): void {
    this.#chunks.push(chunk);
    this.buffered += chunk.length;
  }

  /** The next whole frame, without its size. */
  next(): Buffer | undefined {
    if (this.buffered < 4) return undefined;
    if (this.#chunks[0]!.length < 4) this.#chunks = [Buffer.concat(this.#chunks)];
    const size = this.#chunks[0]!.readInt32BE(0);
    if (size < MIN_FRAME_BYTES || size > MAX_FRAME_BYTES) {
      throw new BadRequestError(
        `a request claims ${size} bytes, and the limit is ${MAX_FRAME_BYTES}. The client may be speaking TLS or HTTP`,
      );
    }
    return this.buffered < 4 + size ? undefined : this.#take(4 + size).subarray(4);
  }

  #take(length: number): Buffer {
    let count = 0;
    let covered = 0;
    while (covered < length) covered += this.#chunks[count++]!.length;
    const parts = this.#chunks.splice(0, count);
    const last = parts[count - 1]!;
    if (covered > length) this.#chunks.unshift(last.subarray(last.length - (covered - length)));
    this.buffered -= length;
    return count === 1 ? last.subarray(0, length) : Buffer.concat(parts, length);
  }
}
