import type { Socket } from 'node:net';
import type { ConnectorContext } from '../../contracts/connector.ts';
import { Receiver } from '../../contracts/receiver.ts';
import { decodeText } from '../../formats/values/escaped-text.ts';
import { reasonOf } from '../../shared/errors.ts';
import { messages as tcp } from '../../shared/messages/catalogs/socket.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { formatAddress } from '../socket/addresses.ts';
import { warnOnce } from '../socket/line-stream.ts';
import { type Connection, PeerServer } from '../socket/peer-server.ts';
import type { PayloadReader } from '../support/payloads.ts';
import { dial, peerError, receiveFrom } from './peer.ts';
import { portAdvice, type ZeromqSettings } from './settings.ts';

export class ZeromqReceiver extends Receiver<unknown[]> {
  private readonly settings: ZeromqSettings;
  private readonly readFrame: PayloadReader;
  private readonly warn: (text: Localizable) => void;
  private server: PeerServer | undefined;
  private connection: Connection | undefined;

  constructor(settings: ZeromqSettings, readFrame: PayloadReader, context: ConnectorContext) {
    super();
    this.settings = settings;
    this.readFrame = readFrame;
    this.warn = warnOnce(context);
  }

  async onStart(): Promise<void> {
    if (!this.isStopped()) await (this.settings.bind ? this.bind() : this.connect());
  }

  override async onStop(): Promise<void> {
    await this.server?.close();
    await this.connection?.finish();
  }

  private bind(): Promise<void> {
    this.server = new PeerServer({
      noun: 'sender',
      advice: portAdvice,
      serve: (socket) => this.serve(socket, () => undefined),
      showStatus: (text) => this.setStatus({ state: 'ok', text }),
      warn: this.warn,
    });
    return this.server.listen(this.settings.endpoint);
  }

  private async connect(): Promise<void> {
    const { settings } = this;
    const text = tcp.connected({ address: formatAddress(settings.endpoint.host, settings.endpoint.port) });
    try {
      this.connection = this.serve(await dial(settings, this.signal), () => this.setStatus({ state: 'ok', text }));
    } catch (error) {
      this.restart(reasonOf(error));
      return;
    }
    await this.connection.ended.catch((error: unknown) => {
      throw peerError(settings, error);
    });
    this.restart(peerError(settings).reason);
  }

  private serve(socket: Socket, ready: () => void): Connection {
    return receiveFrom(socket, this.settings, {
      ready,
      consume: (frames) => this.storeMessage(frames),
    });
  }

  /** Under `json`, the frames before the last are a topic or an address, and are read as text. */
  private storeMessage(frames: Buffer[]): Promise<void> {
    const firstPayload = this.settings.format === 'json' ? frames.length - 1 : 0;
    let rejection: Promise<void> | undefined;
    const [record] = this.readFrame(
      (read) => frames.map((frame, at) => (at < firstPayload ? decodeText(frame, 0, frame.length) : read(frame))),
      (unread, error) => {
        rejection = this.reject(unread, error);
      },
    );
    return rejection ?? this.storeOne(record!);
  }
}
