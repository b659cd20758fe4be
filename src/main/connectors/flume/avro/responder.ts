import { messages } from '../../../shared/messages/catalogs/flume.ts';
import { quote } from '../../../shared/pipeline/settings.ts';
import { AvroReader, malformed } from './binary.ts';
import { checkPeerProtocol, ENVELOPE, type Protocol } from './protocol.ts';

/** Does a call's work, and returns its result. */
export type Serve<Parameters> = (name: string, parameters: Parameters) => Promise<unknown>;

const SUCCESS = ENVELOPE.reply.toBuffer({ meta: {}, failed: false });

/** The server's side of one Avro RPC connection. Calls carry a handshake until one has been accepted. */
export class Responder<Parameters> {
  private readonly protocol: Protocol;
  private readonly serve: Serve<Parameters>;
  private handshakeDone = false;

  constructor(protocol: Protocol, serve: Serve<Parameters>) {
    this.protocol = protocol;
    this.serve = serve;
  }

  async answer(message: Buffer): Promise<Buffer> {
    const reader = new AvroReader(message);
    const handshake = this.handshakeDone ? Buffer.alloc(0) : this.shakeHands(reader);
    if (!this.handshakeDone) return handshake;
    const { name } = reader.read<{ name: string }>(ENVELOPE.call);
    // A call with no name asks for the handshake alone.
    if (name === '') return handshake;
    const call = this.protocol.calls.get(name) ?? malformed(messages.unknownCall({ name: quote(name) }));
    const parameters = reader.read<Parameters>(call.requestType);
    reader.end();
    return Buffer.concat([handshake, SUCCESS, call.responseType.toBuffer(await this.serve(name, parameters))]);
  }

  /** A client that names its protocol only by a hash is told NONE, and sends its call again with the text. */
  private shakeHands(reader: AvroReader): Buffer {
    const { text, hash } = this.protocol;
    const client = reader.read<{ text: string | null; serverHash: Buffer }>(ENVELOPE.handshakeRequest);
    if (client.text !== null) checkPeerProtocol(client.text, this.protocol);
    this.handshakeDone = client.text !== null;
    const match = !this.handshakeDone ? 'NONE' : client.serverHash.equals(hash) ? 'BOTH' : 'CLIENT';
    const own = match === 'BOTH' ? { text: null, hash: null } : { text, hash };
    return ENVELOPE.handshakeResponse.toBuffer({ match, ...own, meta: null });
  }
}
