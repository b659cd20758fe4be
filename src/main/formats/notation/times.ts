import type { DateOrder } from '../../contracts/notation.ts';
import { messages } from '../../shared/messages/catalogs/notation.ts';
import { quote } from '../../shared/pipeline/settings.ts';
import { AmbiguityError, columnInRow, type Notation, type ReadingContext } from './notation.ts';
import { inAscii } from './numbers.ts';

/** A time as it was written. */
export interface WrittenTime {
  /** What the calendar and the clock show, as milliseconds since 1970. Microseconds are its fraction. */
  local: number;
  /** Milliseconds ahead of UTC, if it names a zone. */
  offset: number | undefined;
}

export interface TimeSpellings extends Partial<Record<DateOrder, WrittenTime>> {
  /** The order that holds when nothing says otherwise. */
  usual?: DateOrder;
  yearless?: boolean;
}

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;
const MAX_LENGTH = 100;

/** In English, German, French and Spanish. A name may be cut short, down to three letters. */
// Not a message: these are words to recognise.
const MONTHS = [
  'january januar janvier enero',
  'february februar février febrero',
  'march märz mrz mars marzo',
  'april avril abril',
  'may mai mayo',
  'june juni juin junio',
  'july juli juillet julio',
  'august août agosto',
  'september septembre septiembre',
  'october oktober octobre octubre',
  'november novembre noviembre',
  'december dezember décembre diciembre',
].map((names) => names.split(' '));
/** The zones of RFC 822, in hours. CST and CDT are left out, since China and Cuba use those names too. */
const ZONES: Record<string, number> = { est: -5, edt: -4, mst: -7, mdt: -6, pst: -8, pdt: -7, cet: 1, cest: 2 };

const ISO = /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d)(?::(\d\d)(?::(\d\d)(?:\.(\d+))?)?)?(Z)?)?$/;
/** A quick test that spares most words and ids the patterns below. */
const HAS_TWO_NUMBERS = /[\d０-９][^\d０-９]+[\d０-９]|\d{8}/;
const COMPACT = /^((?:19|20)\d\d)(\d\d)(\d\d)(?:t(\d\d)(\d\d)(\d\d)?(.*))?$/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? |\(?(?:星期|周)[一二三四五六日天]\)?/;
const CLOCK =
  /^(上午|下午)? ?(\d\d?)(?::(\d\d)(?::(\d\d)(?:[.,](\d+))?)?)? ?(?:([ap])\.?m\.?)? ?(?:(z|utc?|gmt|[a-z]{3,4})? ?(?:([+-])(\d\d?)(?::?(\d\d))?)?)(?: \([^()]*\)|\[[^[\]]*\]| [a-z]{3,4})?$/;
/** What stands between a date and its clock, and the clock. */
const REST = '(?:(?:t|:|,? (?:at )?)(.+))?$';
const YEAR_FIRST = new RegExp(`^(\\d{4})([-/.]) ?(\\d\\d?)\\2 ?(\\d\\d?)\\.?${REST}`);
const YEAR_LAST = new RegExp(`^(\\d\\d?)([-/.]) ?(\\d\\d?)\\2 ?(\\d{4}|\\d\\d)${REST}`);
const YEAR_AND_MONTH = /^((?:19|20)\d\d)(?:-(\d\d)|年(\d\d?)月)$/;
const CHINESE = /^(\d{4}) ?年 ?(\d\d?) ?月 ?(\d\d?) ?[日号] *(.+)?$/;
const NAME = '([a-zäéû]{3,10})\\.?';
const DAY_NUMBER = '(\\d\\d?)(?:st|nd|rd|th|\\.)?';
const DAY_THEN_NAME = new RegExp(`^${DAY_NUMBER}[-/ ]?(?:de )?${NAME},?[-/ ]?(?:de )?(\\d{4}|\\d\\d(?!:))${REST}`);
const NAME_THEN_DAY = new RegExp(`^${NAME}[-/ ]${DAY_NUMBER}(?:, ?|[-/ ])(\\d{4})${REST}`);
/** Syslog's time, and with a year at its end that of the `date` command. */
const SYSLOG = new RegExp(`^${NAME} (\\d\\d?) (\\d\\d:\\d\\d.*?)(?: (\\d{4}))?$`);

