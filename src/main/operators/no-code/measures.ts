import type { Pair } from '../../contracts/operator.ts';
import type { Notation, ReadingContext } from '../../formats/notation/notation.ts';
import { compareNumbers, type Numeric, numberReader } from '../../formats/notation/numbers.ts';
import { addSums, type Sum, sumOf, totalOf } from '../../formats/notation/sums.ts';
import { isPair, quoteRecord } from '../../formats/values/display.ts';
import { exactFieldReader, fieldReader, keyReader, requiredFieldReader } from '../../formats/values/fields.ts';
import { canonicalKey } from '../../formats/values/keys.ts';
import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/operators.ts';
import { choice, list, optional, type SettingValues, text } from '../../shared/pipeline/settings.ts';
import type { Combination } from '../support/combining.ts';
import { isBlank } from './order.ts';

/**
 * An aggregate function: a combination whose `finish` turns the partial result into the final value. All of them ignore
 * blank values.
 */
export interface Measure<Partial = unknown> extends Combination<Partial> {
  finish(partial: Partial): unknown;
}

type NumberOf = (value: unknown) => Numeric;

function requiredNumberReader(notation: Notation, context: ReadingContext | undefined): NumberOf {
  const read = numberReader(notation, context);
  return (value) => {
    const number = read(value);
    if (number !== undefined) return number;
    if (notation.decimal && typeof value === 'string') {
      throw new WeirError(messages.notANumberWithMark({ value: quoteRecord(value), decimal: notation.decimal }));
    }
    const problem = typeof value === 'object' ? messages.objectNotANumber : messages.notANumber;
    throw new WeirError(problem({ value: quoteRecord(value) }));
  };
}

function measure<Partial>(
  lift: (value: unknown) => Partial,
  merge: (a: Partial, b: Partial) => Partial,
  finish: (partial: Partial) => unknown = (partial) => partial,
): Measure {
  return { create: lift, add: (partial: Partial, value) => merge(partial, lift(value)), merge, finish } as Measure;
}

function extreme(direction: 1 | -1, numberOf: NumberOf): Measure {
  return measure(
    (value) => (isBlank(value) ? null : numberOf(value)),
    (a, b) => (a === null || b === null ? (a ?? b) : direction * compareNumbers(a, b) < 0 ? b : a),
  );
}

const MEASURES = {
  count: () =>
    measure<number>(
      (value) => (isBlank(value) ? 0 : 1),
      (a, b) => a + b,
    ),
  sum: (numberOf) => measure((value) => (isBlank(value) ? 0 : sumOf(numberOf(value))), addSums, totalOf),
  min: (numberOf) => extreme(-1, numberOf),
  max: (numberOf) => extreme(1, numberOf),
  mean: (numberOf) =>
    measure<[sum: Sum, count: number]>(
      (value) => (isBlank(value) ? [0, 0] : [sumOf(numberOf(value)), 1]),
      (a, b) => [addSums(a[0], b[0]), a[1] + b[1]],
      ([sum, count]) => (count === 0 ? null : Number(sum) / count),
    ),
  distinct: () =>
    measure(
      (value) => new Set(isBlank(value) ? [] : [canonicalKey(value)]),
      (values, others) => {
        for (const value of others) values.add(value);
        return values;
      },
      ({ size }) => size,
    ),
} satisfies Record<string, (numberOf: NumberOf) => Measure>;

export const measureSettings = {
  function: choice(Object.keys(MEASURES) as (keyof typeof MEASURES)[], {
    help: 'What is worked out. "distinct" counts different values.',
    default: 'count',
  }),
  field: optional(
    text({
      help: "The field it is worked out from. By default the record, or a pair's value.",
      example: 'amount',
      picks: 'field',
    }),
  ),
  by: optional(
    list({
      help: "The fields to group by. By default a pair's key; other records are one group.",
      example: 'city',
      picks: 'field',
    }),
  ),
};

type MeasureSettings = SettingValues<typeof measureSettings> & Notation;

/** Reads a field of a record; for a pair, looks in its value first. */
export function pairAware(path: string): (record: unknown) => unknown {
  const [exactRead, optionalRead, requiredRead] = [
    exactFieldReader(path),
    fieldReader(path),
    requiredFieldReader(path),
  ];
  return (record) => {
    if (!isPair(record)) return requiredRead(record);
    let found = exactRead(record[1]);
    // The pair's own `key` comes before a field of its value that is named `Key`.
    if (found === undefined) found = exactRead(record);
    if (found === undefined) found = optionalRead(record[1]);
    return found === undefined ? requiredRead(record) : found;
  };
}

/** The measure, and how a record gives its key and value. Records with no key at all share the key `undefined`. */
export function measuring(
  { function: name, field, by, decimal }: MeasureSettings,
  context?: ReadingContext,
): {
  measure: Measure;
  toPair(record: unknown): Pair;
} {
  const readKey = by
    ? keyReader(by, pairAware)
    : (record: unknown) => (isPair(record) ? (record[0] ?? null) : undefined);
  const defaultValue = (record: unknown): unknown => (name === 'count' ? 1 : isPair(record) ? record[1] : record);
  const readValue = field === undefined ? defaultValue : pairAware(field);
  return {
    measure: MEASURES[name](requiredNumberReader({ decimal }, context)),
    toPair: (record) => [readKey(record), readValue(record)],
  };
}
