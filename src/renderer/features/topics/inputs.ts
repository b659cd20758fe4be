import { messages } from './messages.ts';

const HOUR = 3_600_000;

/** Undefined while the field does not hold a whole number. */
export function readInteger(text: string): number | undefined {
  return /^-?\d{1,15}$/.test(text) ? Number(text) : undefined;
}

/** Reads a `datetime-local` field, which is in local time. */
export function readTime(text: string): number | undefined {
  const time = new Date(text).getTime();
  return Number.isNaN(time) ? undefined : time;
}

/** The initial value of a `datetime-local` field. */
export function anHourAgo(): string {
  const time = new Date(Date.now() - HOUR);
  return new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toISOString().slice(0, 19);
}

/** For a select whose first option, the empty value, is called `none`. */
export function partitionOptions(count: number, none: string): [string, string][] {
  return [['', none], ...Array.from({ length: count }, (_, at): [string, string] => [`${at}`, messages.partition(at)])];
}
