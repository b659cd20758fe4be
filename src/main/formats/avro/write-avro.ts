import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/schemas.ts';
import { ByteWriter, MAX_DEPTH, MAX_VALUES } from '../schemas/bytes.ts';
import {
  asBytes,
  asDouble,
  asFloat,
  asInteger,
  asObject,
  asUtf8,
  Misfit,
  misfit,
  ownField,
  pathTo,
  refuseExtraFields,
} from '../schemas/fit.ts';
import { type AvroType, defaultOf } from './avro-types.ts';

/** These would also take a value that another branch of a union holds more faithfully, so they are tried last. */
const LOOSE = ['float', 'bytes', 'fixed'];

class AvroWriter extends ByteWriter {
  /** Trying the branches of nested unions can take far more steps than the record has values. */
  #steps = 0;

  value(type: AvroType, value: unknown, path: string, depth: number): void {
    if (depth > MAX_DEPTH) throw new WeirError(messages.tooDeep({ most: MAX_DEPTH }));
    if (++this.#steps > 2 * MAX_VALUES) throw new WeirError(messages.tooManyValues({ most: MAX_VALUES }));
    const refuse = (): never => misfit(path, type.name, value);
    switch (type.kind) {
      case 'null':
        if (value !== null && value !== undefined) refuse();
        break;
      case 'boolean':
        this.varint(typeof value === 'boolean' ? Number(value) : refuse());
        break;
      case 'int':
      case 'long':
        this.zigzag(asInteger(type.logical?.write(value) ?? value, type.kind === 'int' ? 32 : 64) ?? refuse());
        break;
      case 'float':
        this.float(asFloat(value) ?? refuse());
        break;
      case 'double':
        this.double(asDouble(value) ?? refuse());
        break;
      case 'string':
        this.#sized(asUtf8(value) ?? refuse());
        break;
      case 'bytes':
      case 'fixed': {
        const bytes =
          (type.logical && !(value instanceof Uint8Array) ? type.logical.write(value) : asBytes(value)) ?? refuse();
        if (type.kind === 'bytes') this.#sized(bytes);
        else this.raw(bytes.length === type.size ? bytes : refuse());
        break;
      }
      case 'enum': {
        const index = type.symbols.indexOf(value as string);
        this.zigzag(index >= 0 ? index : misfit(path, type.symbols.join(' | '), value));
        break;
      }
      case 'array':
      case 'map': {
        const items =
          type.kind === 'map'
            ? Object.entries(asObject(value) ?? refuse())
            : Array.isArray(value)
              ? [...value.entries()]
              : refuse();
        if (items.length > 0) this.zigzag(items.length);
        for (const [name, item] of items) {
          if (type.kind === 'map') this.#sized(asUtf8(name) ?? refuse());
          this.value(type.items, item, pathTo(path, name), depth + 1);
        }
        this.zigzag(0);
        break;
      }
      case 'record': {
        const object = asObject(value) ?? refuse();
        refuseExtraFields(object, type.names, path);
        for (const field of type.fields) {
          const given = ownField(object, field.name);
          const item =
            given === undefined && field.default !== undefined ? defaultOf(field.type, field.default) : given;
          this.value(field.type, item, pathTo(path, field.name), depth + 1);
        }
        break;
      }
      case 'union':
        this.#union(type, value, path, depth);
    }
  }

  #sized(bytes: Uint8Array): void {
    this.zigzag(bytes.length);
    this.raw(bytes);
  }

  /** Takes the first branch that the value fits. */
  #union({ name, branches }: AvroType & { kind: 'union' }, value: unknown, path: string, depth: number): void {
    const tried = branches
      .filter(({ kind }) => (kind === 'null') === (value === null || value === undefined))
      .sort((a, b) => Number(LOOSE.includes(a.kind)) - Number(LOOSE.includes(b.kind)));
    const start = this.length;
    for (const branch of tried) {
      try {
        this.zigzag(branches.indexOf(branch));
        this.value(branch, value, path, depth);
        return;
      } catch (error) {
        if (!(error instanceof Misfit) || tried.length === 1) throw error;
        this.length = start;
      }
    }
    misfit(path, name, value);
  }
}

export function writeAvro(type: AvroType, value: unknown): Buffer {
  const writer = new AvroWriter();
  writer.value(type, value, '', 0);
  return writer.finish();
}
