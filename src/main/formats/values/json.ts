import { WeirError } from '../../shared/errors.ts';
import { LongInteger } from '../../shared/json/long-integer.ts';
import { messages } from '../../shared/messages/catalogs/values.ts';
import { BINARY_KINDS, bytesOf, kindOf } from './tags.ts';

/** How many levels of arrays and objects JSON may have, when it is read and when it is written. */
export const MAX_JSON_DEPTH = 1000;

function fields(entries: Iterable<[unknown, unknown]>, depth: number): string {
  let text = '';
  for (const [name, value] of entries) {
    if (value === undefined || typeof value === 'function') continue;
    const written = typeof name === 'string' ? name : toJson(name, depth);
    text += `${text && ','}${JSON.stringify(written)}:${toJson(value, depth)}`;
  }
  return `{${text}}`;
}

/**
 * JSON for another system to read, which keeps what `JSON.stringify` would drop or refuse: a BigInt is a number with
 * all its digits, bytes are Base64, a Map is an object, a Set an array, and an Error its text.
 */
export function toJson(value: unknown, depth = 0): string {
  if (typeof value === 'bigint') return String(value);
  if (typeof value !== 'object' || value === null) return JSON.stringify(value) ?? 'null';
  if (value instanceof LongInteger) return String(value);
  if (depth > MAX_JSON_DEPTH) throw new WeirError(messages.cyclicJson);
  if (Array.isArray(value) || value instanceof Set) return `[${Array.from(value, (item) => toJson(item, depth + 1))}]`;
  if (value instanceof Map) return fields(value, depth + 1);
  if (value instanceof Error || value instanceof RegExp) return JSON.stringify(String(value));
  const kind = kindOf(value);
  if (kind !== 'Object' && BINARY_KINDS.includes(kind)) {
    return `"${Buffer.from(bytesOf(value as ArrayBufferView)).toString('base64')}"`;
  }
  if ('toJSON' in value && typeof value.toJSON === 'function') return toJson(value.toJSON(), depth + 1);
  if (kind !== 'Object') throw new WeirError(messages.typeNotJson({ kind }));
  return fields(Object.entries(value), depth + 1);
}
