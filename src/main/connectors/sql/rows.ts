import type { ConnectorContext } from '../../contracts/connector.ts';
import type { PartitionWriter } from '../../contracts/sink.ts';
import { warning } from '../../formats/messages/warnings.ts';
import { isPair } from '../../formats/values/display.ts';
import { hasLoneSurrogate } from '../../formats/values/escaped-text.ts';
import { toJson } from '../../formats/values/json.ts';
import { ValueReader } from '../../formats/values/reader.ts';
import { BINARY_KINDS, bytesOf, kindOf } from '../../formats/values/tags.ts';
import { ValueWriter } from '../../formats/values/writer.ts';
import { WeirError } from '../../shared/errors.ts';
import { LongInteger } from '../../shared/json/long-integer.ts';
import { messages as formatMessages } from '../../shared/messages/catalogs/formats.ts';
import { messages } from '../../shared/messages/catalogs/sql.ts';
import { quote } from '../../shared/pipeline/settings.ts';
import { suggest } from '../../shared/text/suggest.ts';

/** Postgres allows 1,600 and SQLite 2,000. */
const MAX_COLUMNS = 1000;

/** A nested value is its JSON, in an array that sets it apart from text. */
export type Cell = null | string | number | bigint | boolean | Date | Uint8Array | [json: string];

/** A `long` is an integer that fits 64 bits and not a double. A `huge` one fits neither. */
export type CellKind = 'text' | 'integer' | 'long' | 'huge' | 'real' | 'boolean' | 'date' | 'bytes' | 'json';

export interface Column {
  name: string;
  /** Empty when it held only nulls. */
  kinds: Set<CellKind>;
}

/** A record sets the columns that it has, and no others. Rows with the same fields share one `columns`. */
export interface Row {
  columns: Column[];
  cells: Cell[];
}

export interface RowBatch {
  columns: Column[];
  rows: Row[];
}

/** Each distinct list of field names, and for each record the index of its list and then its cells. */
export interface EncodedRows {
  shapes: string[][];
  data: Uint8Array;
}

/** Checks for what a particular database cannot hold. They run on a core and throw, so the record goes to `onError`. */
export interface Limits {
  checkName?(name: string): void;
  checkCell?(cell: Cell, name: string): void;
}

/** Column names compare as SQL's unquoted ones do, without regard to the case of ASCII letters. */
export function foldName(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
}

export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function kindOfCell(cell: NonNullable<Cell>): CellKind {
  if (typeof cell === 'string') return 'text';
  if (typeof cell === 'number') return Number.isSafeInteger(cell) ? 'integer' : 'real';
  if (typeof cell === 'boolean') return 'boolean';
  if (typeof cell === 'bigint') {
    if (Number.isSafeInteger(Number(cell))) return 'integer';
    return BigInt.asIntN(64, cell) === cell ? 'long' : 'huge';
  }
  if (cell instanceof Date) return 'date';
  return Array.isArray(cell) ? 'json' : 'bytes';
}

function cellOf(value: unknown): Cell {
  if (value === undefined || value === null) return null;
  if (typeof value === 'function' || typeof value === 'symbol') {
    throw new WeirError(messages.unstorable({ type: typeof value }));
  }
  if (typeof value !== 'object') return value as Cell;
  if (value instanceof LongInteger) return value.toBigInt();
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? null : value;
  if (value instanceof Error) return String(value);
  return BINARY_KINDS.includes(kindOf(value)) ? bytesOf(value as ArrayBufferView) : [toJson(value)];
}

function fieldsOf(record: unknown): [names: string[], values: unknown[]] {
  if (isPair(record)) return [['key', 'value'], record];
  if (kindOf(record) !== 'Object') return [['value'], [record]];
  return [Object.keys(record as object), Object.values(record as object)];
}

