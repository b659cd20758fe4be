import { Receiver } from '../../contracts/receiver.ts';
import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/flume.ts';
import { quote } from '../../shared/pipeline/settings.ts';
import type { HostPort } from '../socket/addresses.ts';
import type { PayloadReader } from '../support/payloads.ts';
import { Requestor } from './avro/requestor.ts';
import { type FlumeEvent, PULL } from './protocols.ts';
import type { FlumeSettings } from './settings.ts';
import { storeEvents } from './store-events.ts';

interface EventBatch {
  errorMsg: string;
  sequenceNumber: string;
  events: FlumeEvent[];
}

export function dialSink(
  endpoint: HostPort,
  { maxMessageBytes }: FlumeSettings,
  signal: AbortSignal,
): Promise<Requestor> {
  return Requestor.dial(endpoint, PULL, { maxBytes: maxMessageBytes, advice: messages.startAgent, signal });
}

/**
 * Polls one sink with one call at a time, because the sink answers a connection's calls in order and blocks a poll
 * until it has events.
 */
export class PollingReceiver extends Receiver<FlumeEvent<unknown>> {
  private readonly endpoint: HostPort;
  private readonly settings: FlumeSettings;
  private readonly readBody: PayloadReader;
  private sink: Requestor | undefined;
  private storing: Promise<void> | undefined;

  constructor(endpoint: HostPort, settings: FlumeSettings, readBody: PayloadReader) {
    super();
    this.endpoint = endpoint;
    this.settings = settings;
    this.readBody = readBody;
  }

  async onStart(): Promise<void> {
    const { signal } = this;
    const sink = await dialSink(this.endpoint, this.settings, signal);
    this.sink = sink;
    this.setStatus({ state: 'ok', text: messages.polling({ address: sink.address }) });
    try {
      while (!signal.aborted && !this.isStopped()) {
        const batch = await sink.call<EventBatch>('getEventBatch', { n: this.settings.batchSize });
        if (batch.errorMsg) {
          throw new WeirError(messages.pollFailed({ address: sink.address, reason: quote(batch.errorMsg) }));
        }
        if (signal.aborted) return;
        this.storing = this.storeAndAcknowledge(sink, batch);
        await this.storing;
      }
    } finally {
      await sink.close();
    }
  }

  /** A batch that is being stored is still acknowledged, so that a graceful stop causes no duplicates. */
  override async onStop(): Promise<void> {
    await this.storing?.catch(() => undefined);
    await this.sink?.close();
  }

  private async storeAndAcknowledge(sink: Requestor, { sequenceNumber, events }: EventBatch): Promise<void> {
    const answer = (call: 'ack' | 'nack'): Promise<void> => sink.call(call, { sequenceNumber });
    try {
      await storeEvents(this, events, this.readBody);
    } catch (error) {
      await answer('nack');
      throw error;
    }
    await answer('ack');
  }
}
