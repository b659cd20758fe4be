import { InputError } from '../../shared/errors.ts';

export type UnicodeEncoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be';

const BYTE_ORDER_MARKS: [UnicodeEncoding, number[]][] = [
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

/** The encoding that a byte-order mark declares. */
export function unicodeMark(head: Uint8Array): { encoding: UnicodeEncoding; markLength: number } | undefined {
  const found = BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, index) => head[index] === byte));
  return found && { encoding: found[0], markLength: found[1].length };
}

/** Whether it takes more bytes than these to tell which byte-order mark there is, if any. */
export function mayBecomeMark(head: Uint8Array): boolean {
  return BYTE_ORDER_MARKS.some(([, mark]) => head.length < mark.length && head.every((byte, at) => mark[at] === byte));
}

/** The encoding that a file's first bytes declare by a byte-order mark, or betray as UTF-16 by their zero bytes. */
export function sniffUnicode(head: Uint8Array): { encoding: UnicodeEncoding; markLength: number } | undefined {
  const marked = unicodeMark(head);
  if (marked) return marked;
  const sample = head.subarray(0, 1024);
  let [even, odd] = [0, 0];
  sample.forEach((byte, index) => {
    if (byte === 0) index % 2 ? odd++ : even++;
  });
  if (Math.max(even, odd) * 8 < sample.length || Math.min(even, odd) * 4 >= Math.max(even, odd)) return undefined;
  return { encoding: odd > even ? 'utf-16le' : 'utf-16be', markLength: 0 };
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  let text = '';
  for (let at = 0; at < bytes.length; at += 4) text += String.fromCodePoint(view.getUint32(at, littleEndian));
  return text;
}

/** Decodes a whole Unicode file. A legacy code page is not guessed: the error names the first line that shows one. */
export function decodeText(bytes: Uint8Array): string {
  const { encoding, markLength } = sniffUnicode(bytes) ?? { encoding: 'utf-8', markLength: 0 };
  const body = bytes.subarray(markLength);
  try {
    if (encoding.startsWith('utf-32')) return decodeUtf32(body, encoding === 'utf-32le');
    return new TextDecoder(encoding, { fatal: true }).decode(body);
  } catch {
    const lines = encoding === 'utf-8' ? new TextDecoder().decode(body).split('\n') : [];
    const line = lines.findIndex((text) => text.includes('\ufffd')) + 1;
    throw new InputError(`${line ? `line ${line}` : 'the text'} is not valid ${encoding.toUpperCase()}.`);
  }
}