/** Checks a list of field names, and returns the index of each key column in it. */
function checkShape(names: string[], key: string[], limits: Limits): number[] {
  if (names.length === 0) throw new WeirError(messages.noFields);
  if (names.length > MAX_COLUMNS) throw tooManyColumns();
  const folded = names.map(foldName);
  names.forEach((name, index) => {
    if (name === '' || name.includes('\0') || hasLoneSurrogate(name)) {
      throw new WeirError(messages.badColumnName({ name: quote(name) }));
    }
    const first = folded.indexOf(folded[index]!);
    if (first < index) {
      throw new WeirError(messages.fieldsCollide({ first: names[first]!, second: name }));
    }
    limits.checkName?.(name);
  });
  return key.map((name) => {
    const index = folded.indexOf(foldName(name));
    if (index >= 0) return index;
    const remedy = suggest(name, names, messages.columnsAre({ columns: names.slice(0, 20) }));
    throw new WeirError(messages.keyMissing({ name, remedy }));
  });
}

function tooManyColumns(): WeirError {
  return new WeirError(messages.tooManyColumns({ max: MAX_COLUMNS }));
}

/** A database's text is UTF-8, which has no place for an escaped byte. */
function isUnstorableText(cell: Cell | undefined): boolean {
  return typeof cell === 'string' && hasLoneSurrogate(cell);
}

export function rowWriter(key: string[], limits: Limits, context: ConnectorContext): PartitionWriter<EncodedRows> {
  const onUnstorableText = warning(context, formatMessages.textNotStorable);
  const writer = new ValueWriter();
  const shapes = new Map<string, { index: number; names: string[]; keys: number[] }>();
  let last: ReturnType<typeof shapes.get>;

  function shapeOf(names: string[]): NonNullable<typeof last> {
    if (last?.names.length === names.length && last.names.every((name, at) => name === names[at])) return last;
    const id = JSON.stringify(names);
    last = shapes.get(id) ?? { index: shapes.size, names, keys: checkShape(names, key, limits) };
    shapes.set(id, last);
    return last;
  }

  return {
    write(record) {
      const [names, values] = fieldsOf(record);
      const cells = Array.from(values, cellOf);
      const { index, keys } = shapeOf(names);
      for (const at of keys) {
        if (isUnstorableText(cells[at])) throw new WeirError(formatMessages.keyNotStorable({ name: names[at]! }));
        if (cells[at] !== null && !Number.isNaN(cells[at])) continue;
        throw new WeirError(messages.keyBlank({ name: names[at]!, value: String(values[at]) }));
      }
      if (limits.checkCell) for (const [at, cell] of cells.entries()) limits.checkCell(cell, names[at]!);
      if (cells.some(isUnstorableText)) onUnstorableText();
      writer.uint(index);
      writer.value(cells);
    },
    finish: () => ({ shapes: [...shapes.values()].map(({ names }) => names), data: writer.finish() }),
  };
}

/** Joins a batch's partitions, in order. */
export function readRows(partitions: EncodedRows[]): RowBatch {
  const columns = new Map<string, Column>();
  const rows: Row[] = [];
  const columnOf = (name: string): Column => {
    const column = columns.get(foldName(name)) ?? { name, kinds: new Set() };
    if (columns.set(foldName(name), column).size > MAX_COLUMNS) throw tooManyColumns();
    return column;
  };
  for (const { shapes, data } of partitions) {
    // A shape becomes columns only once a row has it, since the record that brought it may have been refused.
    const resolved: Column[][] = [];
    for (const reader = new ValueReader(data); !reader.done; ) {
      const shape = reader.uint();
      resolved[shape] ??= shapes[shape]!.map(columnOf);
      const row = { columns: resolved[shape], cells: reader.value() as Cell[] };
      row.cells.forEach((cell, at) => {
        if (cell !== null) row.columns[at]!.kinds.add(kindOfCell(cell));
      });
      rows.push(row);
    }
  }
  return { columns: [...columns.values()], rows };
}
