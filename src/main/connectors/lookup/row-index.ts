import type { ColumnNotation } from '../../contracts/notation.ts';
import { notationOfColumn } from '../../formats/notation/columns.ts';
import { AmbiguityError, type Notation, type ReadingContext } from '../../formats/notation/notation.ts';
import { numberRewriter } from '../../formats/notation/numbers.ts';
import { instantOf, writtenTimeReader } from '../../formats/notation/times.ts';
import { canonicalKey } from '../../formats/values/keys.ts';
import { LongInteger } from '../../shared/json/long-integer.ts';
import type { StoredRow, Table } from './table.ts';

const INTEGER = /^[+-]?\d+(\.0*)?$/;
/** Starts the match key of a time, which no text can be taken for. */
const TIME = '\u0001';
const NO_ROWS: StoredRow[] = [];

/** Gives a text that all spellings of a value have in common. Undefined for one that matches nothing, like NULL in SQL. */
type MatchKeyReader = (value: unknown) => string | undefined;

/** Tools that hold every number as a float write the id 7 as "7.0". */
function normalizeText(text: string): string {
  return text
    .trim()
    .normalize()
    .replace(/^(-?\d+)\.0+$/, '$1');
}

/** An ambiguous text is its own match key, and is passed to `unsettled`. */
function matchKeyReader(
  notation: Notation,
  context: ReadingContext,
  unsettled?: (error: AmbiguityError) => void,
): MatchKeyReader {
  const [rewrite, readTime] = [numberRewriter(notation, context), writtenTimeReader(notation, context)];
  function keyOfText(written: string): string {
    const plain = rewrite(written);
    // Through BigInt, so that long ids keep every digit.
    if (plain !== undefined) return String(INTEGER.test(plain) ? BigInt(plain.split('.')[0]!) : Number(plain));
    const time = readTime(written);
    // A time with no zone is no known instant, so it matches only another such time.
    if (time) return `${TIME}${instantOf(time)}${time.offset === undefined ? '?' : ''}`;
    const text = normalizeText(written);
    return /^(true|false)$/i.test(text) ? text.toLowerCase() : text;
  }
  return (value) => {
    if (value === undefined || value === null || Number.isNaN(value)) return undefined;
    if (value instanceof Date) return Number.isNaN(value.getTime()) ? undefined : `${TIME}${value.getTime()}`;
    if (value instanceof LongInteger) return String(value);
    if (typeof value === 'object') return `\0${canonicalKey(value)}`;
    if (typeof value !== 'string') return String(value);
    try {
      return keyOfText(value) || undefined;
    } catch (error) {
      if (!(error instanceof AmbiguityError)) throw error;
      unsettled?.(error);
      return normalizeText(value);
    }
  };
}

function idOf(matchKeys: (string | undefined)[]): string | undefined {
  if (matchKeys.length === 1) return matchKeys[0];
  return matchKeys.includes(undefined) ? undefined : JSON.stringify(matchKeys);
}

/**
 * A table's rows by key. A CSV file has only text, so a number matches any text that spells it: 7 finds "7", "007" and
 * "7.0". Two texts match only if they are equal after `normalizeText`, or spell the same time: "007" does not find "7".
 */
export class RowIndex {
  /** The columns that are not part of the key. */
  readonly otherColumns: string[];
  private readonly key: string[];
  private readonly rows = new Map<string, StoredRow[]>();
  /** Reads a text alike wherever it comes from, so that equal texts always match. */
  private readonly matchKeyOf: MatchKeyReader;
  /** The numbers that a stored text may or may not mean, each with the error for a record that asks for it. */
  private readonly doubts = new Map<unknown, AmbiguityError>();

  constructor({ columns, rows }: Table, key: string[], notation: Notation) {
    this.key = key;
    this.otherColumns = columns.filter((name) => !key.includes(name));
    this.matchKeyOf = matchKeyReader(notation, { columnOf: () => undefined });
    const cellOf = (row: StoredRow, name: string): unknown => (Object.hasOwn(row, name) ? row[name] : undefined);
    let wasAmbiguous = false;
    const readers = key.map((name) => {
      let shown: ColumnNotation | undefined;
      const columnOf = (): ColumnNotation => {
        wasAmbiguous = true;
        shown ??= notationOfColumn(rows.map((row) => cellOf(row, name)));
        return shown;
      };
      return matchKeyReader(notation, { columnOf }, (error) => {
        for (const reading of error.readings) this.doubts.set(reading, error);
      });
    });
    for (const row of rows) {
      wasAmbiguous = false;
      const id = idOf(key.map((name, at) => readers[at]!(cellOf(row, name))));
      this.add(id, row);
      const spelt = wasAmbiguous ? idOf(key.map((name) => this.matchKeyOf(cellOf(row, name)))) : id;
      if (spelt !== id) this.add(spelt, row);
    }
  }

  /** The matching rows, in their stored order. They are not copies, so clone one before passing it on. */
  find(parts: unknown[]): StoredRow[] {
    const matchKeys = parts.map(this.matchKeyOf);
    const id = idOf(matchKeys);
    const candidates = (id !== undefined && this.rows.get(id)) || NO_ROWS;
    if (candidates === NO_ROWS && this.doubts.size > 0) {
      for (const part of parts) if (this.doubts.has(part)) throw this.doubts.get(part);
    }
    return candidates.filter((row) =>
      parts.every((part, index) => {
        const stored = row[this.key[index]!];
        return (
          typeof part !== 'string' ||
          typeof stored !== 'string' ||
          part === stored ||
          matchKeys[index]!.startsWith(TIME) ||
          normalizeText(part) === normalizeText(stored)
        );
      }),
    );
  }

  private add(id: string | undefined, row: StoredRow): void {
    if (id !== undefined && !this.rows.get(id)?.push(row)) this.rows.set(id, [row]);
  }
}
