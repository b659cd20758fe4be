const WORD = 2 ** 32;

/** Exact up to 2^53, which no offset, time or producer id reaches. */
export function readInt64(bytes: Buffer, at: number): number {
  return bytes.readInt32BE(at) * WORD + bytes.readUInt32BE(at + 4);
}

export function writeInt64(bytes: Buffer, value: number, at: number): void {
  // Java's Long.MAX_VALUE is read as 2^63, one past what fits.
  const high = Math.min(Math.floor(value / WORD), 0x7fffffff);
  bytes.writeInt32BE(high, at);
  bytes.writeUInt32BE(Math.min(value - high * WORD, WORD - 1), at + 4);
}
