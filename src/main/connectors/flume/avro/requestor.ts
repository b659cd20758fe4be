import type { Socket } from 'node:net';
import { within } from '../../../base/timeout.ts';
import { reasonOf, WeirError } from '../../../shared/errors.ts';
import { messages as common } from '../../../shared/messages/catalogs/common.ts';
import { messages } from '../../../shared/messages/catalogs/flume.ts';
import { messages as tcp } from '../../../shared/messages/catalogs/socket.ts';
import type { Localizable } from '../../../shared/messages/message.ts';
import { connectTo, formatAddress, type HostPort } from '../../socket/addresses.ts';
import { AvroReader, malformed } from './binary.ts';
import { FrameLink } from './frame-link.ts';
import type { Frame } from './frames.ts';
import { checkPeerProtocol, ENVELOPE, type Protocol } from './protocol.ts';

const HANDSHAKE_TIMEOUT = 15_000;
const MAX_QUOTED_LENGTH = 200;

export interface DialOptions {
  maxBytes: number;
  deflate?: boolean;
  /** What the user should do if nothing is listening. */
  advice: Localizable;
  /** Aborts the attempt to connect. It has no effect once the connection is made. */
  signal: AbortSignal;
}

/** The client's side of one Avro RPC connection. It makes one call at a time, and its errors name the server. */
export class Requestor {
  readonly address: string;
  private readonly protocol: Protocol;
  private readonly link: FrameLink;
  private readonly replies: AsyncGenerator<Frame, void>;
  private serial = 0;

  private constructor(socket: Socket, address: string, protocol: Protocol, { maxBytes, deflate }: DialOptions) {
    this.protocol = protocol;
    this.address = address;
    this.link = new FrameLink(socket, maxBytes);
    if (deflate) this.link.compress();
    this.replies = this.link.frames();
  }

  /** Connects and performs the handshake, without running any call on the server. */
  static async dial({ host, port }: HostPort, protocol: Protocol, options: DialOptions): Promise<Requestor> {
    const socket = await connectTo(host, port, options.signal, options.advice);
    const requestor = new Requestor(socket, formatAddress(host, port), protocol, options);
    const handshake = requestor.shakeHands();
    try {
      if (!(await within(HANDSHAKE_TIMEOUT, handshake, options.signal))) {
        throw new WeirError(messages.handshakeTimedOut({ address: requestor.address, advice: protocol.advice }));
      }
      await handshake;
      return requestor;
    } catch (error) {
      socket.destroy();
      throw error;
    }
  }

  call<Result>(name: string, parameters: object): Promise<Result> {
    const { requestType, responseType, errorType } = this.protocol.calls.get(name)!;
    return this.exchange([ENVELOPE.call.toBuffer({ meta: {}, name }), requestType.toBuffer(parameters)], (reader) => {
      if (!reader.read<{ failed: boolean }>(ENVELOPE.reply).failed) return reader.read(responseType);
      throw new WeirError(
        messages.callRefused({ name, reason: reader.read<string>(errorType).slice(0, MAX_QUOTED_LENGTH) }),
      );
    });
  }

  /** Closes the connection. A call that is still waiting for its reply fails. */
  close(): Promise<void> {
    return this.link.close();
  }

  private shakeHands(): Promise<void> {
    const { protocol } = this;
    const { hash, text } = protocol;
    const handshake = ENVELOPE.handshakeRequest.toBuffer({ clientHash: hash, text, serverHash: hash, meta: null });
    return this.exchange([handshake, ENVELOPE.call.toBuffer({ meta: {}, name: '' })], (reader) => {
      const { match, text: theirs } = reader.read<{ match: string; text: string | null }>(ENVELOPE.handshakeResponse);
      if (theirs !== null) checkPeerProtocol(theirs, protocol);
      if (match === 'NONE') throw new WeirError(messages.handshakeRefused({ advice: protocol.advice }));
    });
  }

  private async exchange<Result>(parts: Buffer[], read: (reader: AvroReader) => Result): Promise<Result> {
    const serial = ++this.serial | 0;
    try {
      await this.link.send({ serial, message: Buffer.concat(parts) });
      const { value: reply } = await this.replies.next();
      if (!reply) throw new WeirError(tcp.peerClosed);
      if (reply.serial !== serial) malformed(messages.unexpectedReply);
      return read(new AvroReader(reply.message));
    } catch (error) {
      throw new WeirError(common.labelled({ label: this.address, text: reasonOf(error) }));
    }
  }
}
