import { FRAME_SIZE } from '../messages/frame.ts';
import { isContainer, keepOriginal, originalOf } from '../values/originals.ts';
import { parseJson } from './parse-json.ts';

/**
 * Reads a message's JSON, past a registry's frame and a byte-order mark, and keeps the text with the value. Each byte
 * of a frame is one character of `text`.
 */
export function parseMessage(text: string): unknown {
  let start = text.charCodeAt(0) === 0 && text.length >= FRAME_SIZE ? FRAME_SIZE : 0;
  if (text.charCodeAt(start) === 0xfeff) start++;
  const value = parseJson(start === 0 ? text : text.slice(start));
  if (isContainer(value)) keepOriginal(value, text);
  return value;
}

function isSame(parsed: unknown, value: unknown): boolean {
  if (!isContainer(parsed) || !isContainer(value)) return Object.is(parsed, value);
  if (Object.getPrototypeOf(parsed) !== Object.getPrototypeOf(value)) return false;
  if (Array.isArray(parsed)) {
    const items = value as unknown[];
    return parsed.length === items.length && parsed.every((item, at) => isSame(item, items[at]));
  }
  const [before, now] = [parsed, value] as [Record<string, unknown>, Record<string, unknown>];
  const [names, namesNow] = [Object.keys(before), Object.keys(now)];
  if (names.length !== namesNow.length) return false;
  return names.every((name, at) => name === namesNow[at] && isSame(before[name], now[name]));
}

/** As `originalOf`, but only if the value is still what that text says. */
export function unchangedOriginal(value: unknown, holder: object | undefined, part: 0 | 1): string | undefined {
  const text = originalOf(value, holder, part);
  return text !== undefined && isSame(parseMessage(text), value) ? text : undefined;
}
