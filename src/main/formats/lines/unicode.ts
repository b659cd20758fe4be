import { InputError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/lines.ts';

export type UnicodeEncoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be';

const BYTE_ORDER_MARKS: [UnicodeEncoding, number[]][] = [
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

/** The encoding that a byte-order mark declares. */
export function findBom(head: Uint8Array): { encoding: UnicodeEncoding; bomLength: number } | undefined {
  const found = BYTE_ORDER_MARKS.find(([, bom]) => bom.every((byte, index) => head[index] === byte));
  return found && { encoding: found[0], bomLength: found[1].length };
}

/** Whether it takes more bytes than these to tell which byte-order mark there is, if any. */
export function mayBePartialBom(head: Uint8Array): boolean {
  return BYTE_ORDER_MARKS.some(([, bom]) => head.length < bom.length && head.every((byte, at) => bom[at] === byte));
}

/** The encoding that a file's byte-order mark declares, or UTF-16 if the pattern of its zero bytes shows that. */
export function sniffUnicode(head: Uint8Array): { encoding: UnicodeEncoding; bomLength: number } | undefined {
  const declared = findBom(head);
  if (declared) return declared;
  const sample = head.subarray(0, 1024);
  let [even, odd] = [0, 0];
  sample.forEach((byte, index) => {
    if (byte === 0) index % 2 ? odd++ : even++;
  });
  if (Math.max(even, odd) * 8 < sample.length || Math.min(even, odd) * 4 >= Math.max(even, odd)) return undefined;
  return { encoding: odd > even ? 'utf-16le' : 'utf-16be', bomLength: 0 };
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  let text = '';
  for (let at = 0; at < bytes.length; at += 4) text += String.fromCodePoint(view.getUint32(at, littleEndian));
  return text;
}

/** Decodes a whole Unicode file. A legacy code page is not guessed: the error names the first line that shows one. */
export function decodeText(bytes: Uint8Array): string {
  const { encoding, bomLength } = sniffUnicode(bytes) ?? { encoding: 'utf-8', bomLength: 0 };
  const body = bytes.subarray(bomLength);
  try {
    if (encoding.startsWith('utf-32')) return decodeUtf32(body, encoding === 'utf-32le');
    return new TextDecoder(encoding, { fatal: true }).decode(body);
  } catch {
    const lines = encoding === 'utf-8' ? new TextDecoder().decode(body).split('\n') : [];
    const line = lines.findIndex((text) => text.includes('\ufffd')) + 1;
    const name = encoding.toUpperCase();
    throw new InputError(line ? messages.lineNotUnicode({ line, name }) : messages.textNotUnicode({ name }));
  }
}
