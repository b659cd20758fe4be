/** A parser that yields how many bytes it needs next, and is resumed with exactly that many. */
export type ByteParser<Result = never> = Generator<number, Result, Buffer>;

/**
 * Runs a parser over chunks of any size. It buffers only the bytes that have arrived, so a huge length in a peer's
 * header allocates nothing.
 */
export class ByteFeeder {
  private readonly parser: ByteParser;
  private chunks: Buffer[] = [];
  private held = 0;
  private needed: number;

  constructor(parser: ByteParser) {
    this.parser = parser;
    this.needed = parser.next().value;
  }

  /** Throws whatever the parser throws. After that, `push` must not be called again. */
  push(chunk: Buffer): void {
    this.chunks.push(chunk);
    this.held += chunk.length;
    if (this.held < this.needed) return;
    const bytes = this.chunks.length === 1 ? chunk : Buffer.concat(this.chunks);
    let at = 0;
    while (bytes.length - at >= this.needed) {
      const start = at;
      at += this.needed;
      this.needed = this.parser.next(bytes.subarray(start, at)).value;
    }
    this.held = bytes.length - at;
    this.chunks = this.held > 0 ? [bytes.subarray(at)] : [];
  }
}
