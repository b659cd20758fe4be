import http from 'node:http';
import https from 'node:https';
import { codeOf, messageOf } from '../../shared/errors.ts';
import { formatDuration } from '../../shared/text/duration.ts';
import { isNetworkError } from '../support/network-errors.ts';
import { type HttpSettings, resolveHeaders } from './settings.ts';

/** How much of an answer is read, and how much of that is shown. */
const READ_BYTES = 16 * 1024;
const SHOWN_LENGTH = 200;
const LONGEST_TIMER = 2 ** 31 - 1;

const REMEDIES: Record<number, string> = {
  401: 'Check "token", or the credentials in "headers".',
  403: 'Check that the credentials may write there.',
  404: 'Check the path in "url".',
  405: 'Check "method" and the path in "url".',
  413: 'Lower "maxRecords" or "maxBytes".',
  415: 'Check "format", or set Content-Type in "headers".',
};

const TLS_REMEDIES: [code: RegExp, remedy: string][] = [
  [/ALTNAME/, 'In "url", use a name that its certificate is for.'],
  [/^CERT_(HAS_EXPIRED|NOT_YET_VALID)/, "Have its certificate renewed, or set this computer's clock."],
  [/CERTIFICATE_REQUIRED/, 'It wants a client certificate, which toHttp cannot give. Use foreachPartition.'],
  [
    /CERT|^UNABLE_TO_/,
    'To trust its certificate, name the file in NODE_EXTRA_CA_CERTS before starting Weir. Only the weir command reads it, not the installed app.',
  ],
];

/** Why a request was not taken. */
export interface Refusal {
  /** A sentence with no secret in it. */
  cause: string;
  remedy: string;
  mayPass: boolean;
  /** In milliseconds. */
  retryAfter?: number;
}

/** Retry-After is a number of seconds or a date. A date counts from the server's own clock, if it gave that. */
export function retryAfterOf({ 'retry-after': value = '', date = '' }: http.IncomingHttpHeaders): number | undefined {
  if (/^\d+(\.\d+)?$/.test(value)) return Math.ceil(Number(value) * 1000);
  // The oldest of HTTP's date forms names no zone, and means GMT.
  const time = (text: string): number =>
    /^[a-z]{3}/i.test(text) ? Date.parse(text.replace(/( \d{4})$/, '$1 GMT')) : Number.NaN;
  const wait = time(value) - (time(date) || Date.now());
  return Number.isNaN(wait) ? undefined : Math.max(0, wait);
}

/** Sends requests to one address, over a connection that is kept open. */
export class Endpoint {
  /** All of the address that messages show, since a webhook's path is its password. */
  readonly host: string;
  private readonly settings: HttpSettings;
  private readonly url: URL;
  private readonly transport: typeof http | typeof https;
  private readonly agent: http.Agent;
  private readonly headers: Record<string, string>;
  private readonly secrets: string[];

  constructor(settings: HttpSettings) {
    const { headers, secrets } = resolveHeaders(settings);
    const type = settings.format === 'jsonl' ? 'application/x-ndjson' : 'application/json';
    this.settings = settings;
    this.url = Object.assign(new URL(settings.url), { username: '', password: '' });
    this.host = this.url.host;
    this.transport = this.url.protocol === 'https:' ? https : http;
    // An idle connection is given up before most servers would close it under a request.
    this.agent = new this.transport.Agent({ keepAlive: true, timeout: 4000 });
    this.headers = { 'content-type': type, 'user-agent': 'Weir', ...headers };
    this.secrets = secrets;
  }

  /** Undefined when the request was taken. It never rejects. */
  send(body: string, headers: Record<string, string>, signal: AbortSignal): Promise<Refusal | undefined> {
    const { method, timeout } = this.settings;
    return new Promise((resolve) => {
      const options = { method, agent: this.agent, signal, headers: { ...this.headers, ...headers } };
      const request = this.transport.request(this.url, options);
      const chunks: Buffer[] = [];
      let answer: http.IncomingMessage | undefined;
      let failure: Refusal | undefined;

      const giveUp = (): void => {
        const cause = `${this.host} did not answer within ${formatDuration(timeout)}.`;
        failure = { cause, remedy: 'Raise "timeout", or lower "maxRecords".', mayPass: true };
        request.destroy();
      };
      const timer = setTimeout(giveUp, Math.min(timeout, LONGEST_TIMER));
      request.on('response', (response) => {
        let size = 0;
        answer = response;
        // The status stands, whatever becomes of the rest of the answer.
        response.on('error', () => undefined);
        response.on('data', (chunk: Buffer) => {
          chunks.push(chunk);
          size += chunk.length;
          if (size > READ_BYTES) request.destroy();
        });
      });
      request.on('error', (error) => {
        failure ??= this.unsent(error);
      });
      request.on('close', () => {
        clearTimeout(timer);
        resolve(answer ? this.judge(answer, Buffer.concat(chunks).toString()) : (failure ?? this.unsent('it hung up')));
      });
      request.end(body);
    });
  }

  close(): void {
    this.agent.destroy();
  }

  private unsent(error: unknown): Refusal {
    const code = codeOf(error) ?? '';
    if (isNetworkError(error)) {
      return {
        cause: `cannot reach ${this.host} (${code}).`,
        remedy: 'Check that it runs, and check "url".',
        mayPass: true,
      };
    }
    const detail = code === 'EPROTO' ? 'it does not speak TLS' : this.excerpt(messageOf(error));
    return {
      cause: `cannot talk to ${this.host}: ${detail}.`,
      remedy:
        TLS_REMEDIES.find(([pattern]) => pattern.test(code))?.[1] ??
        'Check the port in "url", and whether it needs http:// or https://.',
      mayPass: false,
    };
  }

  private judge({ statusCode: status = 0, headers }: http.IncomingMessage, body: string): Refusal | undefined {
    if (status >= 200 && status < 300) return undefined;
    const mayPass = [408, 425, 429].includes(status) || (status >= 500 && status !== 501 && status !== 505);
    const said = this.excerpt(body);
    const cause = `${this.host} answered ${[status, http.STATUS_CODES[status]].join(' ').trim()}${said && `: "${said}"`}.`;
    const moved = `Weir follows no redirect. Set "url" to the new address, ${this.excerpt(headers.location?.split('?')[0] ?? 'which it did not give')}.`;
    const general = mayPass
      ? 'Check the service, or raise "retries".'
      : 'Check that the records and "format" are what it expects.';
    return {
      cause,
      remedy: status < 400 ? moved : (REMEDIES[status] ?? general),
      mayPass,
      retryAfter: retryAfterOf(headers),
    };
  }

  /** A server may quote the request back, secrets included. */
  private excerpt(text: string): string {
    const hidden = this.secrets.reduce((rest, secret) => rest.replaceAll(secret, '***'), text);
    const line = hidden.replace(/[\s\p{Cc}]+/gu, ' ').trim();
    return line.length > SHOWN_LENGTH ? `${line.slice(0, SHOWN_LENGTH)}…` : line;
  }
}
