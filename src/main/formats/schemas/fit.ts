import { inspect } from 'node:util';
import { WeirError } from '../../shared/errors.ts';
import { LongInteger } from '../../shared/json/long-integer.ts';
import { messages } from '../../shared/messages/catalogs/schemas.ts';
import { kindOf } from '../values/tags.ts';

// Each `as…` gives a record's value in the form that a schema's type needs, or undefined if that would change it.

/** A value that its schema has no place for. */
export class Misfit extends WeirError {}

export function misfit(path: string, type: string, value: unknown): never {
  if (value === undefined && path !== '') throw new Misfit(messages.missingField({ path }));
  const given = inspect(value, { depth: 0, maxStringLength: 40, maxArrayLength: 3, breakLength: 1000 }).slice(0, 80);
  throw new Misfit(path === '' ? messages.wrongValue({ type, given }) : messages.wrongField({ path, type, given }));
}

export function pathTo(path: string, name: string | number): string {
  return path === '' ? String(name) : `${path}.${name}`;
}

export function asInteger(value: unknown, bits: 32 | 64, signed = true): number | bigint | undefined {
  const integer = value instanceof LongInteger ? value.toBigInt() : value;
  if (typeof integer !== 'bigint' && !Number.isSafeInteger(integer)) return undefined;
  const [whole, limit] = [integer as number | bigint, 2 ** (signed ? bits - 1 : bits)];
  return whole >= (signed ? -limit : 0) && whole < limit ? whole : undefined;
}

export function asDouble(value: unknown): number | undefined {
  if (typeof value === 'number') return value;
  const integer = value instanceof LongInteger ? value.toBigInt() : value;
  if (typeof integer !== 'bigint' || !Number.isFinite(Number(integer))) return undefined;
  return BigInt(Number(integer)) === integer ? Number(integer) : undefined;
}

/** A float rounds fractions by its nature. It may not change an integer, or overflow. */
export function asFloat(value: unknown): number | undefined {
  const number = asDouble(value);
  if (number === undefined) return undefined;
  const rounded = Math.fround(number);
  const changed = Number.isSafeInteger(number)
    ? rounded !== number
    : Number.isFinite(number) !== Number.isFinite(rounded);
  return changed ? undefined : number;
}

/** Text is taken as Base64, which is how JSON holds bytes. */
export function asBytes(value: unknown): Uint8Array | undefined {
  if (value instanceof Uint8Array) return value;
  if (typeof value !== 'string') return undefined;
  const bytes = Buffer.from(value, 'base64');
  return bytes.toString('base64') === value ? bytes : undefined;
}

/** UTF-8 cannot hold half of a surrogate pair. */
export function asUtf8(value: unknown): Buffer | undefined {
  return typeof value === 'string' && !/\p{Surrogate}/u.test(value) ? Buffer.from(value) : undefined;
}

export function asObject(value: unknown): Record<string, unknown> | undefined {
  if (value instanceof Map) return Object.fromEntries(value);
  return kindOf(value) === 'Object' ? (value as Record<string, unknown>) : undefined;
}

export function ownField(object: Record<string, unknown>, name: string): unknown {
  return Object.hasOwn(object, name) ? object[name] : undefined;
}

/** A field that the schema lacks would be lost, so it is refused. */
export function refuseExtraFields(object: object, known: { has(name: string): boolean }, path: string): void {
  for (const [name, value] of Object.entries(object)) {
    if (value !== undefined && !known.has(name)) throw new Misfit(messages.extraField({ path: pathTo(path, name) }));
  }
}
