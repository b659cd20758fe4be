import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/flume.ts';
import type { HostPort } from '../socket/addresses.ts';
import { Requestor } from './avro/requestor.ts';
import { type FlumeEvent, PUSH } from './protocols.ts';

const MAX_REPLY_BYTES = 2 ** 20;

/** Pushes events as an agent's Avro sink does, over a connection that is made when needed. */
export class EventSender {
  private readonly endpoint: HostPort;
  private readonly deflate: boolean;
  private readonly signal: AbortSignal;
  private server: Requestor | undefined;

  constructor(endpoint: HostPort, deflate: boolean, signal: AbortSignal) {
    this.endpoint = endpoint;
    this.deflate = deflate;
    this.signal = signal;
    signal.addEventListener('abort', () => void this.close(), { once: true });
  }

  /** Resolves once the server has answered OK. After a failure, the server may or may not have the events. */
  async send(events: FlumeEvent<string | Uint8Array>[]): Promise<void> {
    const { endpoint, deflate, signal } = this;
    try {
      this.server ??= await Requestor.dial(endpoint, PUSH, {
        maxBytes: MAX_REPLY_BYTES,
        deflate,
        advice: messages.startAvroSource,
        signal,
      });
      const { address } = this.server;
      const batch = events.map(({ headers, body }) => ({ headers, body: Buffer.from(body) }));
      const status = await this.server.call<string>('appendBatch', { events: batch });
      if (status !== 'OK') throw new WeirError(messages.pushNotAccepted({ address, status }));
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
