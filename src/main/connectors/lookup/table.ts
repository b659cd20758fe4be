import { asNumber } from '../../formats/values/fields.ts';
import { setField } from '../../formats/values/tags.ts';
import { WeirError } from '../../shared/errors.ts';
import { englishOf, type Localizable } from '../../shared/messages/message.ts';
import { quote } from '../../shared/pipeline/settings.ts';
import { suggest } from '../../shared/text/suggest.ts';

/** Every core holds the whole table. */
export const MOST_ROWS = 1_000_000;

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
  name: string;
  /**
   * Gives nothing to parse while the data still has the stamp `known`. Data comes with no stamp when a later change could
   * go unnoticed.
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
  if (twice) throw new WeirError(`"query" gives two columns called "${twice}". Rename one with AS.`);
  return {
    columns,
    rows: rows.map((cells) => {
      const row: StoredRow = {};
      for (const [index, name] of columns.entries()) setField(row, name, cells[index]);
      return row;
    }),
  };
}

/** Gives a column the name that the settings have for it, when only its case differs. False when there is none. */
function adoptName({ columns, rows }: Table, name: string): boolean {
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
export function fitTable(name: string, { columns, rows }: Table, key: string[], numbers: string[]): void {
  if (rows.length > MOST_ROWS) {
    throw new WeirError(
      `${name} has more than ${MOST_ROWS.toLocaleString('en')} rows, which is the most a lookup holds. Read fewer, with "query" or a smaller file.`,
    );
  }
  // An empty JSON list is a table with no rows, whose columns nobody can know.
  if (columns.length === 0 && rows.length === 0) return;
  for (const column of [...key, ...numbers]) {
    if (columns.includes(column) || adoptName({ columns, rows }, column)) continue;
    const remedy = suggest(column, columns, `Its columns are ${columns.slice(0, 20).map(quote).join(', ')}.`);
    throw new WeirError(`${name} has no column "${column}". ${englishOf(remedy)}`);
  }
  for (const [index, row] of rows.entries()) {
    for (const column of numbers) {
      const cell = Object.hasOwn(row, column) ? row[column] : null;
      if (typeof cell !== 'string') continue;
      const number =
        cell.trim() === '' ? null : /^\s*-?\d+\s*$/.test(cell) ? exactInteger(BigInt(cell)) : asNumber(cell);
      if (number === undefined) {
        throw new WeirError(
          `${name}, row ${index + 1}: "${column}" is ${quote(cell)}, which is not a plain number such as 1234.5. Mend it, or take the column out of "numbers".`,
        );
      }
      setField(row, column, number);
    }
  }
}
