import { WeirError } from '../../shared/errors.ts';
import { integerOf, LongInteger } from '../../shared/json/long-integer.ts';
import { messages } from '../../shared/messages/catalogs/schemas.ts';

// Times are given as ISO 8601 text, because a Date would drop microseconds and would give a plain date a time zone.

const MAX_DIGITS = 1000;
const DAY = 86_400;
const ISO_TIME = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d)(?:\.(\d+))?(Z|[+-]\d\d:\d\d)?$/;

/** How one logical type turns what is stored into a record's value, and back. Undefined means that it does not fit. */
export interface LogicalType<Stored> {
  read(stored: Stored): unknown;
  write(value: unknown): Stored | undefined;
}

/** A count of 10^-`digits` seconds since 1970. One outside the years 0 to 9999 stays an integer. */
export function timestamp(digits: number, zone: 'Z' | '' = 'Z'): LogicalType<bigint> {
  const unit = 10n ** BigInt(digits);
  return {
    read(count) {
      const fraction = ((count % unit) + unit) % unit;
      const date = new Date(Number((count - fraction) / unit) * 1000);
      if (!(date.getUTCFullYear() >= 0 && date.getUTCFullYear() <= 9999)) return integerOf(count);
      const decimals = String(fraction).padStart(digits, '0');
      return `${date.toISOString().slice(0, 19)}.${decimals.replace(/(?<=^(?:\d{3})+)(?:000)+$/, '')}${zone}`;
    },
    write(value) {
      const text = value instanceof Date ? value.toJSON()?.replace('Z', zone) : value;
      const [, day, time, decimals = '', offset = ''] = (typeof text === 'string' && ISO_TIME.exec(text)) || [];
      if (!day || (offset === '') !== (zone === '') || /[1-9]/.test(decimals.slice(digits))) return undefined;
      const millis = Date.parse(`${day}T${time}${offset || 'Z'}`);
      // `Date.parse` takes 30 February for a day in March.
      if (Number.isNaN(millis) || !new Date(day).toISOString().startsWith(day)) return undefined;
      return BigInt(millis / 1000) * unit + BigInt(decimals.slice(0, digits).padEnd(digits, '0'));
    },
  };
}

const localMillis = timestamp(3, '');

/** Days since 1970. */
export const date: LogicalType<bigint> = {
  read(days) {
    const text = localMillis.read(days * BigInt(DAY * 1000));
    return typeof text === 'string' ? text.slice(0, 10) : integerOf(days);
  },
  write(value) {
    const millis = localMillis.write(typeof value === 'string' ? `${value}T00:00:00` : value);
    return millis === undefined || millis % BigInt(DAY * 1000) !== 0n ? undefined : millis / BigInt(DAY * 1000);
  },
};

/** A count of 10^-`digits` seconds since midnight. */
export function timeOfDay(digits: number): LogicalType<bigint> {
  const local = timestamp(digits, '');
  return {
    read: (count) =>
      count >= 0 && count < DAY * 10 ** digits ? String(local.read(count)).slice(11) : integerOf(count),
    write: (value) => (typeof value === 'string' ? local.write(`1970-01-01T${value}`) : undefined),
  };
}

/** A number's digits as an integer, and how many of them follow the point. */
export function decimalParts(value: unknown): { unscaled: bigint; scale: number } | undefined {
  if (!['number', 'bigint', 'string'].includes(typeof value) && !(value instanceof LongInteger)) return undefined;
  const [, whole, decimals = '', exponent = 0] =
    /^(-?\d{1,1000})(?:\.(\d{1,1000}))?(?:e([+-]?\d{1,3}))?$/i.exec(String(value)) ?? [];
  return whole ? { unscaled: BigInt(whole + decimals), scale: decimals.length - Number(exponent) } : undefined;
}

/** A decimal is a number where that keeps every digit, and else its digits as text. */
export function decimalOf(unscaled: bigint, scale: number): unknown {
  if (!(Math.abs(scale) <= MAX_DIGITS)) throw new WeirError(messages.decimalTooLong({ most: MAX_DIGITS }));
  if (scale <= 0) return integerOf(unscaled * 10n ** BigInt(-scale));
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, '0');
  const text = `${unscaled < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
  return digits.length <= 15 || rescaled(Number(text), scale) === unscaled ? Number(text) : text;
}

function rescaled(value: unknown, scale: number): bigint | undefined {
  const parts = decimalParts(value);
  if (!parts) return undefined;
  const factor = 10n ** BigInt(Math.abs(scale - parts.scale));
  if (scale >= parts.scale) return parts.unscaled * factor;
  return parts.unscaled % factor === 0n ? parts.unscaled / factor : undefined;
}

/** A big-endian integer in two's complement, of `size` bytes if that is given. */
export function decimal(scale: number, precision = MAX_DIGITS, size?: number): LogicalType<Uint8Array> {
  return {
    read(bytes) {
      if (bytes.length > MAX_DIGITS / 2) throw new WeirError(messages.decimalTooLong({ most: MAX_DIGITS }));
      return decimalOf(BigInt.asIntN(bytes.length * 8, BigInt(`0x0${Buffer.from(bytes).toString('hex')}`)), scale);
    },
    write(value) {
      const unscaled = rescaled(value, scale);
      if (unscaled === undefined || String(unscaled).replace('-', '').length > precision) return undefined;
      let length = size ?? 1;
      for (; BigInt.asIntN(length * 8, unscaled) !== unscaled; length++) if (size !== undefined) return undefined;
      const hex = BigInt.asUintN(length * 8, unscaled).toString(16);
      return Buffer.from(hex.padStart(length * 2, '0'), 'hex');
    },
  };
}

export const uuid: LogicalType<Uint8Array> = {
  read: (bytes) =>
    Buffer.from(bytes)
      .toString('hex')
      .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'),
  write: (value) =>
    typeof value === 'string' && /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i.test(value)
      ? Buffer.from(value.replaceAll('-', ''), 'hex')
      : undefined,
};

const COUNTS: Record<string, () => LogicalType<bigint>> = {
  date: () => date,
  'time-millis': () => timeOfDay(3),
  'time-micros': () => timeOfDay(6),
  'timestamp-millis': () => timestamp(3),
  'timestamp-micros': () => timestamp(6),
  'timestamp-nanos': () => timestamp(9),
  'local-timestamp-millis': () => timestamp(3, ''),
  'local-timestamp-micros': () => timestamp(6, ''),
  'local-timestamp-nanos': () => timestamp(9, ''),
};

/** Avro's name for each of Kafka Connect's and Debezium's types of time. */
const CONNECT_NAMES = new Map([
  ['org.apache.kafka.connect.data.Date', 'date'],
  ['org.apache.kafka.connect.data.Time', 'time-millis'],
  ['org.apache.kafka.connect.data.Timestamp', 'timestamp-millis'],
  ['io.debezium.time.Date', 'date'],
  ['io.debezium.time.Time', 'time-millis'],
  ['io.debezium.time.MicroTime', 'time-micros'],
  ['io.debezium.time.Timestamp', 'local-timestamp-millis'],
  ['io.debezium.time.MicroTimestamp', 'local-timestamp-micros'],
  ['io.debezium.time.NanoTimestamp', 'local-timestamp-nanos'],
]);

/** The logical type of an integer, by its name in Avro, Kafka Connect or Debezium. */
export function timeTypeNamed(name: unknown): LogicalType<bigint> | undefined {
  const known = CONNECT_NAMES.get(String(name)) ?? String(name);
  return Object.hasOwn(COUNTS, known) ? COUNTS[known]!() : undefined;
}
