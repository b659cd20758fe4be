import { asNumber } from '../../formats/values/fields.ts';
import { canonicalKey } from '../../formats/values/keys.ts';
import { LongInteger } from '../../formats/values/long-integer.ts';
import type { StoredRow, Table } from './table.ts';

const INTEGER = /^[+-]?\d+(\.0*)?$/;
const TIMESTAMP = /^\d{4}-\d\d-\d\dT.*(Z|[+-]\d\d:\d\d)$/;
const NO_ROWS: StoredRow[] = [];

/** Tools that hold every number as a float write the id 7 as "7.0". */
function normalizeText(text: string): string {
  return text
    .trim()
    .normalize()
    .replace(/^(-?\d+)\.0+$/, '$1');
}

/**
 * A text that all spellings of a value have in common. Undefined for a value that matches nothing, like NULL in SQL.
 */
function matchKeyOf(value: unknown): string | undefined {
  if (value === undefined || value === null || Number.isNaN(value)) return undefined;
  if (value instanceof Date) return value.toJSON() ?? undefined;
  if (value instanceof LongInteger) return String(value);
  if (typeof value === 'object') return `\0${canonicalKey(value)}`;
  if (typeof value !== 'string') return String(value);
  const text = normalizeText(value);
  // Through BigInt, so that long ids keep every digit.
  if (INTEGER.test(text)) return String(BigInt(text.split('.')[0]!));
  if (/^(true|false)$/i.test(text)) return text.toLowerCase();
  if (TIMESTAMP.test(text)) return new Date(text).toJSON() ?? text;
  return text === '' ? undefined : String(asNumber(text) ?? text);
}

function idOf(parts: unknown[]): string | undefined {
  if (parts.length === 1) return matchKeyOf(parts[0]);
  const matchKeys = parts.map(matchKeyOf);
  return matchKeys.includes(undefined) ? undefined : JSON.stringify(matchKeys);
}

/**
 * A table's rows by key. A CSV file has only text, so a number matches any text that spells it: 7 finds "7", "007" and
 * "7.0". Two texts match only if they are equal after `normalizeText`: "007" does not find "7".
 */
export class RowIndex {
  /** The columns that are not part of the key. */
  readonly otherColumns: string[];
  private readonly key: string[];
  private readonly rows = new Map<string, StoredRow[]>();

  constructor({ columns, rows }: Table, key: string[]) {
    this.key = key;
    this.otherColumns = columns.filter((name) => !key.includes(name));
    for (const row of rows) {
      const id = idOf(key.map((name) => (Object.hasOwn(row, name) ? row[name] : undefined)));
      if (id !== undefined && !this.rows.get(id)?.push(row)) this.rows.set(id, [row]);
    }
  }

  /** The matching rows, in their stored order. They are not copies, so clone one before passing it on. */
  find(parts: unknown[]): StoredRow[] {
    const id = idOf(parts);
    const candidates = (id !== undefined && this.rows.get(id)) || NO_ROWS;
    return candidates.filter((row) =>
      parts.every((part, index) => {
        const stored = row[this.key[index]!];
        return (
          typeof part !== 'string' ||
          typeof stored !== 'string' ||
          part === stored ||
          normalizeText(part) === normalizeText(stored)
        );
      }),
    );
  }
}
