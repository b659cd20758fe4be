import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { type ParseError, parse } from 'jsonc-parser';
import { z } from 'zod';
import { renameOverSync } from '../../../base/rename.ts';
import { decodeText } from '../../../formats/lines/unicode.ts';
import { codeOf, InputError, messageOf, WeirError } from '../../../shared/errors.ts';
import { englishOf } from '../../../shared/messages/message.ts';
import { suggest } from '../../../shared/text/suggest.ts';
import { SASL_MECHANISMS, type SavedConnection } from '../../../shared/topics/kafka-connection.ts';
import { parseBrokers } from './brokers.ts';
import type { KafkaConnection } from './connection.ts';

const filled = z
  .string('must be some text')
  .trim()
  .min(1, 'must not be empty')
  .regex(/^\P{Cc}*$/u, 'must be one line of plain text');
const variable = z.string().regex(/^[A-Za-z_]\w*$/, 'must be the name of an environment variable, not the secret');

const savedConnection = z.strictObject({
  name: filled.max(100),
  brokers: z.union([z.string(), z.array(z.string())], 'must be a list of addresses'),
  tls: z
    .strictObject({
      caFile: filled.optional(),
      certFile: filled.optional(),
      keyFile: filled.optional(),
      passphraseEnv: variable.optional(),
      verifyHostname: z.boolean().optional(),
    })
    .refine((tls) => !tls.certFile === !tls.keyFile, 'needs both certFile and keyFile, or neither')
    .optional(),
  sasl: z.strictObject({ mechanism: z.enum(SASL_MECHANISMS), username: filled, passwordEnv: variable }).optional(),
});

/** No message repeats a value, which could be a secret in the wrong place. */
function validate(raw: unknown): SavedConnection {
  const { data, error } = savedConnection.safeParse(raw);
  if (data) return { ...data, brokers: parseBrokers(data.brokers) };
  const faults = error.issues.map((issue) => {
    const secret = issue.code === 'unrecognized_keys' && issue.keys.find((key) => /^pass(word|phrase)$/.test(key));
    const fault = secret ? `a ${secret} is not kept here. Name its variable in "${secret}Env"` : issue.message;
    return `${issue.path.join('.') || 'the connection'}: ${fault}.`;
  });
  throw new InputError(faults.join(' '));
}

/** The connections in the data folder's `connections.json`. Every call reads the file, so all processes agree. */
export class SavedConnections {
  readonly #file: string;

  constructor(home: string) {
    this.#file = join(home, 'connections.json');
  }

  /** By name. A damaged file is an error, and is never written over. */
  list(): SavedConnection[] {
    let text: string;
    try {
      text = decodeText(readFileSync(this.#file));
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return [];
      throw this.#damaged(messageOf(error));
    }
    const connections = this.#entries(text).map((entry, index) => {
      try {
        return validate(entry);
      } catch (error) {
        throw this.#damaged(`connection ${index + 1}: ${messageOf(error)}`);
      }
    });
    connections.sort((a, b) => a.name.localeCompare(b.name));
    const repeated = connections.find(({ name }, index) => name === connections[index + 1]?.name);
    if (repeated) throw this.#damaged(`two connections are named "${repeated.name}".`);
    return connections;
  }

  get(name: string): SavedConnection {
    const all = this.list();
    const found = all.find((connection) => connection.name === name);
    if (found) return found;
    const names = all.map((connection) => connection.name);
    const wayOut = names.length > 0 ? suggest(name, names) : `Add it in the Topics view, or in ${this.#file}.`;
    throw new InputError(`There is no saved connection named "${name}". ${englishOf(wayOut)}`);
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
      throw new InputError(
        `Connection "${name}" takes a secret from the environment variable ${variable}, which is not set. Set it, and start Weir again.`,
      );
    };
    const pem = (setting: 'caFile' | 'certFile' | 'keyFile'): string | undefined => {
      const path = tls?.[setting];
      return path && readPem(resolve(dirname(this.#file), path), `Connection "${name}": ${setting}`);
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
    if (errors[0]) throw this.#damaged(`line ${text.slice(0, errors[0].offset).split('\n').length} is not valid JSON.`);
    if (Array.isArray(content)) return content;
    throw this.#damaged('it must hold a list of connections, in square brackets.');
  }

  #write(connections: SavedConnection[]): void {
    const draft = `${this.#file}.${process.pid}.tmp`;
    try {
      mkdirSync(dirname(this.#file), { recursive: true });
      writeFileSync(draft, `${JSON.stringify(connections, null, 2)}\n`, { mode: 0o600, flush: true });
      renameOverSync(draft, this.#file);
    } catch (error) {
      throw new WeirError(`Cannot write ${this.#file}: ${messageOf(error)}. The saved connections are as they were.`);
    }
  }

  #damaged(fault: string): InputError {
    return new InputError(`${this.#file}: ${fault.replace(/\.?$/, '.')} Mend the file, or delete it to start again.`);
  }
}

/** `place` names the setting, in messages. */
export function readPem(path: string, place: string): string {
  let text: string;
  try {
    text = readFileSync(path, 'latin1');
  } catch (error) {
    throw new InputError(`${place} ${path} cannot be read (${codeOf(error)}). Correct the path.`);
  }
  const start = text.indexOf('-----BEGIN ');
  if (start >= 0) return text.slice(start);
  throw new InputError(`${place} ${path} is not PEM. Convert a JKS, PKCS #12 or DER file with keytool or openssl.`);
}
