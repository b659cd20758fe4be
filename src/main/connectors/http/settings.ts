import { unescape as percentDecode } from 'node:querystring';
import { WeirError } from '../../shared/errors.ts';
import { LongInteger } from '../../shared/json/long-integer.ts';
import { messages } from '../../shared/messages/catalogs/http.ts';
import {
  choice,
  duration,
  integer,
  isPlainObject,
  json,
  optional,
  quote,
  refine,
  type Setting,
  SettingError,
  type SettingValues,
  text,
} from '../../shared/pipeline/settings.ts';

const EXAMPLE = 'http://127.0.0.1:8080/events';
const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const HEADER_VALUE = /^[\t\x20-\x7e]*$/;
const SECRET_NAME = /(^|[-_])(authorization|cookie|token|secret|password|api[-_]?key)$/i;
const OWN_HEADERS = /^(content-length|transfer-encoding|connection|idempotency-key|weir-.*)$/i;

/** A header's text, or the variable that holds it. */
type HeaderValue = string | { env: string };

/** No message here quotes the address, which may hold a secret. */
function readUrl(raw: unknown, fromEnvironment = false): string {
  let url: URL | undefined;
  try {
    url = new URL(String(raw));
  } catch {
    // Reported below.
  }
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new SettingError(messages.urlInvalid, messages.writeUrl({ example: EXAMPLE }));
  }
  if (
    !fromEnvironment &&
    (url.password !== '' || [...url.searchParams.keys()].some((name) => SECRET_NAME.test(name)))
  ) {
    throw new SettingError(messages.urlHoldsSecret, messages.takeFromVariable({ name: 'url' }));
  }
  return url.href;
}

function readHeader(name: string, value: unknown, fromEnvironment: boolean): HeaderValue {
  if (!HEADER_NAME.test(name)) {
    throw new SettingError(messages.headerNameInvalid, messages.writeHeaderName);
  }
  if (OWN_HEADERS.test(name))
    throw new SettingError(messages.headerReserved({ name: quote(name) }), messages.removeHeader);
  if (isPlainObject(value) && typeof value.env === 'string' && Object.keys(value).length === 1)
    return { env: value.env };
  if (SECRET_NAME.test(name) && !fromEnvironment) {
    throw new SettingError(messages.headerHoldsSecret({ name: quote(name) }), messages.takeFromVariable({ name }));
  }
  if ((typeof value !== 'object' || value instanceof LongInteger) && HEADER_VALUE.test(String(value)))
    return String(value);
  throw new SettingError(messages.headerValueInvalid({ name: quote(name) }), messages.writeHeaderValue);
}

function readHeaders(raw: unknown, fromEnvironment = false): [string, HeaderValue][] {
  if (!isPlainObject(raw)) {
    throw new SettingError(messages.headersInvalid, messages.writeHeaders);
  }
  return Object.entries(raw).map(([name, value]) => [name, readHeader(name, value, fromEnvironment)]);
}

const url: Setting<string> = {
  info: text({ help: 'Where to send the records. An address that is a secret needs { "env": … }.', example: EXAMPLE })
    .info,
  read: readUrl,
};

export const httpSettings = {
  url,
  method: choice(['POST', 'PUT', 'PATCH'], { help: 'The request method.', default: 'POST' }),
  format: choice(['json', 'jsonl', 'record'], {
    help: 'The body: a JSON array, JSON Lines, or one record as JSON in each request.',
    default: 'json',
  }),
  headers: optional(
    json(
      { help: 'More headers. A value may be { "env": "NAME" }.', example: { 'X-Api-Key': { env: 'API_KEY' } } },
      readHeaders,
    ),
  ),
  token: optional(
    refine(
      text({ help: 'Sent as "Authorization: Bearer …".', secret: true, example: { env: 'API_TOKEN' } }),
      (token) => {
        if (HEADER_VALUE.test(token.trim())) return token.trim();
        throw new SettingError(messages.tokenInvalid);
      },
    ),
  ),
  maxRecords: integer({ help: 'The most records in one request.', default: 500, min: 1 }),
  maxBytes: integer({ help: 'The largest body, in bytes. A larger record goes alone.', default: 1_000_000, min: 1 }),
  timeout: duration({ help: 'How long one request may take.', default: '30s' }),
  retries: integer({ help: 'How often a request is sent again before the batch fails.', default: 8 }),
};

export type HttpSettings = SettingValues<typeof httpSettings>;

function variable(header: string, name: string): string {
  const value = process.env[name]?.trim();
  if (value && HEADER_VALUE.test(value)) return value;
  const problem = value ? messages.headerVariableInvalid : messages.headerVariableUnset;
  throw new WeirError(problem({ header, variable: name }));
}

/** The user's headers under lower-case names, and every text that must stay out of messages. */
export function resolveHeaders({ url, headers = [], token }: HttpSettings): {
  headers: Record<string, string>;
  secrets: string[];
} {
  const resolved = headers.map(([name, value]): [string, string] => [
    name.toLowerCase(),
    typeof value === 'string' ? value : variable(name, value.env),
  ]);
  const { username, password, pathname, searchParams } = new URL(url);
  const login = [username, password].map((part) => percentDecode(part));
  // Not a message: it is a header.
  if (username || password)
    resolved.unshift(['authorization', `Basic ${Buffer.from(login.join(':')).toString('base64')}`]);
  // Not a message: it is a header.
  if (token !== undefined) resolved.push(['authorization', `Bearer ${token}`]);

  const words = resolved.flatMap(([, value]) => [value, ...value.split(/[\s;=]+/)]);
  const longSegments = pathname.split('/').filter((segment) => segment.length >= 16);
  const secrets = [...words, ...searchParams.values(), ...longSegments].filter((secret) => secret.length >= 4);
  if (password) secrets.push(password, login[1]!);
  return { headers: Object.fromEntries(resolved), secrets: secrets.sort((a, b) => b.length - a.length) };
}
