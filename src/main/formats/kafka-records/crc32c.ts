import { createRequire } from 'node:module';

const POLYNOMIAL = 0x82f63b78;
/** A call into native code costs about as much as summing this many bytes in JavaScript. */
const MIN_NATIVE_BYTES = 128;

const table = Int32Array.from({ length: 256 }, (_, byte) => {
  let sum = byte;
  for (let bit = 0; bit < 8; bit++) sum = sum & 1 ? (sum >>> 1) ^ POLYNOMIAL : sum >>> 1;
  return sum;
});

function byteByByte(bytes: Uint8Array, start = 0, end = bytes.length): number {
  let sum = -1;
  for (let at = start; at < end; at++) sum = (sum >>> 8) ^ table[(sum ^ bytes[at]!) & 255]!;
  return ~sum >>> 0;
}

function loadNative(): (bytes: Uint8Array) => number {
  try {
    return createRequire(import.meta.url)('@node-rs/crc32').crc32c;
  } catch {
    // Spark's executors are sent the submitting machine's binary, which may be for another system or processor.
    return byteByByte;
  }
}

let native: ((bytes: Uint8Array) => number) | undefined;

/** The Castagnoli checksum, unsigned. Node's own `crc32` uses another polynomial. */
export function crc32c(bytes: Uint8Array, start = 0, end = bytes.length): number {
  if (end - start < MIN_NATIVE_BYTES) return byteByByte(bytes, start, end);
  native ??= loadNative();
  return native(bytes.subarray(start, end));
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

/** Given the XOR `change` to the checksum of a prefix, returns the change to the checksum once `more` bytes follow it. */
export function extendCrcChange(change: number, more: number): number {
  let result = change | 0;
  // Each byte that follows multiplies it by x to the eighth.
  for (let rest = more, factor = 0x00800000; rest > 0; rest >>>= 1, factor = product(factor, factor)) {
    if (rest & 1) result = product(result, factor);
  }
  return result;
}
