import type { ConnectorContext } from '../../contracts/connector.ts';
import { Receiver } from '../../contracts/receiver.ts';
import { WeirError } from '../../shared/errors.ts';
import { quote } from '../../shared/pipeline/settings.ts';
import type { Place } from '../socket/peer-server.ts';
import { type PayloadReader, payloadReader } from '../support/payloads.ts';
import { Requestor } from './avro/requestor.ts';
import { type FlumeEvent, PULL } from './protocols.ts';
import type { FlumeSettings } from './settings.ts';

interface EventBatch {
  errorMsg: string;
  sequenceNumber: string;
  events: FlumeEvent[];
}

export function dialSink(place: Place, { maxMessageBytes }: FlumeSettings, signal: AbortSignal): Promise<Requestor> {
  const offer = 'Start the Flume agent, or check the hostname and port of its SparkSink.';
  return Requestor.dial(place, PULL, { maxBytes: maxMessageBytes, offer, signal });
}

/** Polls one sink, a call at a time: the sink answers a connection in order, and holds a poll until it has events. */
export class PollingReceiver extends Receiver<FlumeEvent<string | Buffer>> {
  private readonly place: Place;
  private readonly settings: FlumeSettings;
  private readonly readBody: PayloadReader;
  private sink: Requestor | undefined;
  private settling: Promise<void> | undefined;

  constructor(place: Place, settings: FlumeSettings, context: Pick<ConnectorContext, 'notify'>) {
    super();
    this.place = place;
    this.settings = settings;
    this.readBody = payloadReader(settings.format, context);
  }

  async onStart(): Promise<void> {
    const { signal } = this;
    const sink = await dialSink(this.place, this.settings, signal);
    this.sink = sink;
    this.setStatus({ state: 'ok', text: `Polling ${sink.address}` });
    try {
      while (!signal.aborted && !this.isStopped()) {
        const batch = await sink.call<EventBatch>('getEventBatch', { n: this.settings.batchSize });
        if (batch.errorMsg) throw new WeirError(`${sink.address} gave no events, and said ${quote(batch.errorMsg)}.`);
        if (signal.aborted) return;
        this.settling = this.settle(sink, batch);
        await this.settling;
      }
    } finally {
      await sink.close();
    }
  }

  /** What is being stored is still acknowledged, so that a graceful stop repeats nothing. */
  override async onStop(): Promise<void> {
    await this.settling?.catch(() => undefined);
    await this.sink?.close();
  }

  private async settle(sink: Requestor, { sequenceNumber, events }: EventBatch): Promise<void> {
    const tell = (verdict: 'ack' | 'nack'): Promise<void> => sink.call(verdict, { sequenceNumber });
    try {
      await this.store(events.map(({ headers, body }) => ({ headers, body: this.readBody(body) })));
    } catch (error) {
      await tell('nack');
      throw error;
    }
    await tell('ack');
  }
}
