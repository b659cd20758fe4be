const [LF, CR] = [10, 13];
const MAX_HELD_BYTES = 1024 * 1024;

/**
 * Yields the same bytes in chunks that end at a line ending, so that a client that connects or leaves between two
 * chunks never sees half a line. Only a very long line is passed on in parts.
 */
export async function* wholeLines(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Buffer> {
  let held = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const bytes = Buffer.concat([held, chunk]);
    // A CR at the very end may be half of a CRLF.
    const lastEnd = Math.max(bytes.lastIndexOf(LF), bytes.subarray(0, -1).lastIndexOf(CR));
    const length = bytes.length - lastEnd > MAX_HELD_BYTES ? bytes.length : lastEnd + 1;
    held = bytes.subarray(length);
    if (length > 0) yield bytes.subarray(0, length);
  }
  if (held.length > 0) yield held;
}
