/** Yields how many bytes it needs next, and is resumed with just those. */
export type ByteParser<Result = never> = Generator<number, Result, Buffer>;

/** Runs a parser over chunks of any size. It holds only what has come, whatever length the parser was promised. */
export class ByteFeeder {
  private readonly parser: ByteParser;
  private chunks: Buffer[] = [];
  private held = 0;
  private needed: number;

  constructor(parser: ByteParser) {
    this.parser = parser;
    this.needed = parser.next().value;
  }

  /** Throws what the parser throws, after which it must not be fed again. */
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
