// V8 lets some 60 MiB of dead buffers pile up before it looks, so those that fetches read into are used again.

const SMALLEST = 64 * 1024;
const MOST_SPARE_BYTES = 16 * 1024 * 1024;

const lent = new WeakSet<ArrayBufferLike>();
/** Oldest first. */
const spare: ArrayBufferLike[] = [];
let spareBytes = 0;

/** Its content is arbitrary. It need not be given back. */
export function borrow(length: number): Buffer {
  if (length < SMALLEST) return Buffer.allocUnsafe(length);
  const size = 2 ** Math.ceil(Math.log2(length));
  const index = spare.findLastIndex(({ byteLength }) => byteLength === size);
  const memory = index < 0 ? Buffer.allocUnsafeSlow(size).buffer : take(index);
  lent.add(memory);
  return Buffer.from(memory, 0, length);
}

/** Nothing may read any view of its memory afterwards. A buffer that was not borrowed is left alone. */
export function giveBack({ buffer }: Buffer): void {
  if (!lent.delete(buffer)) return;
  spare.push(buffer);
  for (spareBytes += buffer.byteLength; spareBytes > MOST_SPARE_BYTES; ) take(0);
}

function take(index: number): ArrayBufferLike {
  const [memory] = spare.splice(index, 1);
  spareBytes -= memory!.byteLength;
  return memory!;
}
