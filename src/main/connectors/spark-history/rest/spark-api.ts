import { unescape as unescaped } from 'node:querystring';
import type { z } from 'zod';
import { codeOf, InputError, reasonOf, WeirError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/spark-history.ts';
import type { Localizable } from '../../../shared/messages/message.ts';
import { parsedJson } from '../parsed-json.ts';

const TIMEOUT_SECONDS = 20;
const LARGEST_ANSWER = 64 * 1024 * 1024;
/** The path of one of the UI's pages, which is removed to get the UI's base address. */
const PAGE = /\/(api\/v1|jobs|stages|storage|environment|executors|streaming|SQL|StreamingQuery|history)(\/.*)?$/;

/**
 * `refused`: nothing listens. `absent`: there is no such route. `foreign`: the server is not Spark. `busy`: it may
 * answer later.
 */
type Fault = 'refused' | 'absent' | 'foreign' | 'busy';

export class ApiError extends WeirError {
  readonly fault: Fault;

  constructor(fault: Fault, reason: Localizable) {
    super(reason);
    this.fault = fault;
  }
}

function parsedAddress(url: string): URL {
  try {
    return new URL(url);
  } catch {
    throw new InputError(messages.badAddress);
  }
}

async function textOf(response: Response): Promise<string> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const part of response.body ?? []) {
    size += part.length;
    if (size > LARGEST_ANSWER)
      throw new ApiError('foreign', messages.answerTooLarge({ size: LARGEST_ANSWER / 2 ** 20 }));
    parts.push(part);
  }
  return Buffer.concat(parts).toString();
}

function faultOf({ status, headers }: Response): ApiError {
  if (status === 404) return new ApiError('absent', messages.answersStatus({ status }));
  if (status === 401 || status === 403) {
    return new ApiError('foreign', messages.wantsLogin({ status }));
  }
  const moved = headers.get('location')?.replace(/\?.*/, '');
  if (moved) return new ApiError('foreign', messages.redirects({ address: moved }));
  return new ApiError('busy', messages.answersStatus({ status }));
}

/** The REST API behind a Spark UI. It only reads, and only from the address that it was given. */
export class SparkApi {
  /** The UI's base address, without the login. */
  readonly address: string;
  private readonly headers: Record<string, string> = { accept: 'application/json' };
  private readonly signal: AbortSignal;

  /** `url` may be that of any page of the UI. */
  constructor(url: string, signal: AbortSignal) {
    const { origin, pathname, username, password } = parsedAddress(url);
    this.address = origin + pathname.replace(PAGE, '').replace(/\/+$/, '');
    this.signal = signal;
    // Not a message: an HTTP header.
    if (username)
      this.headers.authorization = `Basic ${Buffer.from(unescaped(`${username}:${password}`)).toString('base64')}`;
  }

  /** Every failure is an `ApiError`. */
  async get<Answer>(route: string, schema: z.ZodType<Answer>): Promise<Answer> {
    const request = new AbortController();
    const stop = (): void => request.abort(new WeirError(messages.timedOut({ seconds: TIMEOUT_SECONDS })));
    const timer = setTimeout(stop, TIMEOUT_SECONDS * 1000);
    this.signal.addEventListener('abort', stop);
    try {
      this.signal.throwIfAborted();
      const options = { headers: this.headers, redirect: 'manual', signal: request.signal } as const;
      const response = await fetch(`${this.address}/api/v1/${route}`, options);
      const text = await textOf(response);
      if (!response.ok) throw faultOf(response);
      const { success, data } = schema.safeParse(parsedJson(text));
      if (success) return data;
      throw new ApiError('foreign', messages.foreignAnswer);
    } catch (error) {
      if (error instanceof ApiError) throw error;
      const cause = (error as Error).cause ?? error;
      if (codeOf(cause) === 'ECONNREFUSED') throw new ApiError('refused', messages.refused);
      throw new ApiError('busy', reasonOf(cause));
    } finally {
      clearTimeout(timer);
      this.signal.removeEventListener('abort', stop);
    }
  }
}
