import { createHash } from 'node:crypto';
import { type Clock, systemClock } from '../../base/clock.ts';
import type { ConnectorContext } from '../../contracts/connector.ts';
import type { Sink } from '../../contracts/sink.ts';
import { WeirError } from '../../shared/errors.ts';
import { formatDuration } from '../../shared/text/duration.ts';
import { packBodies } from './bodies.ts';
import { Endpoint } from './endpoint.ts';
import type { HttpSettings } from './settings.ts';

const FIRST_WAIT = 250;
const LONGEST_WAIT = 30_000;
const LONGEST_RETRY_AFTER = 3_600_000;

/** Sends a batch's requests one after another, once the whole batch has been computed. */
export class HttpSink implements Sink<unknown, string[]> {
  private readonly settings: HttpSettings;
  private readonly context: ConnectorContext;
  private readonly clock: Clock;
  private readonly endpoint: Endpoint;
  /** The keys of the requests taken so far, so that a failed batch goes on where it stopped. */
  private readonly taken = new Set<string>();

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
      // The body counts too: a receiver must never drop a request whose records it has not had.
      const key = createHash('sha256')
        .update(JSON.stringify([pipeline, node, batchId, index]))
        .update(body)
        .digest('hex');
      if (this.taken.has(key)) continue;
      await this.deliver(body, {
        'weir-batch-id': String(batchId),
        'weir-part': `${index + 1}/${bodies.length}`,
        'idempotency-key': key.slice(0, 32),
      });
      this.taken.add(key);
    }
    this.taken.clear();
    if (bodies.length > 0) this.context.setStatus({ state: 'ok', text: `Sending to ${this.endpoint.host}` });
  }

  close(): void {
    this.endpoint.close();
  }

  private async deliver(body: string, headers: Record<string, string>): Promise<void> {
    const { signal, stopping, notify, setStatus } = this.context;
    const { host } = this.endpoint;
    for (let retries = 0; ; retries++) {
      const refusal = await this.endpoint.send(body, headers, signal);
      if (!refusal) return;
      const { cause, remedy, mayPass, retryAfter = 0 } = refusal;
      const fail = (rest: string): never => {
        setStatus({ state: 'error', text: `Not taken by ${host}` });
        throw new WeirError(`${cause} ${rest}`);
      };
      if (!mayPass) fail(remedy);
      if (retries === this.settings.retries)
        fail(`It was tried ${retries === 0 ? 'once' : `${retries + 1} times`}. ${remedy}`);
      if (retryAfter > LONGEST_RETRY_AFTER) {
        fail(
          `It asks for a wait of ${formatDuration(retryAfter)}, and Weir waits an hour at most. Resume the pipeline after that.`,
        );
      }
      const wait = Math.max(retryAfter, Math.min(FIRST_WAIT * 2 ** retries, LONGEST_WAIT));
      if (!stopping.aborted) {
        setStatus({ state: 'waiting', text: `Trying ${host} again in ${formatDuration(wait)}` });
        notify('warning', `${cause} Trying again in ${formatDuration(wait)}.`);
        await this.clock.sleep(wait, stopping);
      }
      if (stopping.aborted) fail('The run is stopping, so the next one will send this batch.');
    }
  }
}
