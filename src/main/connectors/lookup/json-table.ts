import { visit } from 'jsonc-parser';
import { forEachLine } from '../../formats/lines/line-ends.ts';
import { isPair } from '../../formats/values/display.ts';
import { InputError } from '../../shared/errors.ts';
import { withLongIntegers } from '../../shared/json/exact-json.ts';
import { messages } from '../../shared/messages/catalogs/lookup.ts';
import { isPlainObject } from '../../shared/pipeline/settings.ts';
import { MAX_ROWS, type StoredRow, type Table } from './table.ts';

/** An id too long for a number is read as text, since rounding would make it some other row's. */
function parse(text: string): unknown {
  return withLongIntegers(JSON.parse(text), text, String);
}

function parses(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Throws the first fault in `text`, which starts on line `firstLine`. */
function throwSyntaxError(text: string, firstLine: number): never {
  const remedy = messages.jsonHint;
  const onError = (_error: unknown, _offset: number, _length: number, line: number, column: number): never => {
    throw new InputError(messages.badJsonAt({ line: firstLine + line, column: column + 1, remedy }));
  };
  visit(text, { onError }, { disallowComments: true });
  throw new InputError(messages.badJson({ line: firstLine, remedy }));
}

function parseLines(text: string): unknown[] {
  const items: unknown[] = [];
  let number = 0;
  forEachLine(text, (line) => {
    number++;
    try {
      // Trimming also takes off the byte-order marks of files that were joined.
      if (line.trim() !== '') items.push(parse(line.trim()));
    } catch {
      throwSyntaxError(line, number);
    }
  });
  return items;
}

function itemsOf(document: unknown, key: string): unknown[] {
  if (Array.isArray(document)) return document;
  if (!isPlainObject(document)) return [document];
  const lists = Object.values(document).filter(
    (value): value is StoredRow[] => Array.isArray(value) && isPlainObject(value[0]),
  );
  const keyed = lists.filter((list) => list.some((item) => isPlainObject(item) && Object.hasOwn(item, key)));
  if (keyed.length > 0) return keyed.flat();
  if (lists.length === 1) return lists[0]!;
  if (!Object.hasOwn(document, key) || isPlainObject(document[key])) return Object.entries(document);
  throw new InputError(messages.ambiguousObject({ key }));
}

function rowOf(item: unknown, key: string): StoredRow {
  if (isPlainObject(item)) return item;
  if (!isPair(item)) return { [key]: item };
  return isPlainObject(item[1]) ? { [key]: item[0], ...item[1] } : { [key]: item[0], value: item[1] };
}

/**
 * Takes a list, an object around a list of rows, an object of rows by key, or JSON Lines. Where the data does not name
 * its key, as in a list of plain values, `key` does. Throws an `InputError`.
 */
export function jsonTable(text: string, format: 'json' | 'jsonl', key: string[]): Table {
  let items: unknown[];
  try {
    const isList = /^\s*\[\s*(\{|\]\s*$)/.test(text);
    items = format === 'jsonl' && !isList ? parseLines(text) : itemsOf(parse(text), key[0]!);
  } catch (error) {
    if (error instanceof InputError) throw error;
    // JSON and JSON Lines are often saved with each other's file extension.
    items = parses(/.*/.exec(text.trimStart())![0]) ? parseLines(text) : throwSyntaxError(text, 1);
  }
  const rows = items.slice(0, MAX_ROWS + 1).map((item) => rowOf(item, key[0]!));
  const columns = new Set<string>();
  for (const row of rows) for (const name of Object.keys(row)) columns.add(name);
  return { columns: [...columns], rows };
}
