import type { Socket } from 'node:net';
import type { ConnectorContext } from '../../contracts/connector.ts';
import { Receiver } from '../../contracts/receiver.ts';
import { messageOf } from '../../shared/errors.ts';
import { formatAddress } from '../socket/addresses.ts';
import { warnOnce } from '../socket/line-stream.ts';
import { type Conversation, PeerServer } from '../socket/peer-server.ts';
import { type PayloadReader, payloadReader } from '../support/payloads.ts';
import { converse, dial, faultOf } from './peer.ts';
import { portAdvice, type ZeromqSettings } from './settings.ts';

export class ZeromqReceiver extends Receiver<(string | Buffer)[]> {
  private readonly settings: ZeromqSettings;
  private readonly readFrame: PayloadReader;
  private readonly warn: (text: string) => void;
  private server: PeerServer | undefined;
  private conversation: Conversation | undefined;

  constructor(settings: ZeromqSettings, context: ConnectorContext) {
    super();
    this.settings = settings;
    this.readFrame = payloadReader(settings.format, context);
    this.warn = warnOnce(context);
  }

  async onStart(): Promise<void> {
    if (!this.isStopped()) await (this.settings.bind ? this.bind() : this.connect());
  }

  override async onStop(): Promise<void> {
    await this.server?.close();
    await this.conversation?.finish();
  }

  private bind(): Promise<void> {
    this.server = new PeerServer({
      noun: 'sender',
      advice: portAdvice,
      converse: (socket) => this.converse(socket, () => undefined),
      describe: (text) => this.setStatus({ state: 'ok', text }),
      warn: this.warn,
    });
    return this.server.listen(this.settings.endpoint);
  }

  private async connect(): Promise<void> {
    const { settings } = this;
    const text = `Connected to ${formatAddress(settings.endpoint.host, settings.endpoint.port)}`;
    try {
      this.conversation = this.converse(await dial(settings, this.signal), () => this.setStatus({ state: 'ok', text }));
    } catch (error) {
      this.restart(messageOf(error));
      return;
    }
    await this.conversation.ended.catch((error: unknown) => {
      throw faultOf(settings, error);
    });
    this.restart(faultOf(settings).message);
  }

  private converse(socket: Socket, ready: () => void): Conversation {
    return converse(socket, this.settings, { ready, take: (frames) => this.storeOne(frames.map(this.readFrame)) });
  }
}
