import { WeirError } from '../../shared/errors.ts';
import type { Place } from '../socket/peer-server.ts';
import { Requestor } from './avro/requestor.ts';
import { type FlumeEvent, PUSH } from './protocols.ts';

const LARGEST_REPLY = 2 ** 20;
const OFFER = 'Run a pipeline with a "flume" node, or an agent with an Avro source.';

/** Pushes events as an agent's Avro sink does, over a connection that is made when needed. */
export class EventSender {
  private readonly place: Place;
  private readonly deflate: boolean;
  private readonly signal: AbortSignal;
  private server: Requestor | undefined;

  constructor(place: Place, deflate: boolean, signal: AbortSignal) {
    this.place = place;
    this.deflate = deflate;
    this.signal = signal;
    signal.addEventListener('abort', () => void this.close(), { once: true });
  }

  /** Resolves once the other side has said OK. After a failure it may have the events or not. */
  async send(events: FlumeEvent<string | Uint8Array>[]): Promise<void> {
    const { place, deflate, signal } = this;
    try {
      this.server ??= await Requestor.dial(place, PUSH, { maxBytes: LARGEST_REPLY, deflate, offer: OFFER, signal });
      const { address } = this.server;
      const batch = events.map(({ headers, body }) => ({ headers, body: Buffer.from(body) }));
      const status = await this.server.call<string>('appendBatch', { events: batch });
      if (status !== 'OK') throw new WeirError(`${address} answered ${status}.`);
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  async close(): Promise<void> {
    const { server } = this;
    this.server = undefined;
    await server?.close();
  }
}
