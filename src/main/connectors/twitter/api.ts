import { codeOf, messageOf, WeirError } from '../../shared/errors.ts';
import { isPlainObject } from '../../shared/pipeline/settings.ts';
import { formatDuration } from '../../shared/text/duration.ts';
import type { Trouble } from './back-off.ts';
import type { TwitterSettings } from './settings.ts';

const LARGEST_ANSWER = 16 * 2 ** 20;
const SHOWN = 300;
const REMEDIES: Record<number, string> = {
  400: 'Check "keywords" and "fields".',
  401: 'Check that "token" is the bearer token of an app, and has not been regenerated.',
  402: "Add credit to the app's account.",
  403: 'Check that the app belongs to a project whose plan includes this stream.',
  404: 'Check "endpoint".',
};

export class ApiError extends WeirError {
  readonly trouble: Trouble;
  /** How long the answer said to wait, in milliseconds. */
  readonly wait: number;

  constructor(message: string, trouble: Trouble, wait = 0) {
    super(message);
    this.trouble = trouble;
    this.wait = wait;
  }
}

/** The objects of a list in an answer, whatever the answer holds in its place. */
export function objectsIn(list: unknown): Record<string, unknown>[] {
  return Array.isArray(list) ? list.filter(isPlainObject) : [];
}

export function parseObject(text: string): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return isPlainObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** The time to the end of a limit that is used up, by the server's own clock if it gave that. */
function waitIn(headers: Headers): number {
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
    if (size > LARGEST_ANSWER) break;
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
    throw new ApiError(`${this.host} did not answer in JSON. Check "endpoint", and any proxy.`, 'http');
  }

  /** Gives the answer's chunks. Only time spent waiting for one counts towards a stall, so a slow reader causes none. */
  async open(path: string, query: Record<string, string>, body?: object): Promise<AsyncIterable<Uint8Array>> {
    const { endpoint, token } = this.settings;
    const ending = new AbortController();
    const request = fetch(`${endpoint}${path}?${new URLSearchParams(query)}`, {
      method: body ? 'POST' : 'GET',
      headers: {
        authorization: `Bearer ${token}`,
        'user-agent': 'Weir',
        ...(body && { 'content-type': 'application/json' }),
      },
      body: body && JSON.stringify(body),
      redirect: 'manual',
      signal: ending.signal,
    });
    const response = await this.watched(request, ending, 'network');
    const chunks = this.chunksOf(response, ending);
    if (response.ok) return chunks;
    throw this.refusal(response, parseObject(await textOf(chunks).catch(() => '')));
  }

  /** X's words for a problem, or for a list of them under `errors`. */
  wordsOf(problem: Record<string, unknown>): string {
    const listed = objectsIn(problem.errors);
    const words = (listed.length > 0 ? listed : [problem])
      .flatMap(({ detail, details, message, title }) => detail ?? details ?? message ?? title)
      .filter((each) => typeof each === 'string');
    return this.withoutToken(words.join(' '))
      .replace(/[\s\p{Cc}]+/gu, ' ')
      .slice(0, SHOWN);
  }

  withoutToken(text: string): string {
    return text.replaceAll(this.settings.token, '***');
  }

  private async *chunksOf({ body }: Response, ending: AbortController): AsyncGenerator<Uint8Array> {
    const reader = body?.getReader();
    try {
      while (reader) {
        const { value } = await this.watched(reader.read(), ending, 'dropped');
        if (!value) return;
        yield value;
      }
    } finally {
      ending.abort();
    }
  }

  private async watched<Result>(step: Promise<Result>, ending: AbortController, trouble: Trouble): Promise<Result> {
    const { host, signal } = this;
    const { timeout } = this.settings;
    const end = (): void => ending.abort();
    const timer = setTimeout(end, signal.aborted ? 0 : timeout);
    signal.addEventListener('abort', end);
    try {
      return await step;
    } catch (error) {
      if (ending.signal.aborted) throw new ApiError(`${host} has been silent for ${formatDuration(timeout)}.`, trouble);
      const cause = (error as Error).cause ?? error;
      const why = this.withoutToken(codeOf(cause) ?? messageOf(cause));
      if (trouble === 'dropped') throw new ApiError(`the connection to ${host} broke (${why}).`, trouble);
      throw new ApiError(`cannot reach ${host} (${why}). Check the network and "endpoint".`, trouble);
    } finally {
      clearTimeout(timer);
      signal.removeEventListener('abort', end);
    }
  }

  private refusal({ status, headers }: Response, problem: Record<string, unknown> = {}): ApiError {
    const words = this.wordsOf(problem);
    const cause = `${this.host} answered ${status}${words && `: "${words}"`}.`;
    if (status === 429) {
      const crowded = problem.connection_issue === 'TooManyConnections';
      const remedy = crowded ? ' Close any other stream of this app.' : '';
      return new ApiError(cause + remedy, 'limited', waitIn(headers));
    }
    if (status >= 500 || status === 408 || status === 409) return new ApiError(cause, 'http');
    return new ApiError(`${cause} ${REMEDIES[status] ?? REMEDIES[404]}`, 'refused');
  }
}
