import type { DecimalMark } from '../../contracts/notation.ts';
import { integerOf, LongInteger } from '../../shared/json/long-integer.ts';
import { messages } from '../../shared/messages/catalogs/notation.ts';
import { quote } from '../../shared/pipeline/settings.ts';
import { AmbiguityError, columnInRow, type Notation, type ReadingContext } from './notation.ts';

export type Numeric = number | LongInteger;

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
/** A plain number whose point could as well set off thousands. */
const POINT_OR_THOUSANDS = /^[+-]?[1-9]\d{0,2}\.\d{3}$/;
/** Longer integers are beyond the range of a number. */
const LONG_INTEGER = /^[+-]?\d{16,308}$/;
const MAX_LENGTH = 400;

const CODES = 'USD|EUR|GBP|JPY|CNY|RMB|CHF|CAD|AUD|NZD|HKD|SGD|TWD|INR|KRW|BRL|MXN|RUB|SEK|NOK|DKK|PLN|CZK|HUF|ZAR';
const CURRENCY = `(?:[A-Z]{0,2}\\p{Sc}|${CODES}|kr\\.?|Fr\\.|zł|Kč|元|円)`;
/** A sign, a currency, a sign, the digits, a currency and a sign, all optional but the digits. */
const AMOUNT = new RegExp(
  `^([+-]?) ?(?:${CURRENCY} ?)?([+-]?)([\\d.,](?:[\\d.,' ]*\\d)?(?:[eE][+-]?\\d+)?)(?: ?${CURRENCY})?(-?)$`,
  'u',
);
/** The whole part, its thousands separator, the fraction and the exponent. India groups in twos above a thousand. */
const DIGITS: Record<DecimalMark, RegExp> = {
  point: /^(\d*|[1-9]\d{0,2}([,' ])\d{3}(?:\2\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d+))?(e[+-]?\d+)?$/i,
  comma: /^(\d+|[1-9]\d{0,2}([.' ])\d{3}(?:\2\d{3})*)(?:,(\d+))?(e[+-]?\d+)?$/i,
};

/** Replaces full-width characters, and typographic spaces, minus signs and apostrophes, with those of ASCII. */
export function inAscii(text: string): string {
  if (!/[^ -~]/.test(text)) return text.trim();
  return text
    .replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize('NFKC'))
    .replace(/\s/g, ' ')
    .replace(/[\u2212\u2013]/g, '-')
    .replaceAll('\u2019', "'")
    .trim();
}

/** The number that a text spells under each decimal mark, written plainly. A mark that does not fit is left out. */
export function spellingsOfNumber(written: string): Partial<Record<DecimalMark, string>> {
  if (written.length > MAX_LENGTH) return {};
  const text = inAscii(written);
  // Accountants put a negative amount in brackets.
  const bracketed = text.startsWith('(') && text.endsWith(')');
  const [, before, inside, digits, after] = AMOUNT.exec(bracketed ? text.slice(1, -1) : text) ?? [];
  const sign = `${bracketed ? '-' : ''}${before}${inside}${after}`;
  if (digits === undefined || sign.length > 1) return {};
  const spell = (mark: DecimalMark): string | undefined => {
    const [, whole, , fraction, exponent = ''] = DIGITS[mark].exec(digits) ?? [];
    if (whole === undefined) return undefined;
    return `${sign === '-' ? '-' : ''}${whole.replace(/\D/g, '') || 0}${fraction ? `.${fraction}` : ''}${exponent}`;
  };
  return { point: spell('point'), comma: spell('comma') };
}

export function isPlainNumber(text: string): boolean {
  return PLAIN.test(text);
}

/** The value of a plainly written number. A long integer keeps its digits. */
export function numericOf(plain: string): Numeric {
  return plain.length > 15 && LONG_INTEGER.test(plain) ? integerOf(BigInt(plain)) : Number(plain);
}

/** A number, or text that spells one in the plain way of programs: no separators, and a point for decimals. */
export function asNumber(value: unknown): number | undefined {
  if (typeof value === 'number') return Number.isNaN(value) ? undefined : value;
  if (typeof value === 'bigint' || value instanceof LongInteger) return Number(value);
  return typeof value === 'string' && PLAIN.test(value.trim()) ? Number(value) : undefined;
}

/**
 * Makes a function that rewrites a number as people write it in the plain way. It gives undefined for other text, and
 * throws an `AmbiguityError` if neither the setting nor the column settles the decimal mark. With no sign of anything
 * else, `1.250` is the plain number that it looks like.
 */
export function numberRewriter(
  { decimal }: Notation,
  { warn, columnOf = columnInRow }: ReadingContext = {},
): (text: string) => string | undefined {
  let withComma: string | undefined;
  let guessed: string | undefined;
  const warnOfMix = (): void => {
    if (withComma === undefined || guessed === undefined) return;
    warn?.(messages.mixedMarks({ withComma: quote(withComma), guessed: quote(guessed) }));
    warn = undefined;
  };

  return (written) => {
    const text = written.trim();
    if (decimal !== 'comma' && PLAIN.test(text)) {
      if (decimal || text[text.length - 4] !== '.' || !POINT_OR_THOUSANDS.test(text)) return text;
      const shown = columnOf(written)?.decimal;
      if (shown === undefined) {
        guessed = text;
        warnOfMix();
      }
      if (shown === undefined || shown === 'point') return text;
    }
    const spellings = spellingsOfNumber(text);
    if (decimal) return spellings[decimal];
    const { point, comma } = spellings;
    if (point === undefined && comma !== undefined) {
      withComma = text;
      warnOfMix();
    }
    if (point === undefined || comma === undefined || point === comma) return point ?? comma;
    const shown = columnOf(written)?.decimal;
    if (shown === 'point' || shown === 'comma') return spellings[shown];
    const readings = [Number(point), Number(comma)];
    const values = { value: quote(written), point: String(readings[0]), comma: String(readings[1]) };
    throw new AmbiguityError(messages.ambiguousNumber(values), readings);
  };
}

/** As `numberRewriter`, but it takes any value and gives the number. */
export function numberReader(notation: Notation, context?: ReadingContext): (value: unknown) => Numeric | undefined {
  const rewrite = numberRewriter(notation, context);
  return (value) => {
    if (typeof value === 'number') return Number.isNaN(value) ? undefined : value;
    if (typeof value === 'string') {
      const plain = rewrite(value);
      return plain === undefined ? undefined : numericOf(plain);
    }
    if (typeof value === 'bigint') return integerOf(value);
    return value instanceof LongInteger ? value : undefined;
  };
}

/** Compares exactly, also long integers that round to the same number. */
export function compareNumbers(a: Numeric, b: Numeric): number {
  if (a < b) return -1;
  if (a > b) return 1;
  if (a === b || !Number.isFinite(Number(a))) return 0;
  const exact = (value: Numeric): bigint => (typeof value === 'number' ? BigInt(value) : value.toBigInt());
  return Math.sign(Number(exact(a) - exact(b)));
}
