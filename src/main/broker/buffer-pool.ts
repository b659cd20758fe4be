// V8 lets about 60 MiB of unused buffers pile up before it collects them, so the buffers of fetches are reused.

const MIN_POOLED_BYTES = 64 * 1024;
const MAX_SPARE_BYTES = 16 * 1024 * 1024;

const lent = new WeakSet<ArrayBufferLike>();
/** Oldest first. */
const spare: ArrayBufferLike[] = [];
let spareBytes = 0;

/** Takes a buffer from the pool. Its content is arbitrary, and returning it is optional. */
export function borrowBuffer(length: number): Buffer {
  if (length < MIN_POOLED_BYTES) return Buffer.allocUnsafe(length);
  const size = 2 ** Math.ceil(Math.log2(length));
  const index = spare.findLastIndex(({ byteLength }) => byteLength === size);
  const memory = index < 0 ? Buffer.allocUnsafeSlow(size).buffer : take(index);
  lent.add(memory);
  return Buffer.from(memory, 0, length);
}

/** Puts a buffer back, after which no view of its memory may be read. A buffer from elsewhere is ignored. */
export function returnBuffer({ buffer }: Buffer): void {
  if (!lent.delete(buffer)) return;
  spare.push(buffer);
  for (spareBytes += buffer.byteLength; spareBytes > MAX_SPARE_BYTES; ) take(0);
}

function take(index: number): ArrayBufferLike {
  const [memory] = spare.splice(index, 1);
  spareBytes -= memory!.byteLength;
  return memory!;
}
