import { Ajv } from 'ajv';
import { RegistryError } from '../errors.ts';
import { compactJson, sortedJson } from '../json-text.ts';
import type { SchemaType } from '../schema-type.ts';
import { jsonProblems } from './compatibility.ts';
import { linked, type Schema } from './references.ts';

const ajv = new Ajv({ strict: false, validateFormats: false });

/** Draft 7's rules also fit the drafts after it. Draft 4 gives two keywords another type, so it is not checked. */
function validate(schema: Schema): void {
  if (/draft-04/.test(schema?.$schema) || ajv.validate('http://json-schema.org/draft-07/schema', schema)) return;
  throw new RegistryError('invalidSchema', ajv.errorsText(ajv.errors, { dataVar: 'schema' }));
}

export const jsonSchema: SchemaType<Schema> = {
  parse(text, dependencies) {
    const normalized = sortedJson(text);
    const schema = JSON.parse(text);
    validate(schema);
    const others = new Map(dependencies.map((dependency) => [dependency.name, JSON.parse(dependency.text)]));
    const exact = compactJson(text);
    return { text: exact, exact, normalized, isAlwaysNormalized: false, model: linked(schema, others) };
  },
  problems: jsonProblems,
};
