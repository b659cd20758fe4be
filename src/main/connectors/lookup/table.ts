import type { ColumnNotation, DecimalMark } from '../../contracts/notation.ts';
import { notationOfColumn } from '../../formats/notation/columns.ts';
import { numberRewriter } from '../../formats/notation/numbers.ts';
import { setField } from '../../formats/values/tags.ts';
import { reasonOf, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/lookup.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { quote } from '../../shared/pipeline/settings.ts';
import { suggest } from '../../shared/text/suggest.ts';

/** Every core holds the whole table. */
export const MAX_ROWS = 1_000_000;

export type StoredRow = Record<string, unknown>;

export interface Table {
  columns: string[];
  rows: StoredRow[];
  /** Guesses made in reading it. Each continues a sentence that starts with the origin's name. */
  notes?: Localizable[];
}

/** Where a lookup's data is kept. Errors name the place themselves. */
export interface Origin {
  /** For messages. It holds no secret. */
  name: Localizable;
  /**
   * Reads the data, and returns it with a stamp that changes whenever the data does. While the stamp is still `known`,
   * there is no `parse`. The stamp is undefined when a later change might not alter it, so the next call reads again.
   */
  read(known: string | undefined): Promise<{ parse?(): Table; stamp: string | undefined }>;
  close?(): Promise<void>;
}

/** An integer is a number wherever a number can hold it. */
export function exactInteger(value: bigint): number | bigint {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

/** For a query's result, whose columns may share a name. */
export function tableOf(columns: string[], rows: unknown[][]): Table {
  const twice = columns.find((name, index) => columns.indexOf(name) < index);
  if (twice) throw new WeirError(messages.duplicateColumn({ column: twice }));
  return {
    columns,
    rows: rows.map((cells) => {
      const row: StoredRow = {};
      for (const [index, name] of columns.entries()) setField(row, name, cells[index]);
      return row;
    }),
  };
}

/** Renames the column whose name differs from `name` only in case. Returns false unless there is exactly one. */
function matchColumnCase({ columns, rows }: Table, name: string): boolean {
  const [found, ...more] = columns.filter((column) => column.toLowerCase() === name.toLowerCase());
  if (found === undefined || more.length > 0) return false;
  columns[columns.indexOf(found)] = name;
  for (const row of rows.filter((row) => Object.hasOwn(row, found))) {
    setField(row, name, row[found]);
    delete row[found];
  }
  return true;
}

/** Checks a table against the settings, and turns the `numbers` columns into numbers. */
export function applySettings(
  name: Localizable,
  { columns, rows }: Table,
  key: string[],
  numbers: string[],
  decimal: DecimalMark | undefined,
): void {
  if (rows.length > MAX_ROWS) {
    throw new WeirError(messages.tooManyRows({ name, max: MAX_ROWS }));
  }
  // An empty JSON list is a table with no rows, whose columns nobody can know.
  if (columns.length === 0 && rows.length === 0) return;
  for (const column of [...key, ...numbers]) {
    if (columns.includes(column) || matchColumnCase({ columns, rows }, column)) continue;
    const remedy = suggest(column, columns, messages.columnsAre({ columns: columns.slice(0, 20).map(quote) }));
    throw new WeirError(messages.columnMissing({ name, column, remedy }));
  }
  for (const column of numbers) {
    const cells = rows.map((row) => (Object.hasOwn(row, column) ? row[column] : null));
    let shown: ColumnNotation | undefined;
    const rewrite = numberRewriter({ decimal }, { columnOf: () => (shown ??= notationOfColumn(cells)) });
    for (const [index, cell] of cells.entries()) {
      if (typeof cell !== 'string') continue;
      const place = { name, row: index + 1, column };
      let plain: string | undefined;
      try {
        plain = cell.trim() === '' ? '' : rewrite(cell);
      } catch (error) {
        throw new WeirError(messages.inCell({ ...place, reason: reasonOf(error) }));
      }
      if (plain === undefined) throw new WeirError(messages.notANumber({ ...place, cell: quote(cell) }));
      const number = /^-?\d+$/.test(plain) ? exactInteger(BigInt(plain)) : Number(plain);
      setField(rows[index]!, column, plain === '' ? null : number);
    }
  }
}
