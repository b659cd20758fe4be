import protobuf, { type Field, type Type } from 'protobufjs';
import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/schemas.ts';
import { ByteWriter, MAX_DEPTH } from '../schemas/bytes.ts';
import {
  asBytes,
  asDouble,
  asFloat,
  asInteger,
  asObject,
  asUtf8,
  misfit,
  ownField,
  pathTo,
  refuseExtraFields,
} from '../schemas/fit.ts';
import { scalarWireType, WIRE, wireTypeOf } from './protobuf-types.ts';
import { WELL_KNOWN } from './well-known.ts';

/** An object's keys are text, whatever the map's are. */
function keyOf(name: string, type: string): unknown {
  if (type === 'bool') return name === 'true' || (name === 'false' ? false : name);
  return type !== 'string' && /^-?\d{1,20}$/.test(name) ? BigInt(name) : name;
}

export class ProtobufWriter extends ByteWriter {
  message(type: Type, value: unknown, path = '', depth = 0): void {
    if (depth >= MAX_DEPTH) throw new WeirError(messages.tooDeep({ most: MAX_DEPTH }));
    const known = WELL_KNOWN.get(type.fullName);
    const object = (known ? known.write(value) : asObject(value)) ?? misfit(path, type.name, value);
    refuseExtraFields(object, { has: (name) => Object.hasOwn(type.fields, name) }, path);
    const chosen = new Map<protobuf.OneOf, string>();
    for (const field of type.fieldsArray) {
      const item = ownField(object, field.name);
      const place = known ? path : pathTo(path, field.name);
      if (item === undefined || item === null) {
        if (field.required) misfit(place, field.type, item);
        continue;
      }
      const other = field.partOf && chosen.get(field.partOf);
      if (other) throw new WeirError(messages.twoOfOneof({ path: place, other }));
      if (field.partOf) chosen.set(field.partOf, place);
      this.#field(field, item, place, depth + 1);
    }
  }

  #field(field: Field, value: unknown, path: string, depth: number): void {
    const tag = (wire: number): void => this.varint(field.id * 8 + wire);
    const wire = wireTypeOf(field);
    if (field instanceof protobuf.MapField) {
      for (const [name, item] of Object.entries(asObject(value) ?? misfit(path, 'map', value))) {
        const entry = new ProtobufWriter();
        entry.varint(8 + scalarWireType(field.keyType));
        entry.#scalar(field.keyType, keyOf(name, field.keyType), pathTo(path, name));
        entry.varint(16 + wire);
        entry.#value(field, item, pathTo(path, name), depth);
        tag(WIRE.sized);
        this.#sized(entry.finish());
      }
    } else if (field.repeated) {
      const items: unknown[] = Array.isArray(value) ? value : misfit(path, 'array', value);
      const packed = field.packed && wire !== WIRE.sized && wire !== WIRE.groupStart && items.length > 0;
      const writer = packed ? new ProtobufWriter() : this;
      for (const [index, item] of items.entries()) {
        if (!packed) tag(wire);
        writer.#value(field, item, pathTo(path, index), depth);
      }
      if (!packed) return;
      tag(WIRE.sized);
      this.#sized(writer.finish());
    } else {
      const start = this.length;
      tag(wire);
      const afterTag = this.length;
      this.#value(field, value, path, depth);
      // A zero is left out where that means the same, as other writers do, so that equal keys have equal bytes.
      const implicit = !field.hasPresence && !(field.resolvedType instanceof protobuf.Type);
      if (
        implicit &&
        this.finish()
          .subarray(afterTag)
          .every((byte) => byte === 0)
      )
        this.length = start;
    }
  }

  #value(field: Field, value: unknown, path: string, depth: number): void {
    const type = field.resolvedType;
    if (!type) this.#scalar(field.type, value, path);
    else if (type instanceof protobuf.Enum) {
      const number = asInteger(typeof value === 'string' ? ownField(type.values, value) : value, 32);
      this.#scalar('int32', number ?? misfit(path, Object.keys(type.values).join(' | '), value), path);
    } else if (field.delimited) {
      this.message(type, value, path, depth);
      this.varint(field.id * 8 + WIRE.groupEnd);
    } else {
      const inner = new ProtobufWriter();
      inner.message(type, value, path, depth);
      this.#sized(inner.finish());
    }
  }

  #scalar(type: string, value: unknown, path: string): void {
    const refuse = (): never => misfit(path, type, value);
    if (type === 'string') this.#sized(asUtf8(value) ?? refuse());
    else if (type === 'bytes') this.#sized(asBytes(value) ?? refuse());
    else if (type === 'bool') this.varint(typeof value === 'boolean' ? Number(value) : refuse());
    else if (type === 'float') this.float(asFloat(value) ?? refuse());
    else if (type === 'double') this.double(asDouble(value) ?? refuse());
    else {
      const bits = type.endsWith('32') ? 32 : 64;
      const integer = asInteger(value, bits, !/^(?:uint|fixed)/.test(type)) ?? refuse();
      if (type.includes('fixed')) this.fixed(integer, bits);
      else if (type.startsWith('s')) this.zigzag(integer);
      else this.varint(integer < 0 ? BigInt.asUintN(64, BigInt(integer)) : integer);
    }
  }

  #sized(bytes: Uint8Array): void {
    this.varint(bytes.length);
    this.raw(bytes);
  }
}
