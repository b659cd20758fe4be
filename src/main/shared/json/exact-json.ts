import { LongInteger, newMarker } from './long-integer.ts';

/** The least integer that a number cannot be trusted with. Every integer with fewer digits is exact. */
const FIRST_UNSAFE = '9007199254740992';
const DIGITS = FIRST_UNSAFE.length;
/** A text or a number. Matching both keeps the digits inside either from being taken for an integer. */
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
const MARKER = newMarker();

function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

/** Whether the digits from `start` to `end` could be a whole JSON number that is too long, and not part of a text or a fraction. */
function couldBeLongInteger(text: string, start: number, end: number): boolean {
  const before = text[start - (text[start - 1] === '-' ? 2 : 1)] ?? ' ';
  if (!':,[ \t\r\n'.includes(before) || !',]} \t\r\n'.includes(text[end] ?? ' ')) return false;
  return end - start > DIGITS || text.slice(start, end) >= FIRST_UNSAFE;
}

/** A run of 16 digits covers one of every 16 places, so most characters are never looked at. */
function mayHoldLongInteger(text: string): boolean {
  const { length } = text;
  for (let at = DIGITS - 1; at < length; at += DIGITS) {
    if (!isDigit(text.charCodeAt(at))) continue;
    let [start, end] = [at, at + 1];
    while (start > 0 && isDigit(text.charCodeAt(start - 1))) start--;
    while (end < length && isDigit(text.charCodeAt(end))) end++;
    if (end - start >= DIGITS && couldBeLongInteger(text, start, end)) return true;
    at = end;
  }
  return false;
}

/** Each long integer is put in quotes behind a random marker, and taken out of them after parsing. */
function parseMarked(text: string, read: (digits: string) => unknown): unknown {
  const isLong = (token: string): boolean => /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token));
  const restore = (value: unknown): unknown => {
    if (typeof value === 'string') return value.startsWith(MARKER) ? read(value.slice(MARKER.length)) : value;
    if (typeof value !== 'object' || value === null) return value;
    // Each of these fields exists, so even one named `__proto__` can be assigned to.
    for (const [name, item] of Object.entries(value)) (value as Record<string, unknown>)[name] = restore(item);
    return value;
  };
  return restore(JSON.parse(text.replace(TOKEN, (token) => (isLong(token) ? `"${MARKER}${token}"` : token))));
}

/** Takes what `JSON.parse` made of `text`, and reads the text again if that may have rounded an integer. */
export function withLongIntegers(
  parsed: unknown,
  text: string,
  read: (digits: string) => unknown = LongInteger.of,
): unknown {
  return mayHoldLongInteger(text) ? parseMarked(text, read) : parsed;
}

/** `JSON.parse`, except that an integer beyond 2^53 becomes a `LongInteger`. */
export function parseExactJson(text: string): ReturnType<typeof JSON.parse> {
  return withLongIntegers(JSON.parse(text), text);
}
