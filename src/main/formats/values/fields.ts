import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/values.ts';
import { suggest } from '../../shared/text/suggest.ts';
import { isPair } from './display.ts';

export type FieldReader = (record: unknown) => unknown;

function child(parent: unknown, name: string): unknown {
  if (typeof parent !== 'object' || parent === null) return undefined;
  if (Object.hasOwn(parent, name)) return (parent as Record<string, unknown>)[name];
  if (parent instanceof Map) return parent.get(name);
  if (isPair(parent) && (name === 'key' || name === 'value')) return parent[name === 'key' ? 0 : 1];
  return undefined;
}

/** The names under which `parent` may hold the start of `path`. The items of a list are not all gone through. */
function namesIn(parent: object, path: string): string[] {
  if (parent instanceof Map) return [...parent.keys()].filter((name) => typeof name === 'string');
  if (!Array.isArray(parent) && !ArrayBuffer.isView(parent)) return Object.keys(parent);
  const step = path.split('.', 1)[0]!;
  return isPair(parent) && /^(key|value)$/i.test(step) ? [step.toLowerCase()] : [step];
}

/** Every value that `path` leads to, if a name may hold dots itself. The longer names come first. */
function valuesAt(parent: unknown, path: string, anyCase: boolean): unknown[] {
  if (typeof parent !== 'object' || parent === null) return [];
  const starts = (name: string): boolean =>
    (name.length === path.length || path[name.length] === '.') &&
    (path.startsWith(name) || (anyCase && name.toLowerCase() === path.slice(0, name.length).toLowerCase()));
  const values: unknown[] = [];
  const names = namesIn(parent, path).filter(starts);
  for (const name of names.sort((a, b) => b.length - a.length)) {
    const value = child(parent, name);
    if (name.length < path.length) values.push(...valuesAt(value, path.slice(name.length + 1), anyCase));
    else if (value !== undefined) values.push(value);
  }
  return values;
}

/** Like `fieldReader`, but only in the path's own letter case. It is for names that no person has typed. */
export function exactFieldReader(path: string): FieldReader {
  const steps = path.split('.');
  if (steps.length === 1) return (record) => child(record, path);
  return (record) => {
    const literal = child(record, path);
    const value = literal === undefined ? steps.reduce(child, record) : literal;
    // Two steps can be divided among names in no other way.
    return value !== undefined || steps.length === 2 ? value : valuesAt(record, path, false)[0];
  };
}

/** The field that `path` names in any letter case, if the record has exactly one. */
function inAnyCase(record: unknown, path: string): unknown {
  const values = valuesAt(record, path, true);
  return values.length === 1 ? values[0] : undefined;
}

/**
 * Reads a path such as `user.name` or `tags.0`; a pair's halves are `key` and `value`. A name at any level may have dots
 * in it. Where no field is spelt so, one in another letter case will do, if there is only one. Undefined when it is
 * missing. With no path, the record itself.
 */
export function fieldReader(path: string | undefined): FieldReader {
  if (path === undefined) return (record) => record;
  const readNested = path.includes('.') ? exactFieldReader(path) : undefined;
  return (record) => {
    const value = readNested ? readNested(record) : child(record, path);
    return value === undefined ? inAnyCase(record, path) : value;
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
