import protobuf, { type Field, type Type } from 'protobufjs';
import { WeirError } from '../../shared/errors.ts';
import { integerOf } from '../../shared/json/long-integer.ts';
import { messages } from '../../shared/messages/catalogs/schemas.ts';
import { ByteReader } from '../schemas/bytes.ts';
import { setField } from '../values/tags.ts';
import { scalarWireType, WIRE, wireTypeOf } from './protobuf-types.ts';
import { WELL_KNOWN } from './well-known.ts';

/** The fields of a message that have been read. A message may come in several pieces, which add up. */
type Seen = Map<Field, unknown>;

function zeroOf(type: string): unknown {
  return type === 'string' ? '' : type === 'bytes' ? Buffer.alloc(0) : type === 'bool' ? false : 0;
}

/** A number that the schema has no name for stays a number. */
function enumValue({ valuesById }: protobuf.Enum, number: number): unknown {
  return valuesById[number] ?? number;
}

/** protobufjs's own decoder is not used: it skips a field of the wrong type in silence, and has no limit on counts. */
export class ProtobufReader extends ByteReader {
  onUnknownField: ((field: string) => void) | undefined;

  message(type: Type): unknown {
    return this.#plain(type, this.#fields(type, new Map()));
  }

  #fields(type: Type, seen: Seen, group?: number): Seen {
    this.enter();
    this.count(type.fieldsArray.length);
    while (this.at < this.end || group !== undefined) {
      const tag = Number(this.varint());
      const [id, wire] = [Math.floor(tag / 8), tag % 8];
      if (wire === WIRE.groupEnd && id === group) break;
      const field = type.fieldsById[id];
      if (field) this.#field(field, wire, seen);
      else {
        this.#skip(id, wire);
        this.onUnknownField?.(`${type.name}.${id}`);
      }
    }
    this.leave();
    return seen;
  }

  #field(field: Field, wire: number, seen: Seen): void {
    const expected = field.map ? WIRE.sized : wireTypeOf(field);
    const packed = field.repeated && wire === WIRE.sized && expected !== wire && expected !== WIRE.groupStart;
    if (wire !== expected && !packed) throw new WeirError(messages.badWireType({ field: field.name }));
    if (!field.map && !field.repeated) {
      for (const other of field.partOf?.fieldsArray ?? []) if (other !== field) seen.delete(other);
      seen.set(field, this.#value(field, seen.get(field)));
      return;
    }
    if (!seen.has(field)) seen.set(field, field.map ? {} : []);
    const items = seen.get(field);
    const add = (): unknown => (items as unknown[]).push(this.#finished(field, this.#value(field)));
    if (field instanceof protobuf.MapField) this.#within(() => this.#entry(field, items as Record<string, unknown>));
    else if (!packed) add();
    else {
      this.#within(() => {
        while (this.at < this.end) add();
      });
    }
  }

  #entry(map: protobuf.MapField, object: Record<string, unknown>): void {
    const field = map as unknown as Field;
    let key = zeroOf(map.keyType);
    let value: unknown;
    while (this.at < this.end) {
      const tag = this.varint();
      if (tag === 8 + scalarWireType(map.keyType)) key = this.#scalar(map.keyType);
      else if (tag === 16 + wireTypeOf(field)) value = this.#value(field, value);
      else throw new WeirError(messages.badWireType({ field: map.name }));
    }
    this.count(1);
    setField(object, String(key), this.#finished(field, value));
  }

  #within(read: () => void): void {
    const { end } = this;
    const start = this.take(this.varint());
    [this.at, this.end] = [start, this.at];
    read();
    this.end = end;
  }

  #value(field: Field, earlier?: unknown): unknown {
    const type = field.resolvedType;
    this.count(1);
    if (!type) return this.#scalar(field.type);
    if (type instanceof protobuf.Enum) return enumValue(type, this.#scalar('int32') as number);
    const seen = (earlier as Seen | undefined) ?? new Map();
    if (field.delimited) this.#fields(type, seen, field.id);
    else this.#within(() => this.#fields(type, seen));
    return seen;
  }

  #scalar(type: string): unknown {
    const { bytes } = this;
    switch (type) {
      case 'string':
        return this.text(Number(this.varint()));
      case 'bytes':
        return this.copy(Number(this.varint()));
      case 'bool':
        return Number(this.varint()) !== 0;
      case 'float':
        return this.float();
      case 'double':
        return this.double();
      case 'fixed32':
        return bytes.readUInt32LE(this.take(4));
      case 'sfixed32':
        return bytes.readInt32LE(this.take(4));
      case 'fixed64':
        return integerOf(bytes.readBigUInt64LE(this.take(8)));
      case 'sfixed64':
        return integerOf(bytes.readBigInt64LE(this.take(8)));
      case 'sint32':
      case 'sint64':
        return this.zigzag();
      default: {
        const value = this.varint();
        if (typeof value === 'bigint') return integerOf(type.startsWith('u') ? value : BigInt.asIntN(64, value));
        // Some writers give a negative int32 five bytes, and not ten.
        return type === 'int32' && value < 2 ** 32 ? value | 0 : value;
      }
    }
  }

  #skip(id: number, wire: number): void {
    if (id === 0) throw new WeirError(messages.badWireType({ field: id }));
    if (wire === WIRE.varint) this.varint();
    else if (wire === WIRE.sized) this.take(this.varint());
    else if (wire === WIRE.fixed32 || wire === WIRE.fixed64) this.take(wire === WIRE.fixed32 ? 4 : 8);
    else if (wire === WIRE.groupStart) this.#fields(new protobuf.Type('group'), new Map(), id);
    else throw new WeirError(messages.badWireType({ field: id }));
  }

  /** What `#value` gave as a plain value, or the field's zero if it gave nothing. */
  #finished({ type, resolvedType }: Field, value: unknown): unknown {
    if (resolvedType instanceof protobuf.Type) return this.#plain(resolvedType, (value as Seen) ?? new Map());
    return value ?? (resolvedType ? enumValue(resolvedType, 0) : zeroOf(type));
  }

  #plain(type: Type, seen: Seen): unknown {
    const object: Record<string, unknown> = {};
    for (const field of type.fieldsArray) {
      const { name, partOf, options } = field;
      if (field.map || field.repeated) setField(object, name, seen.get(field) ?? (field.map ? {} : []));
      else if (seen.has(field)) setField(object, name, this.#finished(field, seen.get(field)));
      else if (field.required) throw new WeirError(messages.missingField({ path: name }));
      else if (partOf && !options?.proto3_optional) continue;
      else if (options?.default !== undefined) setField(object, name, declaredDefault(field));
      else if (field.hasPresence || field.resolvedType instanceof protobuf.Type) setField(object, name, null);
      else setField(object, name, this.#finished(field, undefined));
    }
    const known = WELL_KNOWN.get(type.fullName);
    return known ? known.read(object) : object;
  }
}

/** Only proto2 and editions can declare one. */
function declaredDefault({ type, long, resolvedType, typeDefault }: Field): unknown {
  if (resolvedType instanceof protobuf.Enum) return enumValue(resolvedType, typeDefault);
  return long ? integerOf(BigInt(String(typeDefault))) : type === 'bytes' ? Buffer.from(typeDefault) : typeDefault;
}
