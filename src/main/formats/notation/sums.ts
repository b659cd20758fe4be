import { integerOf } from '../../shared/json/long-integer.ts';
import type { Numeric } from './numbers.ts';

/** A sum so far: a number, or its decimal digits where a number would round them. It is saved as state. */
export type Sum = number | string;

/** Any decimal of up to 15 digits survives being held in a number. */
const MAX_UNITS = 1e15;
const SCALES = [1e2, 1e4, 1e6, 1e9];

/** The power of ten that makes a whole number of a short decimal, such as a price. Zero for any other number. */
function scaleOf(value: number): number {
  if (Number.isSafeInteger(value)) return 1;
  for (let index = 0; index < SCALES.length; index++) {
    const scale = SCALES[index]!;
    const units = Math.round(value * scale);
    if (!(Math.abs(units) < MAX_UNITS)) break;
    if (units / scale === value) return scale;
  }
  return 0;
}

function digitsOf(sum: Sum): string | undefined {
  if (typeof sum === 'string') return sum;
  const scale = scaleOf(sum);
  return scale === 0 ? undefined : sum.toFixed(Math.round(Math.log10(scale)));
}

function addDigits(a: string, b: string): string {
  const terms = [a, b].map((digits) => digits.split('.'));
  const places = Math.max(...terms.map(([, fraction = '']) => fraction.length));
  const [first, second] = terms.map(([whole, fraction = '']) => BigInt(whole + fraction.padEnd(places, '0')));
  const units = first! + second!;
  if (places === 0) return String(units);
  const digits = String(units < 0n ? -units : units).padStart(places + 1, '0');
  return `${units < 0n ? '-' : ''}${digits.slice(0, -places)}.${digits.slice(-places)}`;
}

export function sumOf(value: Numeric): Sum {
  return typeof value === 'number' ? value : String(value);
}

/**
 * Adds integers of any length, and decimals of up to nine places, exactly, so that their order does not matter. A
 * number with more places, such as a third, is added as floating point.
 */
export function addSums(a: Sum, b: Sum): Sum {
  if (typeof a === 'number' && typeof b === 'number') {
    const scaleOfB = scaleOf(b);
    const scaleOfA = scaleOfB && scaleOf(a);
    if (scaleOfA === 0) return a + b;
    const scale = Math.max(scaleOfA, scaleOfB);
    const first = Math.round(a * scale);
    const second = Math.round(b * scale);
    const limit = scale === 1 ? Number.MAX_SAFE_INTEGER : MAX_UNITS;
    if (Math.abs(first) + Math.abs(second) < limit) return (first + second) / scale;
  }
  const [first, second] = [digitsOf(a), digitsOf(b)];
  return first === undefined || second === undefined ? Number(a) + Number(b) : addDigits(first, second);
}

/** A whole sum keeps all its digits, and any other is the nearest number. */
export function totalOf(sum: Sum): Numeric {
  if (typeof sum === 'number') return sum;
  const whole = sum.replace(/\.0+$/, '');
  return whole.includes('.') ? Number(sum) : integerOf(BigInt(whole));
}
