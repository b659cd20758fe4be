import avsc, { type Type } from 'avsc';
import { messageOf } from '../../shared/errors.ts';
import { compactJson, sortedJson } from './json-text.ts';
import type { SchemaType } from './schema-type.ts';

const BARE_PRIMITIVE = /\{"type":("(?:null|boolean|int|long|float|double|bytes|string)")\}/g;

function typeOf(text: string, registry: Record<string, Type>): Type {
  // avsc refuses a long default beyond 2^53. Compatibility depends only on whether a field has a default.
  const schema = JSON.parse(text, (key, value) =>
    key === 'default' && Number.isInteger(value) && Math.abs(value) >= Number.MAX_SAFE_INTEGER ? 2 ** 52 : value,
  );
  return avsc.Type.forSchema(schema, { registry, wrapUnions: true, noAnonymousTypes: true });
}

export const avro: SchemaType<Type> = {
  parse(text, dependencies) {
    const normalized = sortedJson(text).replace(BARE_PRIMITIVE, '$1');
    const named: Record<string, Type> = Object.create(null);
    for (const each of new Set(dependencies.map((dependency) => dependency.text))) typeOf(each, named);
    const exact = compactJson(text);
    return { text: exact, exact, normalized, isAlwaysNormalized: true, model: typeOf(text, named) };
  },

  problems(reader, writer) {
    try {
      // Avro's rules compare names without their namespaces.
      reader.createResolver(writer, { ignoreNamespaces: true });
      return [];
    } catch (error) {
      return [messageOf(error)];
    }
  },
};
