import type { Notation, ReadingContext } from '../../formats/notation/notation.ts';
import { compareNumbers, type Numeric, numberReader } from '../../formats/notation/numbers.ts';
import { startOfMonth, timeOfDay, timeReader } from '../../formats/notation/times.ts';
import { canonicalKey } from '../../formats/values/keys.ts';

/** The kinds of value that have an order. Values of different kinds are never compared. */
export const KINDS = ['number', 'time', 'clock', 'text'] as const;
export type Kind = (typeof KINDS)[number];

/** Reads a value as one kind. Undefined if it is not of that kind. */
export type KindReader = (value: unknown) => Numeric | string | undefined;
export type Sortable = [kind: Kind, value: Numeric | string];

export function kindReaders(notation: Notation, context?: ReadingContext): Record<Kind, KindReader> {
  const readTime = timeReader(notation, context);
  return {
    number: numberReader(notation, context),
    time: (value) => readTime(value) ?? (typeof value === 'string' ? startOfMonth(value) : undefined),
    clock: (value) => (typeof value === 'string' ? timeOfDay(value) : undefined),
    text: (value) => (typeof value === 'string' ? value : canonicalKey(value)),
  };
}

/** A value as the first kind that it can be read as. */
export function sortable(value: unknown, readers: Record<Kind, KindReader>): Sortable {
  const number = readers.number(value);
  if (number !== undefined) return ['number', number];
  const time = readers.time(value);
  if (time !== undefined) return ['time', time];
  const clock = readers.clock(value);
  return clock === undefined ? ['text', readers.text(value)!] : ['clock', clock];
}

/** Compares two values of one kind. Text is in code unit order, which is the same on every machine. */
export function compareValues(a: Numeric | string, b: Numeric | string): number {
  if (typeof a !== 'string' && typeof b !== 'string') return compareNumbers(a, b);
  return a < b ? -1 : Number(a > b);
}

/** Null and empty cells take no part in sums, ranks and comparisons. */
export function isBlank(value: unknown): boolean {
  return value === undefined || value === null || value === '';
}
