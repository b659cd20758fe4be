import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/values.ts';
import { MAX_JSON_DEPTH } from '../values/json.ts';
import { LongInteger } from '../values/long-integer.ts';
import { setField } from '../values/tags.ts';

/** The least integer that a number cannot be trusted with. Every integer with fewer digits is exact. */
const FIRST_UNSAFE = '9007199254740992';
const DIGITS = FIRST_UNSAFE.length;
/** A text or a number. Matching both keeps the digits inside either from being taken for an integer. */
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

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

/** Counting brackets is much quicker than walking the value, and rules out nearly every text. */
function hasManyBrackets(text: string): boolean {
  let count = 0;
  for (const bracket of '[{') {
    for (let at = text.indexOf(bracket); at >= 0; at = text.indexOf(bracket, at + 1)) {
      if (++count > MAX_JSON_DEPTH) return true;
    }
  }
  return false;
}

function nestsDeeperThan(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if (levels === 0) return true;
  return (Array.isArray(value) ? value : Object.values(value)).some((item) => nestsDeeperThan(item, levels - 1));
}

const MARKER = `\uffff${Math.random()}${Math.random()}:`;

/** Each long integer is put in quotes behind a random marker, and taken out of them after parsing. */
function parseWithLongIntegers(text: string): unknown {
  const isLong = (token: string): boolean => /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token));
  const restore = (value: unknown): unknown => {
    if (typeof value === 'string') return value.startsWith(MARKER) ? LongInteger.of(value.slice(MARKER.length)) : value;
    if (typeof value !== 'object' || value === null) return value;
    for (const [name, item] of Object.entries(value)) setField(value as Record<string, unknown>, name, restore(item));
    return value;
  };
  return restore(JSON.parse(text.replace(TOKEN, (token) => (isLong(token) ? `"${MARKER}${token}"` : token))));
}

/**
 * Reads a record's JSON. It is `JSON.parse`, except that an integer beyond 2^53 becomes a `LongInteger`, and that a
 * value which nests deeper than Weir can store is refused with a `WeirError`.
 */
export function parseJson(text: string): unknown {
  const value: unknown = JSON.parse(text);
  if (text.length > 2 * MAX_JSON_DEPTH && hasManyBrackets(text) && nestsDeeperThan(value, MAX_JSON_DEPTH)) {
    throw new WeirError(messages.nestsTooDeep({ most: MAX_JSON_DEPTH }));
  }
  return mayHoldLongInteger(text) ? parseWithLongIntegers(text) : value;
}
