import { canonicalKey } from '../../formats/values/keys.ts';
import { bytesOf } from '../../formats/values/tags.ts';
import { LongInteger } from '../../shared/json/long-integer.ts';
import { messages } from '../../shared/messages/catalogs/tests.ts';
import type { Localizable } from '../../shared/messages/message.ts';

const SHOWN_RECORDS = 10;
const SHOWN_WIDTH = 200;
/** Sums of fractions differ in their last digits with the order of adding, and so with the number of cores. */
const SIGNIFICANT_DIGITS = 12;
const DEEPEST = 32;

/** A value as a test in a JSON file can spell it. */
export function asJson(value: unknown, parents: unknown[] = []): unknown {
  if (typeof value === 'number') {
    if (!Number.isFinite(value)) return String(value);
    return Number.isInteger(value) ? value : Number(value.toPrecision(SIGNIFICANT_DIGITS));
  }
  if (typeof value === 'bigint') return String(value);
  if (typeof value !== 'object' || value === null || value instanceof LongInteger) return value ?? null;
  if (parents.includes(value) || parents.length > DEEPEST) return '...';
  const inner = (item: unknown): unknown => asJson(item, [...parents, value]);
  if (value instanceof Date) return value.toJSON();
  if (value instanceof ArrayBuffer || value instanceof DataView) return [...bytesOf(value)];
  if (value instanceof Error || value instanceof RegExp) return String(value);
  if (Symbol.iterator in value) return Array.from(value as Iterable<unknown>, inner);
  const fields = Object.entries(value).filter(([, item]) => item !== undefined);
  return Object.fromEntries(fields.map(([name, item]) => [name, inner(item)]));
}

function listed(describe: typeof messages.missing, records: unknown[]): Localizable[] {
  const lines = records.slice(0, SHOWN_RECORDS).map((record) => {
    const text = JSON.stringify(record);
    return describe({ record: text.length > SHOWN_WIDTH ? `${text.slice(0, SHOWN_WIDTH)}…` : text });
  });
  return records.length > SHOWN_RECORDS
    ? [...lines, describe({ record: messages.andMore({ count: records.length - SHOWN_RECORDS }) })]
    : lines;
}

/** How a batch's records differ from those expected, in any order, as lines. None when they agree. */
export function describeDifference(expected: unknown[] | null, actual: unknown[] | null): Localizable[] {
  if (actual === null) return expected === null ? [] : [messages.doesNotFire];
  const records = actual.map((record) => asJson(record));
  if (expected === null) return [messages.firesUnexpectedly, ...listed(messages.unexpected, records)];

  const unmatched = new Map<string, unknown[]>();
  for (const record of expected.map((each) => asJson(each))) {
    const key = canonicalKey(record);
    if (!unmatched.has(key)) unmatched.set(key, []);
    unmatched.get(key)!.push(record);
  }
  const unexpected = records.filter((record) => unmatched.get(canonicalKey(record))?.pop() === undefined);
  return [...listed(messages.missing, [...unmatched.values()].flat()), ...listed(messages.unexpected, unexpected)];
}
