const ISO_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:?\d\d)?)?$/;
/** Early in 1973. A smaller number was meant as an offset, or as seconds. */
const EARLIEST_TIME = 1e11;

/** A time without a zone is in this computer's time zone. */
function parseTime(written: string): number {
  const [, day, time = '00:00', zone = ''] = ISO_TIME.exec(written) ?? [];
  // Date.parse takes 31 February for a day in March.
  if (!day || new Date(day).toJSON()?.slice(0, 10) !== day) return Number.NaN;
  return Date.parse(`${day}T${time}${zone}`);
}

/** An ISO time or epoch milliseconds, as a setting gives it. Undefined for anything else. */
export function readTime(raw: unknown): number | undefined {
  const time = typeof raw === 'string' ? parseTime(raw) : raw;
  const fits = Number.isSafeInteger(time) && (typeof raw === 'string' || (time as number) >= EARLIEST_TIME);
  return fits ? (time as number) : undefined;
}
