import http from 'node:http';
import https from 'node:https';
import { codeOf, messageOf } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/http.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { formatDuration } from '../../shared/text/duration.ts';
import { isNetworkError } from '../support/network-errors.ts';
import { type HttpSettings, resolveHeaders } from './settings.ts';

/** How much of an answer is read, and how much of that is shown. */
const READ_BYTES = 16 * 1024;
const MAX_QUOTED_LENGTH = 200;
const MAX_TIMER_DELAY = 2 ** 31 - 1;

const STATUS_ADVICE: Record<number, Localizable> = {
  401: messages.checkCredentials,
  403: messages.checkPermission,
  404: messages.checkPath,
  405: messages.checkMethod,
  413: messages.lowerRequestSize,
  415: messages.checkContentType,
};

const TLS_ADVICE: [code: RegExp, advice: Localizable][] = [
  [/ALTNAME/, messages.matchCertificateName],
  [/^CERT_(HAS_EXPIRED|NOT_YET_VALID)/, messages.renewCertificate],
  [/CERTIFICATE_REQUIRED/, messages.clientCertificateRequired],
  [/CERT|^UNABLE_TO_/, messages.trustCertificate],
];

/** Why a request was not accepted. */
export interface RequestFailure {
  /** A sentence with no secret in it. */
  cause: Localizable;
  advice: Localizable;
  retryable: boolean;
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
  /** The only part of the address that messages show, since a webhook's path acts as its password. */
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
    // An idle connection is closed sooner than most servers would close it, so that no request is sent on one that is
    // being closed.
    this.agent = new this.transport.Agent({ keepAlive: true, timeout: 4000 });
    this.headers = { 'content-type': type, 'user-agent': 'Weir', ...headers };
    this.secrets = secrets;
  }

  /** Resolves to undefined if the request was accepted. It never rejects. */
  send(body: string, headers: Record<string, string>, signal: AbortSignal): Promise<RequestFailure | undefined> {
    const { method, timeout } = this.settings;
    return new Promise((resolve) => {
      const options = { method, agent: this.agent, signal, headers: { ...this.headers, ...headers } };
      const request = this.transport.request(this.url, options);
      const chunks: Buffer[] = [];
      let answer: http.IncomingMessage | undefined;
      let failure: RequestFailure | undefined;

      const timeOut = (): void => {
        const cause = messages.timedOut({ host: this.host, timeout: formatDuration(timeout) });
        failure = { cause, advice: messages.raiseTimeout, retryable: true };
        request.destroy();
      };
      const timer = setTimeout(timeOut, Math.min(timeout, MAX_TIMER_DELAY));
      request.on('response', (response) => {
        let size = 0;
        answer = response;
        // The status decides the result, even if reading the body fails.
        response.on('error', () => undefined);
        response.on('data', (chunk: Buffer) => {
          chunks.push(chunk);
          size += chunk.length;
          if (size > READ_BYTES) request.destroy();
        });
      });
      request.on('error', (error) => {
        failure ??= this.connectionFailure(error);
      });
      request.on('close', () => {
        clearTimeout(timer);
        resolve(
          answer
            ? this.responseFailure(answer, Buffer.concat(chunks).toString())
            : (failure ?? this.protocolFailure(messages.hungUp)),
        );
      });
      request.end(body);
    });
  }

  close(): void {
    this.agent.destroy();
  }

  private connectionFailure(error: unknown): RequestFailure {
    const code = codeOf(error) ?? '';
    if (isNetworkError(error)) {
      return {
        cause: messages.unreachable({ host: this.host, code }),
        advice: messages.checkServerRuns,
        retryable: true,
      };
    }
    const reason = code === 'EPROTO' ? messages.notTls : this.excerpt(messageOf(error));
    return this.protocolFailure(reason, TLS_ADVICE.find(([pattern]) => pattern.test(code))?.[1]);
  }

  private protocolFailure(reason: Localizable, advice: Localizable = messages.checkPortAndScheme): RequestFailure {
    return { cause: messages.protocolFailed({ host: this.host, reason }), advice, retryable: false };
  }

  private responseFailure(
    { statusCode: status = 0, headers }: http.IncomingMessage,
    body: string,
  ): RequestFailure | undefined {
    if (status >= 200 && status < 300) return undefined;
    const retryable = [408, 425, 429].includes(status) || (status >= 500 && status !== 501 && status !== 505);
    const said = this.excerpt(body);
    const answer = { host: this.host, status: [status, http.STATUS_CODES[status]].join(' ').trim() };
    const cause = said ? messages.answeredWithBody({ ...answer, body: said }) : messages.answered(answer);
    const location = headers.location?.split('?')[0];
    const moved =
      location === undefined ? messages.redirectedNowhere : messages.redirected({ location: this.excerpt(location) });
    const general = retryable ? messages.checkService : messages.checkRecords;
    return {
      cause,
      advice: status < 400 ? moved : (STATUS_ADVICE[status] ?? general),
      retryable,
      retryAfter: retryAfterOf(headers),
    };
  }

  /** Shortens a server's text and hides the secrets in it, since a server may quote the request back. */
  private excerpt(text: string): string {
    const hidden = this.secrets.reduce((rest, secret) => rest.replaceAll(secret, '***'), text);
    const line = hidden.replace(/[\s\p{Cc}]+/gu, ' ').trim();
    return line.length > MAX_QUOTED_LENGTH ? `${line.slice(0, MAX_QUOTED_LENGTH)}…` : line;
  }
}
