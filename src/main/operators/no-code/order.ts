import { asNumber } from '../../formats/values/fields.ts';
import { canonicalKey } from '../../formats/values/keys.ts';

/** A value as it sorts: a number if it is or spells one, and otherwise text. Dates sort as their ISO text. */
export function sortable(value: unknown): number | string {
  if (value instanceof Date) return String(value.toJSON());
  return asNumber(value) ?? (typeof value === 'string' ? value : canonicalKey(value));
}

/** Numbers come before text, and text is in code unit order, which is the same on every machine. */
export function compareSortable(a: number | string, b: number | string): number {
  if (typeof a !== typeof b) return typeof a === 'number' ? -1 : 1;
  return a < b ? -1 : Number(a > b);
}

/** Null and empty cells take no part in sums, ranks and comparisons. */
export function isBlank(value: unknown): boolean {
  return value === undefined || value === null || value === '';
}
