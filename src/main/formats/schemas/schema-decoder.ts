import type { Decoder, FormatContext, FormatUse, Kept } from '../../contracts/format.ts';
import { reasonOf, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/schemas.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { FRAME_SIZE, framedSchemaId } from '../messages/frame.ts';
import { compile } from './compile.ts';
import { registryOf } from './registry-of.ts';
import { type Codec, type CodecOptions, type Schema, type SchemaType, TITLES } from './schema.ts';
import { readSchemaFile } from './schema-file.ts';
import type { SchemaSettings } from './settings.ts';

const MAX_WARNINGS = 10;

/** What a registry said of an id: the schema, or the registry's address if it has none. */
type Found = Schema | string;

/** Reads each message with the schema that its frame names, or with the node's schema file. */
export class SchemaDecoder implements Decoder {
  readonly #type: SchemaType;
  readonly #settings: SchemaSettings;
  readonly #use: FormatUse;
  readonly #context: FormatContext;
  readonly #warned = new Set<string>();
  readonly #byId = new Map<number, { found: Found; codec: Codec | WeirError }>();
  #file: { schema: Schema; codec: Codec } | undefined;
  #firstIdOfFile: number | undefined;

  constructor(type: SchemaType, settings: SchemaSettings, use: FormatUse, context: FormatContext) {
    this.#type = type;
    this.#settings = settings;
    this.#use = use;
    this.#context = context;
  }

  async prepare(block: Buffer[], kept: Kept = new Map()): Promise<void> {
    const path = this.#settings[`${this.#use.part}Schema`];
    if (path !== undefined) await this.#prepareFile(path, kept);
    if (!this.#settings.framed) return;
    for (const id of new Set(block.map((message) => framedSchemaId(message)))) {
      if (id === undefined) continue;
      const known = this.#byId.get(id);
      const name = `${this.#use.part}:${id}`;
      // An id that was unknown is asked for again, since it may have been registered meanwhile.
      const found =
        (kept.get(name) as Found | undefined) ??
        (typeof known?.found === 'object' ? known.found : await this.#find(id));
      kept.set(name, found);
      if (found !== known?.found) this.#byId.set(id, { found, codec: await this.#codecOf(id, found) });
    }
  }

  decode(bytes: Buffer, start: number, end: number): unknown {
    const message = bytes.subarray(start, end);
    const id = this.#settings.framed ? framedSchemaId(message) : undefined;
    if (id === undefined) {
      // Only Avro can itself start with a zero byte, so only there must a setting say that there is no frame.
      if (!this.#file || (this.#settings.framed && this.#type === 'AVRO')) throw new WeirError(messages.notFramed);
      return this.#file.codec.decode(message, 0, false);
    }
    const { codec } = this.#byId.get(id)!;
    if (codec instanceof WeirError) throw codec;
    try {
      return codec.decode(message, FRAME_SIZE, true);
    } catch (error) {
      throw new WeirError(messages.withSchema({ id: String(id), reason: reasonOf(error) }));
    }
  }

  async #prepareFile(path: string, kept: Kept): Promise<void> {
    const name = `${this.#use.part}:file`;
    const schema = (kept.get(name) as Schema | undefined) ?? this.#file?.schema ?? readSchemaFile(this.#type, path);
    kept.set(name, schema);
    if (schema === this.#file?.schema) return;
    const message = this.#settings[`${this.#use.part}Message`];
    this.#file = { schema, codec: await this.#compile(schema, path, { message }) };
    this.#byId.clear();
  }

  /** The file itself stands for every id where no registry could know better. */
  async #find(id: number): Promise<Found> {
    const file = this.#file?.schema;
    const named = this.#settings.registry !== undefined;
    if (file && (this.#type === 'JSON' || !(named || this.#use.embedded))) return file;
    const registry = await registryOf(this.#settings, this.#context);
    return (await registry.byId(id)) ?? (named ? undefined : file) ?? registry.address;
  }

  async #codecOf(number: number, found: Found): Promise<Codec | WeirError> {
    const id = String(number);
    if (typeof found === 'string') return new WeirError(messages.unknownId({ address: found, id }));
    if (found.type !== this.#type) {
      return new WeirError(
        messages.otherType({ id, type: TITLES[found.type] ?? found.type, format: found.type.toLowerCase() }),
      );
    }
    if (found === this.#file?.schema) {
      this.#firstIdOfFile ??= number;
      if (this.#firstIdOfFile !== number && this.#type !== 'JSON') {
        const path = this.#settings[`${this.#use.part}Schema`]!;
        this.#warn('ids', messages.severalIds({ first: String(this.#firstIdOfFile), second: id, path }));
      }
      return this.#file.codec;
    }
    return this.#compile(found, messages.schemaWithId({ id }), { wanted: this.#file?.schema }).catch(
      (error) => new WeirError(reasonOf(error)),
    );
  }

  #compile(schema: Schema, name: Localizable, options: CodecOptions): Promise<Codec> {
    const onUnknownField = (field: string): void => this.#warn(field, messages.unknownField({ field }));
    return compile(schema, name, { ...options, onUnknownField });
  }

  #warn(about: string, text: Localizable): void {
    if (this.#warned.has(about) || this.#warned.size >= MAX_WARNINGS) return;
    this.#warned.add(about);
    this.#context.notify('warning', text);
  }
}
