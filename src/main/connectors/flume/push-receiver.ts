import type { Socket } from 'node:net';
import type { ConnectorContext } from '../../contracts/connector.ts';
import { Receiver } from '../../contracts/receiver.ts';
import { messages } from '../../shared/messages/catalogs/flume.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import type { HostPort } from '../socket/addresses.ts';
import { warnOnce } from '../socket/line-stream.ts';
import { type Connection, PeerServer } from '../socket/peer-server.ts';
import type { PayloadReader } from '../support/payloads.ts';
import { FrameLink } from './avro/frame-link.ts';
import { Responder } from './avro/responder.ts';
import { type FlumeEvent, PUSH } from './protocols.ts';
import { type FlumeSettings, portAdvice } from './settings.ts';
import { storeEvents } from './store-events.ts';

type PushedEvents = { event: FlumeEvent } | { events: FlumeEvent[] };

/** Answers one agent's calls: OK once `store` has resolved, or FAILED if it rejects, which makes Flume roll back. */
export function pushResponder(store: (events: FlumeEvent[]) => Promise<void>): Responder<PushedEvents> {
  return new Responder(PUSH, (_name, pushed) =>
    store('event' in pushed ? [pushed.event] : pushed.events).then(
      () => 'OK',
      () => 'FAILED',
    ),
  );
}

export class PushReceiver extends Receiver<FlumeEvent<unknown>> {
  private readonly endpoint: HostPort;
  private readonly settings: FlumeSettings;
  private readonly readBody: PayloadReader;
  private readonly warn: (text: Localizable) => void;
  private server: PeerServer | undefined;

  constructor(endpoint: HostPort, settings: FlumeSettings, readBody: PayloadReader, context: ConnectorContext) {
    super();
    this.endpoint = endpoint;
    this.settings = settings;
    this.readBody = readBody;
    this.warn = warnOnce(context);
  }

  async onStart(): Promise<void> {
    if (this.isStopped()) return;
    this.server = new PeerServer({
      noun: 'connection',
      advice: portAdvice,
      serve: (socket) => this.serve(socket),
      showStatus: (text) => this.setStatus({ state: 'ok', text }),
      warn: this.warn,
    });
    await this.server.listen(this.endpoint);
  }

  override async onStop(): Promise<void> {
    await this.server?.close();
  }

  /**
   * At a stop, a call whose events were stored still gets its OK and no further call is begun, so there are no
   * duplicates.
   */
  private serve(socket: Socket): Connection {
    const { signal } = this;
    const link = new FrameLink(socket, this.settings.maxMessageBytes);
    const responder = pushResponder((events) => this.storeEvents(events));
    let answering: Promise<void> | undefined;
    async function answerCalls(): Promise<void> {
      for await (const { serial, message } of link.frames()) {
        if (signal.aborted) return;
        answering = responder.answer(message).then((reply) => link.send({ serial, message: reply }));
        await answering;
      }
    }
    async function finish(): Promise<void> {
      await answering?.catch(() => undefined);
      await link.close();
    }
    return { ended: answerCalls().finally(finish), finish };
  }

  private async storeEvents(events: FlumeEvent[]): Promise<void> {
    try {
      await storeEvents(this, events, this.readBody);
    } catch (error) {
      this.reportError(messages.eventsNotStored, error);
      throw error;
    }
  }
}
