import type { FetchedRecord } from '../../connectors/kafka/client/fetch.ts';
import { FRAME_SIZE, framedSchemaId } from '../../formats/messages/frame.ts';
import { compile } from '../../formats/schemas/compile.ts';
import type { RegistryClient } from '../../formats/schemas/registry-client.ts';
import { type Codec, TITLES } from '../../formats/schemas/schema.ts';
import { toJson } from '../../formats/values/json.ts';
import { reasonOf, WeirError } from '../../shared/errors.ts';
import { messages as schemaMessages } from '../../shared/messages/catalogs/schemas.ts';
import { messages } from '../../shared/messages/catalogs/topics.ts';

/** A number in eight bytes looks like a frame too, so a topic may seem to name any number of schemas. */
const MAX_UNKNOWN_IDS = 100;

export interface DecodedField {
  /** The value, as JSON. */
  text: string;
  schema: { id: number; format: string };
}

/** Shows messages in a registry's frame as JSON, each by the schema that it names, whichever format that has. */
export class FramedMessages {
  readonly #registry: () => Promise<RegistryClient>;
  readonly #byId = new Map<number, { codec: Codec; format: string } | WeirError>();
  #unknown = 0;

  constructor(registry: () => Promise<RegistryClient>) {
    this.#registry = registry;
  }

  /** Fetches the schemas that these parts of the records name. A registry that is down throws a `TransientError`. */
  async prepare(
    records: Iterable<FetchedRecord>,
    parts: readonly ('key' | 'value')[] = ['key', 'value'],
  ): Promise<void> {
    for (const record of records) {
      for (const part of parts) {
        const id = record[part] ? framedSchemaId(record[part]) : undefined;
        if (id !== undefined && !this.#byId.has(id)) await this.#fetch(id);
      }
    }
  }

  /** As `prepare`, for a view that shows messages as they are when the registry cannot be asked. */
  tryPrepare(records: Iterable<FetchedRecord>): Promise<void> {
    return this.prepare(records).catch((error: unknown) => {
      if (!(error instanceof WeirError)) throw error;
    });
  }

  /** Throws a `WeirError` that says why a message cannot be decoded. */
  decode(bytes: Buffer): DecodedField {
    const id = framedSchemaId(bytes);
    if (id === undefined) throw new WeirError(messages.notFramed);
    const found = this.#byId.get(id) ?? new WeirError(messages.tooManyUnknownIds({ most: MAX_UNKNOWN_IDS }));
    if (found instanceof WeirError) throw found;
    try {
      return { text: toJson(found.codec.decode(bytes, FRAME_SIZE, true)), schema: { id, format: found.format } };
    } catch (error) {
      throw new WeirError(schemaMessages.withSchema({ id: String(id), reason: reasonOf(error) }));
    }
  }

  /** Undefined for a message that cannot be decoded. */
  tryDecode(bytes: Buffer): DecodedField | undefined {
    const id = framedSchemaId(bytes);
    if (id === undefined || !this.#byId.has(id)) return undefined;
    try {
      return this.decode(bytes);
    } catch {
      return undefined;
    }
  }

  async #fetch(id: number): Promise<void> {
    if (this.#unknown >= MAX_UNKNOWN_IDS) return;
    const registry = await this.#registry();
    const schema = await registry.byId(id);
    if (!schema) {
      this.#unknown++;
      this.#byId.set(id, new WeirError(schemaMessages.unknownId({ address: registry.address, id: String(id) })));
      return;
    }
    const found = await compile(schema, schemaMessages.schemaWithId({ id: String(id) })).then(
      (codec) => ({ codec, format: TITLES[schema.type] }),
      (error) => new WeirError(reasonOf(error)),
    );
    this.#byId.set(id, found);
  }
}