function monthNamed(name: string): number {
  const fits = MONTHS.map((names) => names.some((full) => full.startsWith(name)));
  return fits.indexOf(true) === fits.lastIndexOf(true) ? fits.indexOf(true) + 1 : 0;
}

/** As POSIX has it, the years 69 to 99 are in the 1900s. */
function fullYear(digits: string): number {
  const year = Number(digits);
  return digits.length > 2 ? year : year + (year < 69 ? 2000 : 1900);
}

/** NaN for a day that does not exist, which `Date` would move into the next month. */
function startOfDay(year: number, month: number, day: number): number {
  if (month < 1 || month > 12 || day < 1) return Number.NaN;
  if (day <= 28 && year > 99) return Date.UTC(year, month - 1, day);
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  return date.getUTCDate() === day ? date.getTime() : Number.NaN;
}

function sinceMidnight(hour: number, minute = '0', second = '0', fraction = ''): number {
  const milliseconds = fraction === '' ? 0 : Number(`${fraction.slice(0, 3).padEnd(3, '0')}.${fraction.slice(3, 6)}`);
  const time = hour * HOUR + Number(minute) * MINUTE + Number(second) * 1000 + milliseconds;
  return Number(minute) < 60 && Number(second) < 60 && time <= DAY ? time : Number.NaN;
}

function readClock(written: string): WrittenTime | undefined {
  const text = written.replace(/[时点](\d\d?)分(?:(\d\d?)秒)?/, (_, minute: string, second = '0') =>
    ['', minute.padStart(2, '0'), second.padStart(2, '0')].join(':'),
  );
  const [, chineseHalf, hours, minute, second, fraction, englishHalf, zone, sign, zoneHours, zoneMinutes = '0'] =
    CLOCK.exec(text) ?? [];
  const half = englishHalf ?? chineseHalf;
  if (hours === undefined || (half ? Number(hours) > 12 : minute === undefined)) return undefined;
  const hour = half ? (Number(hours) % 12) + (half === 'p' || half === '下午' ? 12 : 0) : Number(hours);
  let offset = zone === undefined ? undefined : /^(z|utc?|gmt)$/.test(zone) ? 0 : ZONES[zone]! * HOUR;
  if (sign) {
    if (offset || Number(zoneHours) > 23 || Number(zoneMinutes) > 59) return undefined;
    offset = (sign === '-' ? -1 : 1) * (Number(zoneHours) * HOUR + Number(zoneMinutes) * MINUTE);
  }
  // A zone's name in brackets only explains an offset, and says too little without one.
  if (offset === undefined && /[)\]]$/.test(text)) return undefined;
  const local = sinceMidnight(hour, minute, second, fraction);
  return Number.isNaN(local + (offset ?? 0)) ? undefined : { local, offset };
}

function timeAt(year: number, month: number, day: number, clock: string | undefined): WrittenTime | undefined {
  const start = startOfDay(year, month, day);
  const time = clock === undefined ? { local: 0, offset: undefined } : readClock(clock);
  return time && !Number.isNaN(start) ? { local: start + time.local, offset: time.offset } : undefined;
}

function either(time: WrittenTime | undefined): TimeSpellings {
  return { dmy: time, mdy: time };
}

/** The latest such time that is not after `now`, give or take the day by which zones and clocks may differ. */
function withoutYear(month: number, day: number, clock: string, now: number): TimeSpellings {
  const year = new Date(now + DAY).getUTCFullYear();
  const times = [year, year - 1].map((candidate) => timeAt(candidate, month, day, clock));
  return { ...either(times.find((time) => time && time.local <= now + DAY)), yearless: true };
}

