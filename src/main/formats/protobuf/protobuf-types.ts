import { createRequire } from 'node:module';
import protobuf, { type Field, type Type } from 'protobufjs';
import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/schemas.ts';
import type { Schema } from '../schemas/schema.ts';

// Not a message: these are Protobuf's source. A registry knows these files, so a schema may import them with no reference.
const BUILT_IN: Record<string, string> = {
  'confluent/type/decimal.proto':
    'package confluent.type; message Decimal { bytes value = 1; uint32 precision = 2; int32 scale = 3; }',
  'google/type/date.proto': 'package google.type; message Date { int32 year = 1; int32 month = 2; int32 day = 3; }',
  'google/type/timeofday.proto':
    'package google.type; message TimeOfDay { int32 hours = 1; int32 minutes = 2; int32 seconds = 3; int32 nanos = 4; }',
  'google/type/money.proto':
    'package google.type; message Money { string currency_code = 1; int64 units = 2; int32 nanos = 3; }',
  'google/type/latlng.proto': 'package google.type; message LatLng { double latitude = 1; double longitude = 2; }',
};

export const WIRE = { varint: 0, fixed64: 1, sized: 2, groupStart: 3, groupEnd: 4, fixed32: 5 } as const;

export function wireTypeOf({ type, resolvedType, delimited }: Field): number {
  if (resolvedType instanceof protobuf.Type) return delimited ? WIRE.groupStart : WIRE.sized;
  return resolvedType ? WIRE.varint : scalarWireType(type);
}

export function scalarWireType(type: string): number {
  return (protobuf.types.basic as Record<string, number>)[type]!;
}

function messagesIn(parent: protobuf.Namespace): Type[] {
  return parent.nestedArray.filter((nested) => nested instanceof protobuf.Type);
}

/** A registry that was given a descriptor may write a map as a list of entries. This makes it a map again. */
function restoreMaps(parent: protobuf.Namespace): void {
  for (const nested of parent.nestedArray) if (nested instanceof protobuf.Namespace) restoreMaps(nested);
  if (!(parent instanceof protobuf.Type)) return;
  for (const field of [...parent.fieldsArray]) {
    const entry = field.resolvedType;
    if (!field.repeated || !(entry instanceof protobuf.Type) || !entry.options?.map_entry) continue;
    const [key, value] = [1, 2].map((id) => entry.fieldsById[id]!) as [Field, Field];
    const map = new protobuf.MapField(field.name, field.id, key.type, value.resolvedType?.fullName ?? value.type);
    parent.remove(field);
    parent.add(map);
    map.resolve();
  }
}

/** The messages of one `.proto` file. A registry's frame names one by its place: `[1, 0]` is the first in the second. */
export class ProtobufFile {
  readonly #root = new protobuf.Root();
  readonly #messages: Type[];

  constructor({ text, references }: Schema) {
    const root = this.#root;
    const imports = new Set<string>();
    const add = (source: string): string | undefined => {
      const parsed = protobuf.parse(source, root, { keepCase: true });
      for (const name of parsed.imports ?? []) imports.add(name);
      return parsed.package;
    };
    const space = add(text);
    this.#messages = messagesIn(space ? root.define(space) : root);
    if (this.#messages.length === 0) throw new WeirError(messages.noMessages);
    // Some clients register Google's own files too. The built-in ones are used, whose field names `WELL_KNOWN` goes by.
    const own = references.filter(({ name }) => !protobuf.common.get(name));
    for (const reference of own) add(reference.text);
    for (const name of imports) {
      if (own.some((reference) => reference.name === name)) continue;
      const common =
        name === 'google/protobuf/descriptor.proto'
          ? createRequire(import.meta.url)('protobufjs/google/protobuf/descriptor.json')
          : protobuf.common.get(name);
      if (common) root.addJSON(common.nested);
      else if (Object.hasOwn(BUILT_IN, name)) add(`syntax="proto3";${BUILT_IN[name]}`);
    }
    root.resolveAll();
    restoreMaps(root);
  }

  at(indexes: number[]): Type {
    let type: Type | undefined;
    for (const index of indexes) {
      type = (type ? messagesIn(type) : this.#messages)[index];
      if (!type) throw new WeirError(messages.noSuchMessage({ name: JSON.stringify(indexes) }));
    }
    return type ?? this.#messages[0]!;
  }

  /** Without a name, the first. The package may be left out. */
  named(name: string | undefined): { type: Type; indexes: number[] } {
    const search = (types: Type[], above: number[]): { type: Type; indexes: number[] }[] =>
      types.flatMap((type, index) => [
        { type, indexes: [...above, index] },
        ...search(messagesIn(type), [...above, index]),
      ]);
    const found = search(this.#messages, [])
      .filter(({ type }) => name === undefined || `.${type.fullName}`.endsWith(`.${name}`))
      .sort((a, b) => a.indexes.length - b.indexes.length)[0];
    if (!found) throw new WeirError(messages.noSuchMessage({ name: String(name) }));
    return found;
  }
}
