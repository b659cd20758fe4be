import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { type ParseError, parse } from 'jsonc-parser';
import { z } from 'zod';
import { renameOverSync } from '../../../base/rename.ts';
import { decodeText } from '../../../formats/lines/unicode.ts';
import { codeOf, InputError, reasonOf, WeirError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/kafka.ts';
import type { Localizable } from '../../../shared/messages/message.ts';
import { sentences, withoutFullStop } from '../../../shared/text/sentences.ts';
import { suggest } from '../../../shared/text/suggest.ts';
import { SASL_MECHANISMS, type SavedConnection } from '../../../shared/topics/kafka-connection.ts';
import { parseBrokers } from './brokers.ts';
import type { KafkaConnection } from './connection.ts';

/** Zod carries only strings, so the schema holds the English of these, and `validate` finds them again by it. */
const SCHEMA_MESSAGES = [
  messages.mustBeText,
  messages.mustNotBeEmpty,
  messages.mustBeOneLine,
  messages.mustNameVariable,
  messages.mustListAddresses,
  messages.needsCertAndKey,
];

const nonEmptyLine = z
  .string(messages.mustBeText.english)
  .trim()
  .min(1, messages.mustNotBeEmpty.english)
  .regex(/^\P{Cc}*$/u, messages.mustBeOneLine.english);
const variable = z.string().regex(/^[A-Za-z_]\w*$/, messages.mustNameVariable.english);

const savedConnection = z.strictObject({
  name: nonEmptyLine.max(100),
  brokers: z.union([z.string(), z.array(z.string())], messages.mustListAddresses.english),
  tls: z
    .strictObject({
      caFile: nonEmptyLine.optional(),
      certFile: nonEmptyLine.optional(),
      keyFile: nonEmptyLine.optional(),
      passphraseEnv: variable.optional(),
      verifyHostname: z.boolean().optional(),
    })
    .refine((tls) => !tls.certFile === !tls.keyFile, messages.needsCertAndKey.english)
    .optional(),
  sasl: z
    .strictObject({ mechanism: z.enum(SASL_MECHANISMS), username: nonEmptyLine, passwordEnv: variable })
    .optional(),
});

/** No message repeats a value, which could be a secret in the wrong field. */
function validate(raw: unknown): SavedConnection {
  const { data, error } = savedConnection.safeParse(raw);
  if (data) return { ...data, brokers: parseBrokers(data.brokers) };
  const faults = error.issues.map((issue) => {
    const secret = issue.code === 'unrecognized_keys' && issue.keys.find((key) => /^pass(word|phrase)$/.test(key));
    const own = SCHEMA_MESSAGES.find(({ english }) => english === issue.message);
    const fault = secret ? messages.secretNotKept({ field: secret }) : (own ?? issue.message);
    return messages.badField({ field: issue.path.join('.') || messages.wholeConnection, fault });
  });
  throw new InputError(sentences(...faults));
}

/** The connections in the data folder's `connections.json`. Every call reads the file, so all processes agree. */
export class SavedConnections {
  readonly #file: string;

  constructor(home: string) {
    this.#file = join(home, 'connections.json');
  }

  /** Lists the connections, sorted by name. A damaged file is an error, and is never overwritten. */
  list(): SavedConnection[] {
    let text: string;
    try {
      text = decodeText(readFileSync(this.#file));
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return [];
      throw this.#damaged(reasonOf(error));
    }
    const connections = this.#entries(text).map((entry, index) => {
      try {
        return validate(entry);
      } catch (error) {
        throw this.#damaged(messages.badConnection({ number: index + 1, reason: reasonOf(error) }));
      }
    });
    connections.sort((a, b) => a.name.localeCompare(b.name));
    const repeated = connections.find(({ name }, index) => name === connections[index + 1]?.name);
    if (repeated) throw this.#damaged(messages.repeatedConnection({ name: repeated.name }));
    return connections;
  }

  get(name: string): SavedConnection {
    const all = this.list();
    const found = all.find((connection) => connection.name === name);
    if (found) return found;
    const names = all.map((connection) => connection.name);
    const suggestion = names.length > 0 ? suggest(name, names) : messages.addConnection({ file: this.#file });
    throw new InputError(messages.connectionMissing({ name, suggestion }));
  }

  /** Adds it, or replaces the one of that name. Returns it as stored. */
  save(connection: SavedConnection): SavedConnection {
    const valid = validate(connection);
    this.#write([...this.list().filter(({ name }) => name !== valid.name), valid]);
    return valid;
  }

  remove(name: string): void {
    this.get(name);
    this.#write(this.list().filter((connection) => connection.name !== name));
  }

  /** Reads the files and variables of a connection, which need not be saved yet. Paths start at the data folder. */
  resolve(connection: SavedConnection, env: NodeJS.ProcessEnv = process.env): KafkaConnection {
    const { name, brokers, tls, sasl } = validate(connection);
    const secret = (variable: string): string => {
      const value = env[variable];
      if (value) return value;
      throw new InputError(messages.secretNotSet({ name, variable }));
    };
    const pem = (setting: 'caFile' | 'certFile' | 'keyFile'): string | undefined => {
      const path = tls?.[setting];
      return path && readPem(resolve(dirname(this.#file), path), messages.connectionSetting({ name, setting }));
    };
    return {
      brokers,
      tls: tls && {
        ca: pem('caFile'),
        cert: pem('certFile'),
        key: pem('keyFile'),
        passphrase: tls.passphraseEnv && secret(tls.passphraseEnv),
        verifyHostname: tls.verifyHostname,
      },
      sasl: sasl && { mechanism: sasl.mechanism, username: sasl.username, password: secret(sasl.passwordEnv) },
    };
  }

  #entries(text: string): unknown[] {
    if (text.trim() === '') return [];
    // Comments are refused, since the next save would drop them.
    const errors: ParseError[] = [];
    const content: unknown = parse(text, errors, { disallowComments: true, allowTrailingComma: true });
    if (errors[0])
      throw this.#damaged(messages.badJsonLine({ line: text.slice(0, errors[0].offset).split('\n').length }));
    if (Array.isArray(content)) return content;
    throw this.#damaged(messages.mustListConnections);
  }

  #write(connections: SavedConnection[]): void {
    const draft = `${this.#file}.${process.pid}.tmp`;
    try {
      mkdirSync(dirname(this.#file), { recursive: true });
      writeFileSync(draft, `${JSON.stringify(connections, null, 2)}\n`, { mode: 0o600, flush: true });
      renameOverSync(draft, this.#file);
    } catch (error) {
      throw new WeirError(messages.cannotSaveConnections({ file: this.#file, reason: reasonOf(error) }));
    }
  }

  #damaged(fault: Localizable): InputError {
    return new InputError(messages.damagedConnections({ file: this.#file, fault: withoutFullStop(fault) }));
  }
}

/** Reads a PEM file. Error messages start with `setting`. */
export function readPem(path: string, setting: Localizable): string {
  let text: string;
  try {
    text = readFileSync(path, 'latin1');
  } catch (error) {
    throw new InputError(messages.pemUnreadable({ setting, path, code: String(codeOf(error)) }));
  }
  const start = text.indexOf('-----BEGIN ');
  if (start >= 0) return text.slice(start);
  throw new InputError(messages.notPem({ setting, path }));
}
