import { codeOf, messageOf, WeirError } from '../../shared/errors.ts';
import { parseExactJson } from '../../shared/json/exact-json.ts';
import { messages } from '../../shared/messages/catalogs/twitter.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { isPlainObject } from '../../shared/pipeline/settings.ts';
import { formatDuration } from '../../shared/text/duration.ts';
import { sentences } from '../../shared/text/sentences.ts';
import type { FailureKind } from './back-off.ts';
import type { TwitterSettings } from './settings.ts';

const MAX_RESPONSE_BYTES = 16 * 2 ** 20;
const MAX_QUOTED_LENGTH = 300;
const ADVICE: Record<number, Localizable> = {
  400: messages.checkKeywords,
  401: messages.checkToken,
  402: messages.addCredit,
  403: messages.checkPlan,
  404: messages.checkEndpoint,
};

export class ApiError extends WeirError {
  readonly kind: FailureKind;
  /** How long the answer said to wait, in milliseconds. */
  readonly retryAfter: number;

  constructor(message: Localizable, kind: FailureKind, retryAfter = 0) {
    super(message);
    this.kind = kind;
    this.retryAfter = retryAfter;
  }
}

/** The objects in a response's list. If the response holds something other than a list, there are none. */
export function objectsIn(list: unknown): Record<string, unknown>[] {
  return Array.isArray(list) ? list.filter(isPlainObject) : [];
}

export function parseObject(text: string): Record<string, unknown> | undefined {
  try {
    const value: unknown = parseExactJson(text);
    return isPlainObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** How long until an exhausted rate limit resets, measured by the server's clock if it sent a date. */
function retryAfterIn(headers: Headers): number {
  if (headers.get('x-rate-limit-remaining') !== '0') return 0;
  const now = Date.parse(headers.get('date') ?? '') || Date.now();
  return Number(headers.get('x-rate-limit-reset')) * 1000 - now || 0;
}

async function textOf(chunks: AsyncIterable<Uint8Array>): Promise<string> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    parts.push(chunk);
    size += chunk.length;
    if (size > MAX_RESPONSE_BYTES) break;
  }
  return Buffer.concat(parts).toString();
}

/** Requests to X's API v2. It fails with an `ApiError`, whose message never holds the token. */
export class TwitterApi {
  readonly host: string;
  private readonly settings: TwitterSettings;
  private readonly signal: AbortSignal;

  constructor(settings: TwitterSettings, signal: AbortSignal) {
    this.host = new URL(settings.endpoint).host;
    this.settings = settings;
    this.signal = signal;
  }

  /** A GET, or with `body` a POST. */
  async json(path: string, query: Record<string, string>, body?: object): Promise<Record<string, unknown>> {
    const answer = parseObject(await textOf(await this.open(path, query, body)));
    if (answer) return answer;
    throw new ApiError(messages.answerNotJson({ host: this.host }), 'http');
  }

  /** Gives the answer's chunks. Only time spent waiting for one counts towards a stall, so a slow reader causes none. */
  async open(path: string, query: Record<string, string>, body?: object): Promise<AsyncIterable<Uint8Array>> {
    const { endpoint, token } = this.settings;
    const ending = new AbortController();
    const request = fetch(`${endpoint}${path}?${new URLSearchParams(query)}`, {
      method: body ? 'POST' : 'GET',
      headers: {
        // Not a message: it is a header.
        authorization: `Bearer ${token}`,
        'user-agent': 'Weir',
        ...(body && { 'content-type': 'application/json' }),
      },
      body: body && JSON.stringify(body),
      redirect: 'manual',
      signal: ending.signal,
    });
    const response = await this.withTimeout(request, ending, 'network');
    const chunks = this.chunksOf(response, ending);
    if (response.ok) return chunks;
    throw this.responseError(response, parseObject(await textOf(chunks).catch(() => '')));
  }

  /** X's description of a problem, or of each problem under `errors`, shortened and with the token hidden. */
  problemText(problem: Record<string, unknown>): string {
    const listed = objectsIn(problem.errors);
    const words = (listed.length > 0 ? listed : [problem])
      .flatMap(({ detail, details, message, title }) => detail ?? details ?? message ?? title)
      .filter((each) => typeof each === 'string');
    return this.withoutToken(words.join(' '))
      .replace(/[\s\p{Cc}]+/gu, ' ')
      .slice(0, MAX_QUOTED_LENGTH);
  }

  withoutToken(text: string): string {
    return text.replaceAll(this.settings.token, '***');
  }

  private async *chunksOf({ body }: Response, ending: AbortController): AsyncGenerator<Uint8Array> {
    const reader = body?.getReader();
    try {
      while (reader) {
        const { value } = await this.withTimeout(reader.read(), ending, 'dropped');
        if (!value) return;
        yield value;
      }
    } finally {
      ending.abort();
    }
  }

  private async withTimeout<Result>(
    step: Promise<Result>,
    ending: AbortController,
    kind: FailureKind,
  ): Promise<Result> {
    const { host, signal } = this;
    const { timeout } = this.settings;
    const end = (): void => ending.abort();
    const timer = setTimeout(end, signal.aborted ? 0 : timeout);
    signal.addEventListener('abort', end);
    try {
      return await step;
    } catch (error) {
      if (ending.signal.aborted) {
        throw new ApiError(messages.stalled({ host, timeout: formatDuration(timeout) }), kind);
      }
      const cause = (error as Error).cause ?? error;
      const reason = this.withoutToken(codeOf(cause) ?? messageOf(cause));
      if (kind === 'dropped') throw new ApiError(messages.connectionBroke({ host, reason }), kind);
      throw new ApiError(messages.unreachable({ host, reason }), kind);
    } finally {
      clearTimeout(timer);
      signal.removeEventListener('abort', end);
    }
  }

  private responseError({ status, headers }: Response, problem: Record<string, unknown> = {}): ApiError {
    const { host } = this;
    const reason = this.problemText(problem);
    const cause = reason ? messages.answeredWithReason({ host, status, reason }) : messages.answered({ host, status });
    if (status === 429) {
      const advice = problem.connection_issue === 'TooManyConnections' && messages.closeOtherStreams;
      return new ApiError(sentences(cause, advice), 'limited', retryAfterIn(headers));
    }
    if (status >= 500 || status === 408 || status === 409) return new ApiError(cause, 'http');
    return new ApiError(sentences(cause, ADVICE[status] ?? messages.checkEndpoint), 'refused');
  }
}
