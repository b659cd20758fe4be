import { isUtf8 } from 'node:buffer';
import { utf8Text } from './short-text.ts';

/**
 * Text that keeps every byte, as with Python's "surrogateescape": a byte that is not part of a UTF-8 character reads as
 * the lone surrogate U+DC00 plus that byte, which no valid text holds, and is written back as the same byte.
 */
const ESCAPE_BASE = 0xdc00;
const LONE_SURROGATE = /\p{Surrogate}/u;
const LONE_SURROGATES = /\p{Surrogate}/gu;
const ESCAPED_BYTES = /([\udc80-\udcff]+)/u;
const HALF_CHARACTER = /(?![\udc80-\udcff])\p{Surrogate}/u;

/** Node has this from version 20. It answers at once for text with no character beyond Latin-1. */
const { isWellFormed } = String.prototype as { isWellFormed?(this: string): boolean };

/** Whether UTF-8 cannot hold the text, because it has an escaped byte or half of a character. */
export function hasLoneSurrogate(text: string): boolean {
  return isWellFormed ? !isWellFormed.call(text) : LONE_SURROGATE.test(text);
}

/** Whether the text has a lone surrogate that stands for no byte, such as what `slice` leaves of an emoji. */
export function hasHalfCharacter(text: string): boolean {
  return hasLoneSurrogate(text) && HALF_CHARACTER.test(text);
}

export function escapeByte(byte: number): string {
  return String.fromCharCode(byte < 0x80 ? byte : ESCAPE_BASE + byte);
}

/** The size of the valid character that begins at `at`, or 0. The second byte's range rules out the forbidden forms. */
function characterSize(bytes: Buffer, at: number, end: number): number {
  const first = bytes[at]!;
  if (first < 0x80) return 1;
  const size = first < 0xc2 || first > 0xf4 ? 0 : first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
  if (size === 0 || at + size > end) return 0;
  const least = first === 0xe0 ? 0xa0 : first === 0xf0 ? 0x90 : 0x80;
  const most = first === 0xed ? 0x9f : first === 0xf4 ? 0x8f : 0xbf;
  if (bytes[at + 1]! < least || bytes[at + 1]! > most) return 0;
  for (let next = at + 2; next < at + size; next++) if ((bytes[next]! & 0xc0) !== 0x80) return 0;
  return size;
}

/** Reads UTF-8, and escapes each byte that is not valid in it. `onEscape` is called if there was one. */
export function decodeText(bytes: Buffer, start: number, end: number, onEscape?: () => void): string {
  const plain = utf8Text(bytes, start, end);
  if (!plain.includes('\ufffd') || isUtf8(bytes.subarray(start, end))) return plain;
  onEscape?.();
  const units = Buffer.allocUnsafe(2 * (end - start));
  let length = 0;
  for (let at = start; at < end; ) {
    const from = at;
    for (let size = 1; size > 0 && at < end; at += size) size = characterSize(bytes, at, end);
    if (at > from) length += units.write(utf8Text(bytes, from, at), length, 'utf16le');
    if (at < end) length = units.writeUInt16LE(ESCAPE_BASE + bytes[at++]!, length);
  }
  return units.toString('utf16le', 0, length);
}

/** The reverse of `decodeText`. Half of a character becomes U+FFFD. */
export function encodeText(text: string): Buffer {
  if (!hasLoneSurrogate(text)) return Buffer.from(text);
  // Latin-1 keeps the low byte of each code unit, which is the byte that was escaped.
  return Buffer.concat(text.split(ESCAPED_BYTES).map((part, at) => Buffer.from(part, at % 2 ? 'latin1' : 'utf8')));
}

/** For people to read: each lone surrogate is spelt as JSON spells it, so that different texts look different. */
export function showEscapes(text: string): string {
  return hasLoneSurrogate(text) ? text.replace(LONE_SURROGATES, (unit) => JSON.stringify(unit).slice(1, -1)) : text;
}
