import { language } from './language.ts';
import { messages } from './messages.ts';

const whole = new Intl.NumberFormat(language);
const short = new Intl.NumberFormat(language, { maximumSignificantDigits: 3 });
const compact = new Intl.NumberFormat(language, { notation: 'compact', maximumSignificantDigits: 3 });
const minute = { hour: '2-digit', minute: '2-digit', hourCycle: 'h23' } as const;
const toMinute = new Intl.DateTimeFormat(language, minute);
const toSecond = new Intl.DateTimeFormat(language, { ...minute, second: '2-digit' });
const toMillisecond = new Intl.DateTimeFormat(language, { ...minute, second: '2-digit', fractionalSecondDigits: 3 });
const toDay = new Intl.DateTimeFormat(language, { month: 'short', day: 'numeric' });

export function formatCount(count: number): string {
  return whole.format(count);
}

/** Exact below 10,000, and short from there: 48.2K. */
export function formatCompact(count: number): string {
  return (count < 10_000 ? whole : compact).format(count);
}

export function formatRate(perSecond: number): string {
  return compact.format(perSecond);
}

const SPANS = [
  ['d', 86_400_000],
  ['h', 3_600_000],
  ['min', 60_000],
  ['s', 1000],
] as const;

/** A measured time: 0.4 ms, 12 ms, 1.25 s, 3 min. */
export function formatSpan(milliseconds: number): string {
  const [unit, size] = SPANS.find(([, size]) => milliseconds >= size) ?? ['ms', 1];
  const digits = unit === 's' ? 100 : 10;
  return `${short.format(Math.round((milliseconds / size) * digits) / digits)} ${unit}`;
}

export function formatBytes(bytes: number): string {
  const units = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];
  const power = units.findLastIndex((_, at) => at === 0 || bytes >= 1024 ** at);
  const size = bytes / 1024 ** power;
  return `${size < 10 && power > 0 ? size.toFixed(1) : Math.round(size)} ${units[power]}`;
}

/** A time of day, with milliseconds only where there are some. */
function formatTime(time: number): string {
  return (time % 1000 === 0 ? toSecond : toMillisecond).format(time);
}

function sameDay(one: number | Date, other: number | Date): boolean {
  return new Date(one).toDateString() === new Date(other).toDateString();
}

function formatDay(time: number, now: number): string {
  const yesterday = new Date(now);
  yesterday.setDate(yesterday.getDate() - 1);
  if (sameDay(time, now)) return messages.today;
  return sameDay(time, yesterday) ? messages.yesterday : toDay.format(time);
}

/** "Today 14:02" */
export function formatMoment(time: number, now = Date.now()): string {
  return `${formatDay(time, now)} ${toMinute.format(time)}`;
}

/** The same inside a sentence: "14:02", or "Mar 8 14:02". */
export function formatSince(time: number, now = Date.now()): string {
  return sameDay(time, now) ? toMinute.format(time) : `${toDay.format(time)} ${toMinute.format(time)}`;
}

/** A batch's time, with its day unless that is today. */
export function formatBatchTime(time: number, now = Date.now()): string {
  return sameDay(time, now) ? formatTime(time) : `${toDay.format(time)} ${formatTime(time)}`;
}

/** With the separator at its end. Nothing for a bare name. */
export function folderOf(path: string): string {
  return path.replace(/[^\\/]*$/, '');
}

export function fileName(path: string): string {
  return path.replace(/^.*[\\/]/, '');
}
