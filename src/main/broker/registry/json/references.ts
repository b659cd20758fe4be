import { RegistryError } from '../errors.ts';

/** A JSON Schema. The schemas `true` and `false` are `{}` and `NOTHING` once they have been through `resolved`. */
// biome-ignore lint/suspicious/noExplicitAny: each keyword has a type of its own, which the meta-schema has checked.
export type Schema = Record<string, any>;

export const ANYTHING: Schema = {};
export const NOTHING: Schema = { not: {} };

const DATA_KEYWORDS = new Set(['const', 'enum', 'default', 'examples']);
const MAP_KEYWORDS = new Set(['properties', 'patternProperties', 'definitions', '$defs', 'dependentSchemas']);
const MAX_HOPS = 100;
const targets = new WeakMap<Schema, Schema>();

/** Lists a document's schemas, itself first. */
function* schemasIn(schema: unknown): Generator<Schema> {
  if (typeof schema !== 'object' || schema === null) return;
  yield schema;
  for (const [keyword, value] of Object.entries(schema)) {
    if (DATA_KEYWORDS.has(keyword)) continue;
    for (const each of MAP_KEYWORDS.has(keyword) ? Object.values(value ?? {}) : [value]) yield* schemasIn(each);
  }
}

function find(reference: string, document: Schema, others: Map<string, Schema>): Schema | undefined {
  const [address = '', fragment = ''] = reference.split('#');
  const named = address && (others.get(address) ?? others.get(address.replace(/^\.\//, '')));
  const withId = (root: Schema): Schema | undefined =>
    [...schemasIn(root)].find(({ $id, id }) => ($id ?? id) === address);
  const root = address ? named || [document, ...others.values()].map(withId).find(Boolean) : document;
  if (!fragment) return root;
  if (!fragment.startsWith('/')) {
    return [...schemasIn(root)].find(({ $anchor, $id }) => $anchor === fragment || $id === `#${fragment}`);
  }
  const steps = decodeURIComponent(fragment).split('/').slice(1);
  return steps.reduce((schema, step) => schema?.[step.replaceAll('~1', '/').replaceAll('~0', '~')], root);
}

/** Finds the target of every `$ref` among the given documents. Nothing is fetched. */
export function linked(root: Schema, others: Map<string, Schema>): Schema {
  for (const document of [root, ...others.values()]) {
    for (const schema of schemasIn(document)) {
      if (typeof schema.$ref !== 'string') continue;
      const target = find(schema.$ref, document, others);
      if (target === undefined) {
        throw new RegistryError('invalidSchema', `"${schema.$ref}" is neither in it nor among its references`);
      }
      targets.set(schema, target);
    }
  }
  for (const schema of schemasIn(root)) resolved(schema);
  return root;
}

/** Follows `$ref`. A schema that is left out allows anything. */
export function resolved(given: Schema | boolean | undefined): Schema {
  let schema = given;
  for (let hops = 0; typeof schema === 'object' && targets.has(schema); hops++) {
    if (hops === MAX_HOPS) throw new RegistryError('invalidSchema', `"${schema.$ref}" refers only to itself`);
    schema = targets.get(schema);
  }
  if (schema === false) return NOTHING;
  return typeof schema === 'object' ? schema : ANYTHING;
}
