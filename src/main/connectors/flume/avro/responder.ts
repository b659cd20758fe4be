import { AvroReader, avro } from './binary.ts';
import { checkPeerProtocol, HASH_BYTES, MATCHES, NO_METADATA, type Protocol, skipMetadata } from './protocol.ts';

/** Reads a call's parameters to their end, does its work, and gives its encoded result. */
export type Serve = (name: string, parameters: AvroReader) => Promise<Buffer>;

/** The server's side of one Avro RPC connection. Calls carry a handshake until one has been accepted. */
export class Responder {
  private readonly protocol: Protocol;
  private readonly serve: Serve;
  private acquainted = false;

  constructor(protocol: Protocol, serve: Serve) {
    this.protocol = protocol;
    this.serve = serve;
  }

  async answer(message: Buffer): Promise<Buffer> {
    const reader = new AvroReader(message);
    const handshake = this.acquainted ? avro.record() : this.shakeHands(reader);
    if (!this.acquainted) return handshake;
    skipMetadata(reader);
    const name = reader.string();
    // A call with no name asks for the handshake alone.
    if (name === '') return handshake;
    return avro.record(handshake, NO_METADATA, avro.boolean(false), await this.serve(name, reader));
  }

  /** A client that names its protocol only by a hash is told NONE, and sends its call again with the text. */
  private shakeHands(reader: AvroReader): Buffer {
    const { text, hash } = this.protocol;
    reader.fixed(HASH_BYTES);
    const theirs = reader.optional(() => reader.string());
    const expected = reader.fixed(HASH_BYTES);
    reader.optional(() => skipMetadata(reader));
    if (theirs !== undefined) checkPeerProtocol(theirs, this.protocol);
    this.acquainted = theirs !== undefined;
    const match = !this.acquainted ? 'NONE' : expected.equals(hash) ? 'BOTH' : 'CLIENT';
    const own = match === 'BOTH' ? [undefined, undefined] : [avro.bytes(text), hash];
    return avro.record(avro.long(MATCHES.indexOf(match)), ...own.map(avro.optional), avro.optional());
  }
}
