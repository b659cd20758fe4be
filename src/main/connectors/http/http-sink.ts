import { createHash } from 'node:crypto';
import { type Clock, systemClock } from '../../base/clock.ts';
import type { ConnectorContext } from '../../contracts/connector.ts';
import type { Sink } from '../../contracts/sink.ts';
import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/http.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { formatDuration } from '../../shared/text/duration.ts';
import { sentences, tryingAgain } from '../../shared/text/sentences.ts';
import { packBodies } from './bodies.ts';
import { Endpoint } from './endpoint.ts';
import type { HttpSettings } from './settings.ts';

const FIRST_WAIT = 250;
const MAX_WAIT = 30_000;
const MAX_RETRY_AFTER = 3_600_000;

/** Sends a batch's requests one after another, once the whole batch has been computed. */
export class HttpSink implements Sink<unknown, string[]> {
  private readonly settings: HttpSettings;
  private readonly context: ConnectorContext;
  private readonly clock: Clock;
  private readonly endpoint: Endpoint;
  /** The idempotency keys of the requests accepted so far, so that a retried batch resumes where it failed. */
  private readonly accepted = new Set<string>();

  constructor(settings: HttpSettings, context: ConnectorContext, clock = systemClock) {
    this.settings = settings;
    this.context = context;
    this.clock = clock;
    this.endpoint = new Endpoint(settings);
  }

  async commit(batchId: number, staged: string[][]): Promise<void> {
    const { pipeline, node } = this.context;
    const bodies = packBodies(staged.flat(), this.settings);
    for (const [index, body] of bodies.entries()) {
      // The key covers the body too, so that a server never drops as a duplicate a request whose records differ.
      const key = createHash('sha256')
        .update(JSON.stringify([pipeline, node, batchId, index]))
        .update(body)
        .digest('hex');
      if (this.accepted.has(key)) continue;
      await this.deliver(body, {
        'weir-batch-id': String(batchId),
        'weir-part': `${index + 1}/${bodies.length}`,
        'idempotency-key': key.slice(0, 32),
      });
      this.accepted.add(key);
    }
    this.accepted.clear();
    const { host } = this.endpoint;
    if (bodies.length > 0) this.context.setStatus({ state: 'ok', text: messages.sending({ host }) });
  }

  close(): void {
    this.endpoint.close();
  }

  private async deliver(body: string, headers: Record<string, string>): Promise<void> {
    const { signal, stopping, notify, setStatus } = this.context;
    const { host } = this.endpoint;
    for (let retries = 0; ; retries++) {
      const failure = await this.endpoint.send(body, headers, signal);
      if (!failure) return;
      const { cause, advice, retryable, retryAfter = 0 } = failure;
      const fail = (...rest: Localizable[]): never => {
        setStatus({ state: 'error', text: messages.notAccepted({ host }) });
        throw new WeirError(sentences(cause, ...rest));
      };
      if (!retryable) fail(advice);
      if (retries === this.settings.retries) {
        fail(retries === 0 ? messages.triedOnce : messages.triedSeveralTimes({ count: retries + 1 }), advice);
      }
      if (retryAfter > MAX_RETRY_AFTER) fail(messages.retryAfterTooLong({ wait: formatDuration(retryAfter) }));
      const wait = Math.max(retryAfter, Math.min(FIRST_WAIT * 2 ** retries, MAX_WAIT));
      if (!stopping.aborted) {
        setStatus({ state: 'waiting', text: messages.retrying({ host, wait: formatDuration(wait) }) });
        notify('warning', tryingAgain(cause, wait));
        await this.clock.sleep(wait, stopping);
      }
      if (stopping.aborted) fail(messages.runStopping);
    }
  }
}
