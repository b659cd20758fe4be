import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/values.ts';
import { suggest } from '../../shared/text/suggest.ts';
import { isPair } from './display.ts';
import { LongInteger } from './long-integer.ts';

export type FieldReader = (record: unknown) => unknown;

const NUMBER = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;

function child(parent: unknown, name: string): unknown {
  if (typeof parent !== 'object' || parent === null) return undefined;
  if (Object.hasOwn(parent, name)) return (parent as Record<string, unknown>)[name];
  if (parent instanceof Map) return parent.get(name);
  if (isPair(parent) && (name === 'key' || name === 'value')) return parent[name === 'key' ? 0 : 1];
  return undefined;
}

/**
 * Reads a path such as `user.name` or `tags.0`; a pair's halves are `key` and `value`. A field whose own name has
 * dots in it comes first. Undefined when it is missing. With no path, the record itself.
 */
export function fieldReader(path: string | undefined): FieldReader {
  if (path === undefined) return (record) => record;
  const steps = path.split('.');
  if (steps.length === 1) return (record) => child(record, path);
  return (record) => {
    const literal = child(record, path);
    return literal === undefined ? steps.reduce(child, record) : literal;
  };
}

/** Like `fieldReader`, but a missing field is an error that lists the fields that the record has. */
export function requiredFieldReader(path: string | undefined): FieldReader {
  const read = fieldReader(path);
  if (path === undefined) return read;
  return (record) => {
    const value = read(record);
    if (value !== undefined) return value;
    const names = isPair(record) ? ['key', 'value'] : typeof record === 'object' && record ? Object.keys(record) : [];
    const remedy =
      names.length > 0 ? suggest(path, names, messages.fieldsAre({ names: names.slice(0, 20) })) : messages.parseFirst;
    throw new WeirError(messages.fieldMissing({ path, remedy }));
  };
}

/** One field's value, or an array of several fields' values. */
export function keyReader(
  paths: readonly string[] | undefined,
  readerOf: (path: string) => FieldReader = requiredFieldReader,
): FieldReader {
  if (paths === undefined) return fieldReader(undefined);
  const readers = paths.map((path) => readerOf(path));
  return readers.length === 1 ? readers[0]! : (record) => readers.map((read) => read(record));
}

/** A number, or text that spells one in the plain way, as a CSV cell does. */
export function asNumber(value: unknown): number | undefined {
  if (typeof value === 'number') return Number.isNaN(value) ? undefined : value;
  if (typeof value === 'bigint' || value instanceof LongInteger) return Number(value);
  return typeof value === 'string' && NUMBER.test(value.trim()) ? Number(value) : undefined;
}
