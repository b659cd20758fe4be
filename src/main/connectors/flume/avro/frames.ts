import { messages } from '../../../shared/messages/catalogs/flume.ts';
import type { ByteParser } from '../../support/byte-feeder.ts';
import { AvroError, malformed } from './binary.ts';

const MAX_BUFFERS = 1_000_000;

/** A call or a reply. A reply has the serial number of its call. */
export interface Frame {
  serial: number;
  message: Buffer;
}

/** The framing of Avro's Netty transport: a serial, a number of buffers, and each buffer after its length. */
export function* parseFrames(maxBytes: number, take: (frame: Frame) => void): ByteParser {
  for (;;) {
    const header = yield 8;
    const count = header.readInt32BE(4);
    if (count < 0 || count > MAX_BUFFERS) malformed(messages.badBufferCount({ count }));
    const buffers: Buffer[] = [];
    for (let left = count, size = 0; left > 0; left--) {
      const length = (yield 4).readInt32BE();
      if (length < 0) malformed(messages.negativeLength);
      size += length;
      if (size > maxBytes) throw new AvroError(messages.messageTooLarge({ bytes: maxBytes }));
      if (length > 0) buffers.push(yield length);
    }
    take({ serial: header.readInt32BE(), message: Buffer.concat(buffers) });
  }
}

export function encodeFrame({ serial, message }: Frame): Buffer {
  const header = Buffer.alloc(12);
  header.writeInt32BE(serial);
  header.writeInt32BE(1, 4);
  header.writeInt32BE(message.length, 8);
  return Buffer.concat([header, message]);
}
