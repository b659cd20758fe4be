import type { FileInfo, OpenFile } from './file-system.ts';

/** One request reads a small file whole, and tells a large one's format. */
export const FIRST_SPAN = 256 * 1024;
const LARGEST_SPAN = 8 * 1024 * 1024;
const SPANS_KEPT = 3;

interface Span {
  from: number;
  until: number;
  bytes: Promise<Buffer>;
}

/**
 * A file that is read by ranged requests. A request costs far more than its bytes, so each one reads ahead, and the
 * read-ahead doubles while reading is sequential. `head` is the start of the file, if that came with `info`.
 */
export function remoteFile(
  info: FileInfo,
  fetch: (position: number, length: number) => Promise<Buffer>,
  head?: Buffer,
): OpenFile {
  let spans: Span[] = head ? [{ from: 0, until: head.length, bytes: Promise.resolve(head) }] : [];

  function spanAt(position: number, wanted: number): Span {
    const known = spans.find(({ from, until }) => from <= position && position < until);
    if (known) return known;
    const before = spans.find(({ until }) => until === position);
    const ahead = Math.min(Math.max(FIRST_SPAN, before ? 2 * (before.until - before.from) : 0), LARGEST_SPAN);
    const until = Math.min(info.size, position + Math.max(wanted, ahead));
    const span = { from: position, until, bytes: fetch(position, until - position) };
    spans = [span, ...spans].slice(0, SPANS_KEPT);
    span.bytes.catch(() => {
      spans = spans.filter((other) => other !== span);
    });
    return span;
  }

  return {
    info,
    async read(position, length) {
      const end = Math.min(info.size, position + length);
      const pieces: Buffer[] = [];
      for (let at = position; at < end; ) {
        const { from, until, bytes } = spanAt(at, end - at);
        const got = await bytes;
        pieces.push(got.subarray(at - from, end - from));
        if (got.length < until - from) break;
        at = until;
      }
      return Buffer.concat(pieces);
    },
    async close() {
      spans = [];
    },
  };
}
