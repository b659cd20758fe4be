import { instantOf, spellingsOfTime } from '../../formats/notation/times.ts';

/** Early in 1973. A smaller number was meant as an offset, or as seconds. */
const EARLIEST_TIME = 1e11;

/** A time without a zone is in this computer's time zone. */
function parseTime(written: string): number {
  const time = /^\d{4}-\d\d-\d\d/.test(written) ? spellingsOfTime(written).dmy : undefined;
  if (!time) return Number.NaN;
  if (time.offset !== undefined) return Math.floor(instantOf(time));
  return Date.parse(new Date(time.local).toJSON().slice(0, -1));
}

/** An ISO time or epoch milliseconds, as a setting gives it. Undefined for anything else. */
export function readTime(raw: unknown): number | undefined {
  const time = typeof raw === 'string' ? parseTime(raw) : raw;
  const fits = Number.isSafeInteger(time) && (typeof raw === 'string' || (time as number) >= EARLIEST_TIME);
  return fits ? (time as number) : undefined;
}
