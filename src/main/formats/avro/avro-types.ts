import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/schemas.ts';
import { quote } from '../../shared/pipeline/settings.ts';
import { parseJson } from '../json/parse-json.ts';
import { asObject } from '../schemas/fit.ts';
import { decimal, type LogicalType, timeTypeNamed, uuid } from '../schemas/logical-types.ts';
import type { Schema } from '../schemas/schema.ts';

export interface AvroField {
  name: string;
  aliases: string[];
  type: AvroType;
  /** As the schema writes it. Undefined when there is none. */
  default: unknown;
}

/** `name` is for messages, and for matching one schema's named types with another's. */
export type AvroType = { name: string; aliases?: string[] } & (
  | { kind: 'null' | 'boolean' | 'float' | 'double' | 'string' }
  | { kind: 'int' | 'long'; logical?: LogicalType<bigint> }
  | { kind: 'bytes' | 'fixed'; size?: number; logical?: LogicalType<Uint8Array> }
  | { kind: 'enum'; symbols: string[]; default?: string }
  | { kind: 'array' | 'map'; items: AvroType }
  | { kind: 'union'; branches: AvroType[] }
  | { kind: 'record'; fields: AvroField[]; names: Set<string> }
);

function refuse(written: unknown): never {
  throw new WeirError(messages.badType({ given: quote(written) }));
}

function namesIn(list: unknown): string[] {
  return Array.isArray(list) ? list.map(String) : [];
}

/** A logical type that is unknown or does not suit its type is ignored, as Avro's specification says. */
function binaryType(written: Record<string, unknown>, name: string, size?: number): AvroType {
  const { logicalType, precision, scale = 0 } = written;
  const type = { kind: size === undefined ? 'bytes' : 'fixed', name, size } as const;
  if (logicalType === 'uuid' && size === 16) return { ...type, logical: uuid };
  if (logicalType !== 'decimal' || !Number.isInteger(precision) || !Number.isInteger(scale)) return type;
  const logical = decimal(Number(scale), Number(precision), size);
  return { ...type, name: size === undefined ? `decimal(${precision}, ${scale})` : name, logical };
}

function parseNamed(written: Record<string, unknown>, outer: string, named: Map<string, AvroType>): AvroType {
  if (typeof written.name !== 'string') refuse(written);
  const space = written.namespace ?? outer;
  const name = written.name.includes('.') || space === '' ? written.name : `${space}.${written.name}`;
  const define = (type: AvroType): AvroType => {
    named.set(name, Object.assign(type, { aliases: namesIn(written.aliases) }));
    return type;
  };
  const { type, size, symbols, fields: declared } = written;
  if (type === 'fixed' && Number.isInteger(size)) return define(binaryType(written, name, Number(size)));
  if (type === 'enum' && Array.isArray(symbols)) {
    return define({ kind: 'enum', name, symbols: namesIn(symbols), default: written.default as string | undefined });
  }
  if ((type !== 'record' && type !== 'error') || !Array.isArray(declared)) refuse(written);
  const [fields, names] = [[] as AvroField[], new Set<string>()];
  // The record is defined before its fields are read, since they may refer to it.
  const record = define({ kind: 'record', name, fields, names });
  for (const field of declared) {
    if (typeof field?.name !== 'string' || names.has(field.name)) refuse(field);
    const fieldType = parseType(field.type, name.slice(0, Math.max(0, name.lastIndexOf('.'))), named);
    fields.push({ name: field.name, aliases: namesIn(field.aliases), type: fieldType, default: field.default });
    names.add(field.name);
  }
  return record;
}

function parseType(schema: unknown, space: string, named: Map<string, AvroType>): AvroType {
  if (Array.isArray(schema)) {
    const branches = schema.map((branch) => parseType(branch, space, named));
    return { kind: 'union', name: branches.map(({ name }) => name).join(' | '), branches };
  }
  const written = typeof schema === 'string' ? { type: schema } : (asObject(schema) ?? refuse(schema));
  const kind = written.type;
  switch (kind) {
    case 'null':
    case 'boolean':
    case 'float':
    case 'double':
    case 'string':
      return { kind, name: kind };
    case 'int':
    case 'long': {
      const name = written.logicalType ?? written['connect.name'];
      const logical = timeTypeNamed(name);
      return { kind, name: logical ? String(name) : kind, logical };
    }
    case 'bytes':
      return binaryType(written, kind);
    case 'array':
    case 'map':
      return { kind, name: kind, items: parseType(kind === 'map' ? written.values : written.items, space, named) };
    case 'record':
    case 'error':
    case 'enum':
    case 'fixed':
      return parseNamed(written, space, named);
    default:
      if (typeof kind === 'object') return parseType(kind, space, named);
      return named.get(`${space}.${kind}`) ?? named.get(String(kind)) ?? refuse(schema);
  }
}

/** avsc is not used for records: it rounds longs, trusts lengths, and must wrap the values of some unions. */
export function parseAvro({ text, references }: Schema): AvroType {
  const named = new Map<string, AvroType>();
  for (const reference of references) parseType(parseJson(reference.text), '', named);
  return parseType(parseJson(text), '', named);
}

/** A field's default as a value to write. A schema holds bytes as text, with a character for each. */
export function defaultOf(type: AvroType, written: unknown): unknown {
  if (type.kind === 'union')
    return defaultOf(
      type.branches.find(({ kind }) => (kind === 'null') === (written === null)) ?? refuse(written),
      written,
    );
  if ((type.kind === 'bytes' || type.kind === 'fixed') && typeof written === 'string')
    return Buffer.from(written, 'latin1');
  if (type.kind === 'array' && Array.isArray(written)) return written.map((item) => defaultOf(type.items, item));
  const object = asObject(written);
  if (!object) return written;
  const typeOf = (name: string): AvroType | undefined =>
    type.kind === 'map'
      ? type.items
      : type.kind === 'record'
        ? type.fields.find((field) => field.name === name)?.type
        : undefined;
  return Object.fromEntries(
    Object.entries(object).map(([name, item]) => [name, defaultOf(typeOf(name) ?? refuse(written), item)]),
  );
}