/** The time that a text spells with the day first, and with the month first. Most forms give the same for both. */
export function spellingsOfTime(written: string, now?: () => number): TimeSpellings {
  let parts = ISO.exec(written);
  if (parts) {
    const start = startOfDay(Number(parts[1]), Number(parts[2]), Number(parts[3]));
    const local = start + sinceMidnight(Number(parts[4] ?? 0), parts[5], parts[6], parts[7]);
    return Number.isNaN(local) ? {} : either({ local, offset: parts[8] ? 0 : undefined });
  }
  if (written.length > MAX_LENGTH || !HAS_TWO_NUMBERS.test(written)) return {};
  const text = inAscii(written)
    .toLowerCase()
    .replace(/^\[(.*)\]$/, '$1')
    .replace(WEEKDAY, '')
    .replace(/ +/g, ' ')
    .trim()
    .replace(COMPACT, (_, year, month, day, hour, minute, second = '00', zone) =>
      [`${year}-${month}-${day}`, ...(hour ? [`${hour}:${minute}:${second}${zone}`] : [])].join('t'),
    );

  parts = YEAR_FIRST.exec(text);
  if (parts) return either(timeAt(Number(parts[1]), Number(parts[3]), Number(parts[4]), parts[5]));
  parts = YEAR_LAST.exec(text);
  if (parts) {
    const [, first, mark, second, year, clock] = parts;
    // With a short year, these are more often versions and codes than dates.
    if (year!.length === 2 && (mark === '-' || (mark === '.' && first!.length + second!.length < 4))) return {};
    const dmy = timeAt(fullYear(year!), Number(second), Number(first), clock);
    const mdy = timeAt(fullYear(year!), Number(first), Number(second), clock);
    return { dmy, mdy, usual: mark === '.' ? 'dmy' : undefined };
  }
  parts = CHINESE.exec(text);
  if (parts) return either(timeAt(Number(parts[1]), Number(parts[2]), Number(parts[3]), parts[4]));
  parts = DAY_THEN_NAME.exec(text);
  if (parts) return either(timeAt(fullYear(parts[3]!), monthNamed(parts[2]!), Number(parts[1]), parts[4]));
  parts = NAME_THEN_DAY.exec(text);
  if (parts) return either(timeAt(Number(parts[3]), monthNamed(parts[1]!), Number(parts[2]), parts[4]));
  parts = SYSLOG.exec(text);
  if (parts?.[4]) return either(timeAt(Number(parts[4]), monthNamed(parts[1]!), Number(parts[2]), parts[3]));
  return parts && now ? withoutYear(monthNamed(parts[1]!), Number(parts[2]), parts[3]!, now()) : {};
}

/** The start of a month that is written with its year and no day, such as `2026-03`. */
export function startOfMonth(text: string): number | undefined {
  const [, year, month, chineseMonth] = YEAR_AND_MONTH.exec(text) ?? [];
  return year === undefined ? undefined : timeAt(Number(year), Number(month ?? chineseMonth), 1, undefined)?.local;
}

/** Milliseconds since midnight, for a clock with no date and no zone, such as `9:30` or `2:15 PM`. */
export function timeOfDay(text: string): number | undefined {
  const time = text.length < MAX_LENGTH && /\d/.test(text) ? readClock(inAscii(text).toLowerCase()) : undefined;
  return time?.offset === undefined ? time?.local : undefined;
}

/** Epoch milliseconds. A time that names no zone is in UTC. */
export function instantOf({ local, offset = 0 }: WrittenTime): number {
  return local - offset;
}

/**
 * Makes a function that reads a time as people and logs write it. It gives undefined for other text, and throws an
 * `AmbiguityError` if neither the setting nor the column settles whether the day or the month comes first.
 */
export function writtenTimeReader(
  { dateOrder }: Notation,
  { warn, batchTime, columnOf = columnInRow }: ReadingContext = {},
): (text: string) => WrittenTime | undefined {
  const dayOf = ({ local }: WrittenTime): string => new Date(local).toJSON().slice(0, 10);
  return (text) => {
    const spellings = spellingsOfTime(text, batchTime);
    const { dmy, mdy } = spellings;
    if (dmy && spellings.yearless) {
      warn?.(messages.yearGuessed({ value: quote(text), day: dayOf(dmy) }));
      warn = undefined;
    }
    if (dateOrder) return spellings[dateOrder];
    if (!dmy || !mdy || dmy.local === mdy.local) return dmy ?? mdy;
    const order = columnOf(text)?.dateOrder ?? spellings.usual;
    if (order) return spellings[order];
    const message = messages.ambiguousDate({ value: quote(text), dmy: dayOf(dmy), mdy: dayOf(mdy) });
    throw new AmbiguityError(message, [dmy, mdy].map(instantOf));
  };
}

/** As `writtenTimeReader`, but it takes a Date too, and gives epoch milliseconds. */
export function timeReader(notation: Notation, context?: ReadingContext): (value: unknown) => number | undefined {
  const read = writtenTimeReader(notation, context);
  return (value) => {
    if (value instanceof Date) return Number.isNaN(value.getTime()) ? undefined : value.getTime();
    const time = typeof value === 'string' ? read(value) : undefined;
    return time && instantOf(time);
  };
}
