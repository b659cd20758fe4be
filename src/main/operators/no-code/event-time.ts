import { quoteRecord } from '../../formats/values/display.ts';
import { asNumber } from '../../formats/values/fields.ts';
import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/operators.ts';

const ISO_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:[.,]\d+)?)?)\s?(Z|[+-]\d\d(?::?\d\d)?)?)?$/i;
/** The range of a `Date`. */
const MAX_TIME = 8.64e15;

function parseIso(text: string): number {
  const [, date, time = '00:00', zone = 'Z'] = ISO_TIME.exec(text.trim()) ?? [];
  // `Date` would take February 30 for a day in March.
  if (!new Date(date ?? Number.NaN).toJSON()?.startsWith(date!)) return Number.NaN;
  const offset = zone.length === 1 ? 'Z' : `${zone.slice(0, 3)}:${zone.slice(3).replace(':', '') || '00'}`;
  return Date.parse(`${date}T${time.replace(',', '.')}${offset}`);
}

/** Epoch milliseconds from a Date, a number of `unit` milliseconds, or ISO 8601 text, which is UTC if it names no zone. */
export function eventTimeOf(value: unknown, unit: number): number {
  const number = asNumber(value);
  const time =
    number === undefined ? (value instanceof Date ? value.getTime() : parseIso(String(value))) : number * unit;
  if (Math.abs(time) <= MAX_TIME) return time;
  throw new WeirError(messages.notATime({ value: quoteRecord(value) }));
}
