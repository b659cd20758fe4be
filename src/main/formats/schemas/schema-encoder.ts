import type { Encoder, FormatContext, FormatUse } from '../../contracts/format.ts';
import { reasonOf, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/schemas.ts';
import { frameFor } from '../messages/frame.ts';
import { toJson } from '../values/json.ts';
import { compile } from './compile.ts';
import { registryOf } from './registry-of.ts';
import { type SchemaType, TITLES } from './schema.ts';
import { readSchemaFile } from './schema-file.ts';
import type { SchemaSettings } from './settings.ts';

/** Writes with the node's schema file, which it registers under the topic's subject, or else with that subject's latest. */
export function schemaEncoder(
  type: SchemaType,
  settings: SchemaSettings,
  { topic, part }: FormatUse,
  context: FormatContext,
): Encoder {
  const [path, subject] = [settings[`${part}Schema`], `${topic}-${part}`];
  const options = { message: settings[`${part}Message`] };

  async function open(): Promise<Encoder['encode']> {
    if (path !== undefined) {
      const schema = readSchemaFile(type, path);
      const codec = await compile(schema, path, options);
      if (!settings.framed) return (value) => codec.encode(value, false);
      const frame = frameFor(await (await registryOf(settings, context)).register(subject, schema));
      return (value) => Buffer.concat([frame, codec.encode(value, true)]);
    }
    const registry = await registryOf(settings, context);
    const latest = await registry.latest(subject);
    // A registry may be named for the values alone, and JSON needs no schema.
    if (!latest && type === 'JSON' && part === 'key') return (value) => toJson(value);
    if (!latest) throw new WeirError(messages.noSubject({ address: registry.address, subject }));
    const [id, found] = [String(latest.id), latest.schema.type];
    if (found !== type)
      throw new WeirError(messages.otherType({ id, type: TITLES[found] ?? found, format: found.toLowerCase() }));
    const [frame, codec] = [frameFor(latest.id), await compile(latest.schema, messages.schemaWithId({ id }), options)];
    return (value) => Buffer.concat([frame, codec.encode(value, true)]);
  }

  let encode: Encoder['encode'] | undefined;
  return {
    async prepare() {
      encode ??= await open();
    },
    encode(value) {
      try {
        return encode!(value);
      } catch (error) {
        throw new WeirError(messages.doesNotFit({ type: TITLES[type], reason: reasonOf(error) }));
      }
    },
  };
}
