import { readFileSync } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { codeOf, messageOf, TransientError, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/schemas.ts';
import type { Schema, SchemaType } from './schema.ts';
import { importsOf } from './schema-file.ts';

const TIMEOUT = 15_000;
const MAX_MEGABYTES = 16;
const MAX_REFERENCES = 1000;
const MEDIA_TYPE = 'application/vnd.schemaregistry.v1+json';

export interface RegistryConnection {
  address: string;
  user?: string;
  password?: string;
  /** The path of a PEM file with the authority that signed the registry's certificate. */
  ca?: string;
}

interface Reference {
  name: string;
  subject: string;
  version: number;
}

/** The fields that Confluent's answers have between them. */
interface Answer {
  id: number;
  version: number;
  schema: string;
  schemaType?: SchemaType;
  references?: Reference[];
  error_code?: number;
  message?: string;
}

function subjectPath(subject: string): string {
  return `/subjects/${encodeURIComponent(subject)}`;
}

/** A client of Confluent's HTTP API. A registry that is down or overloaded throws a `TransientError`. */
export class RegistryClient {
  readonly address: string;
  readonly #connection: RegistryConnection;
  readonly #signal: AbortSignal | undefined;

  constructor(connection: RegistryConnection, signal?: AbortSignal) {
    this.address = connection.address.replace(/\/+$/, '');
    this.#connection = connection;
    this.#signal = signal;
  }

  /** Undefined if the registry has no such id. */
  async byId(id: number): Promise<Schema | undefined> {
    // A registry's ids are signed integers of 32 bits, and it refuses a request for a greater one.
    const answer = id < 2 ** 31 ? await this.#call(`/schemas/ids/${id}`) : undefined;
    return answer && this.#withReferences(answer);
  }

  /** Undefined if the registry has no such subject. */
  async latest(subject: string): Promise<{ id: number; schema: Schema } | undefined> {
    const answer = await this.#call(`${subjectPath(subject)}/versions/latest`);
    return answer && { id: answer.id, schema: await this.#withReferences(answer) };
  }

  /** Gives the schema's id. Each of its references is registered first, under its own name. */
  async register(subject: string, { type, text, references }: Schema): Promise<number> {
    const registered: Reference[] = [];
    const bodyOf = (schema: string): object => {
      const imports = importsOf(type, schema);
      return { schema, schemaType: type, references: registered.filter(({ name }) => imports.includes(name)) };
    };
    for (const { name, text: source } of references) {
      const body = bodyOf(source);
      const version =
        (await this.#ensure(name, body)).version ?? (await this.#require(subjectPath(name), body)).version;
      registered.push({ name, subject: name, version });
    }
    return (await this.#ensure(subject, bodyOf(text))).id;
  }

  /** Looks first, so that a login which may only read is enough for a schema that is there already. */
  async #ensure(subject: string, body: object): Promise<Answer> {
    return (await this.#call(subjectPath(subject), body)) ?? this.#require(`${subjectPath(subject)}/versions`, body);
  }

  async #withReferences(main: Answer): Promise<Schema> {
    const references: Schema['references'] = [];
    const seen = new Set<string>();
    const visit = async (answer: Answer): Promise<string> => {
      if (typeof answer.schema !== 'string')
        throw new WeirError(messages.notRegistry({ address: this.address, status: 200 }));
      for (const { name, subject, version } of answer.references ?? []) {
        if (seen.has(name)) continue;
        if (seen.add(name).size > MAX_REFERENCES) throw this.#tooLarge();
        references.push({
          name,
          text: await visit(await this.#require(`${subjectPath(subject)}/versions/${version}?deleted=true`)),
        });
      }
      return answer.schema;
    };
    return { type: main.schemaType ?? 'AVRO', text: await visit(main), references };
  }

  async #require(path: string, body?: object): Promise<Answer> {
    const answer = await this.#call(path, body);
    if (answer) return answer;
    throw new WeirError(messages.registryRefuses({ address: this.address, request: path, reason: '404' }));
  }

  /** Undefined when the registry says that it has no such subject, version or schema. */
  async #call(path: string, body?: object): Promise<Answer | undefined> {
    const { address } = this;
    const { status, text } = await this.#send(path, body);
    if (status >= 500 || status === 408 || status === 429) {
      throw new TransientError(messages.registryDown({ address, reason: `HTTP ${status}` }));
    }
    if (status === 401 || status === 403) throw new WeirError(messages.registryLogin({ address, status }));
    let answer: Answer | undefined;
    try {
      answer = JSON.parse(text);
    } catch {
      // What is not JSON comes from some other server, and is reported below.
    }
    if (answer && status === 200) return answer;
    if ([40401, 40402, 40403].includes(Number(answer?.error_code))) return undefined;
    if (!answer?.message || status === 404) throw new WeirError(messages.notRegistry({ address, status }));
    throw new WeirError(messages.registryRefuses({ address, request: path, reason: String(answer.message) }));
  }

  async #send(path: string, body: object | undefined): Promise<{ status: number; text: string }> {
    const { address } = this;
    const { user, password = '', ca } = this.#connection;
    const { request } = await (/^https:/i.test(address) ? import('node:https') : import('node:http'));
    const options = {
      method: body ? 'POST' : 'GET',
      headers: { accept: `${MEDIA_TYPE}, application/json`, ...(body && { 'content-type': MEDIA_TYPE }) },
      auth: user === undefined ? undefined : `${user}:${password}`,
      ca: ca && readFileSync(ca),
      signal: this.#signal,
      agent: false,
    };
    const outgoing = request(address + path, options);
    const timer = setTimeout(() => outgoing.destroy(new Error('ETIMEDOUT')), TIMEOUT);
    try {
      const response = await new Promise<IncomingMessage>((resolve, reject) => {
        outgoing
          .on('response', resolve)
          .on('error', reject)
          .end(body && JSON.stringify(body));
      });
      const chunks: Buffer[] = [];
      let size = 0;
      for await (const chunk of response) {
        size += chunk.length;
        if (size > MAX_MEGABYTES * 2 ** 20) throw this.#tooLarge();
        chunks.push(chunk);
      }
      return { status: response.statusCode!, text: Buffer.concat(chunks).toString() };
    } catch (error) {
      if (error instanceof WeirError || this.#signal?.aborted) throw error;
      const reason = messageOf(error) || String(codeOf(error));
      if (/CERT|SIGNATURE/.test(codeOf(error) ?? ''))
        throw new WeirError(messages.registryCertificate({ address, reason }));
      throw new TransientError(messages.registryDown({ address, reason }));
    } finally {
      clearTimeout(timer);
    }
  }

  #tooLarge(): WeirError {
    return new WeirError(
      messages.answerTooLarge({ address: this.address, megabytes: MAX_MEGABYTES, most: MAX_REFERENCES }),
    );
  }
}
