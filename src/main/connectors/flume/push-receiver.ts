import type { Socket } from 'node:net';
import type { ConnectorContext } from '../../contracts/connector.ts';
import { Receiver } from '../../contracts/receiver.ts';
import { warnOnce } from '../socket/line-stream.ts';
import { type Conversation, PeerServer, type Place } from '../socket/peer-server.ts';
import { type PayloadReader, payloadReader } from '../support/payloads.ts';
import { FrameLink } from './avro/frame-link.ts';
import { Responder } from './avro/responder.ts';
import { type FlumeEvent, PUSH } from './protocols.ts';
import { type FlumeSettings, portAdvice } from './settings.ts';

type PushedEvents = { event: FlumeEvent } | { events: FlumeEvent[] };

/** Answers one agent's calls. It says OK once `store` has resolved, and FAILED, on which Flume rolls back, if it rejects. */
export function pushResponder(store: (events: FlumeEvent[]) => Promise<void>): Responder<PushedEvents> {
  return new Responder(PUSH, (_name, pushed) =>
    store('event' in pushed ? [pushed.event] : pushed.events).then(
      () => 'OK',
      () => 'FAILED',
    ),
  );
}

export class PushReceiver extends Receiver<FlumeEvent<string | Buffer>> {
  private readonly place: Place;
  private readonly settings: FlumeSettings;
  private readonly readBody: PayloadReader;
  private readonly warn: (text: string) => void;
  private server: PeerServer | undefined;

  constructor(place: Place, settings: FlumeSettings, context: ConnectorContext) {
    super();
    this.place = place;
    this.settings = settings;
    this.readBody = payloadReader(settings.format, context);
    this.warn = warnOnce(context);
  }

  async onStart(): Promise<void> {
    if (this.isStopped()) return;
    this.server = new PeerServer({
      noun: 'connection',
      advice: portAdvice,
      converse: (socket) => this.converse(socket),
      describe: (text) => this.setStatus({ state: 'ok', text }),
      warn: this.warn,
    });
    await this.server.listen(this.place);
  }

  override async onStop(): Promise<void> {
    await this.server?.close();
  }

  /** At a stop, a call that was stored still gets its OK, and no other is begun, so that nothing comes twice. */
  private converse(socket: Socket): Conversation {
    const { signal } = this;
    const link = new FrameLink(socket, this.settings.maxMessageBytes);
    const responder = pushResponder((events) => this.keep(events));
    let answering: Promise<void> | undefined;
    async function serve(): Promise<void> {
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
    return { ended: serve().finally(finish), finish };
  }

  private async keep(events: FlumeEvent[]): Promise<void> {
    try {
      await this.store(events.map(({ headers, body }) => ({ headers, body: this.readBody(body) })));
    } catch (error) {
      this.reportError('events could not be stored, and stay with their agent', error);
      throw error;
    }
  }
}
