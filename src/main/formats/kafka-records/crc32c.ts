const POLYNOMIAL = 0x82f63b78;

/** Sixteen tables of 256 entries: table `n` gives a byte's effect on the sum once `n` more bytes have followed it. */
const table = new Int32Array(16 * 256);
for (let byte = 0; byte < 256; byte++) {
  let sum = byte;
  for (let bit = 0; bit < 8; bit++) sum = sum & 1 ? (sum >>> 1) ^ POLYNOMIAL : sum >>> 1;
  table[byte] = sum;
}
for (let at = 256; at < table.length; at++) table[at] = (table[at - 256]! >>> 8) ^ table[table[at - 256]! & 255]!;

function fold(word: number, base: number): number {
  return (
    table[base + 768 + (word & 255)]! ^
    table[base + 512 + ((word >>> 8) & 255)]! ^
    table[base + 256 + ((word >>> 16) & 255)]! ^
    table[base + (word >>> 24)]!
  );
}

/** The Castagnoli checksum, unsigned. Node's own `crc32` uses another polynomial. */
export function crc32c(bytes: Uint8Array, start = 0, end = bytes.length): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let sum = -1;
  let at = start;
  for (; at + 16 <= end; at += 16) {
    sum =
      fold(view.getInt32(at, true) ^ sum, 3072) ^
      fold(view.getInt32(at + 4, true), 2048) ^
      fold(view.getInt32(at + 8, true), 1024) ^
      fold(view.getInt32(at + 12, true), 0);
  }
  for (; at < end; at++) sum = (sum >>> 8) ^ table[(sum ^ bytes[at]!) & 255]!;
  return ~sum >>> 0;
}

/** The product of two polynomials modulo the checksum's, each with its lowest power in the highest bit. */
function product(left: number, right: number): number {
  let result = 0;
  for (let rest = left, term = right; rest !== 0; rest <<= 1) {
    if (rest < 0) result ^= term;
    term = term & 1 ? (term >>> 1) ^ POLYNOMIAL : term >>> 1;
  }
  return result;
}

/** A change to the checksum of some bytes, as it shows in the checksum of those bytes and `more` after them. */
export function carriedOver(change: number, more: number): number {
  let result = change | 0;
  // Each byte that follows multiplies it by x to the eighth.
  for (let rest = more, factor = 0x00800000; rest > 0; rest >>>= 1, factor = product(factor, factor)) {
    if (rest & 1) result = product(result, factor);
  }
  return result;
}
