import { Ajv } from 'ajv';
import { Ajv2019 } from 'ajv/dist/2019.js';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/schemas.ts';
import { ByteReader } from '../schemas/bytes.ts';
import type { Codec, Schema } from '../schemas/schema.ts';
import { toJson } from '../values/json.ts';
import { parseJson } from './parse-json.ts';

/** Draft 4 calls a schema's address `id`, which ajv refuses. */
function parseSchema(text: string): object {
  const schema = JSON.parse(text);
  if (typeof schema?.id === 'string') delete schema.id;
  return schema;
}

/** A schema only checks JSON. It adds no default and converts nothing. */
export function jsonSchemaCodec({ text, references }: Schema): Codec {
  const schema: { $schema?: string } = parseSchema(text);
  const draft = String(schema.$schema);
  const Validator = draft.includes('2020-12') ? Ajv2020 : draft.includes('2019-09') ? Ajv2019 : Ajv;
  const ajv = new Validator({
    strict: false,
    validateSchema: false,
    validateFormats: false,
    multipleOfPrecision: 9,
    ownProperties: true,
  });
  for (const reference of references) ajv.addSchema(parseSchema(reference.text), reference.name);
  const validate = ajv.compile(schema);
  // The validator is given plain JSON, since it would take a `LongInteger` or a date for an object.
  const check = (json: string): void => {
    if (validate(JSON.parse(json))) return;
    const [{ instancePath, message, params }] = validate.errors as [NonNullable<typeof validate.errors>[number]];
    const reason = [instancePath, message, params.additionalProperty && `(${params.additionalProperty})`];
    throw new WeirError(messages.breaksJsonSchema({ reason: reason.filter(Boolean).join(' ') }));
  };
  return {
    decode(bytes, at) {
      const json = new ByteReader(bytes, at).text(bytes.length - at).replace(/^\ufeff/, '');
      const value = parseJson(json);
      check(json);
      return value;
    },
    encode(value) {
      const json = toJson(value);
      check(json);
      return Buffer.from(json);
    },
  };
}
