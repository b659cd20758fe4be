const SEED = 0x9747b28c;
const MIX = 0x5bd1e995;

function murmur2(bytes: Uint8Array, length: number): number {
  let hash = SEED ^ length;
  let at = 0;
  for (; at + 4 <= length; at += 4) {
    const word = Math.imul(bytes[at]! | (bytes[at + 1]! << 8) | (bytes[at + 2]! << 16) | (bytes[at + 3]! << 24), MIX);
    hash = Math.imul(hash, MIX) ^ Math.imul(word ^ (word >>> 24), MIX);
  }
  if (at < length) {
    for (let shift = 0; at < length; at++, shift += 8) hash ^= bytes[at]! << shift;
    hash = Math.imul(hash, MIX);
  }
  hash = Math.imul(hash ^ (hash >>> 13), MIX);
  return hash ^ (hash >>> 15);
}

const scratch = Buffer.allocUnsafeSlow(3 * 1024);

/** The partition that Kafka's Java client picks for this key. */
export function partitionForKey(key: string | Uint8Array, partitions: number): number {
  let hash: number;
  if (typeof key !== 'string') hash = murmur2(key, key.length);
  else if (key.length * 3 <= scratch.length) hash = murmur2(scratch, scratch.write(key));
  else return partitionForKey(Buffer.from(key), partitions);
  return (hash & 0x7fffffff) % partitions;
}
