import type { ByteParser } from '../../support/byte-feeder.ts';
import { AvroError, malformed } from './binary.ts';

const MOST_BUFFERS = 1_000_000;

/** A call or its reply, which has the same serial. */
export interface Frame {
  serial: number;
  message: Buffer;
}

/** The framing of Avro's Netty transport: a serial, a number of buffers, and each buffer after its length. */
export function* parseFrames(maxBytes: number, take: (frame: Frame) => void): ByteParser {
  for (;;) {
    const header = yield 8;
    const count = header.readInt32BE(4);
    if (count < 0 || count > MOST_BUFFERS) malformed(`a frame claims ${count} buffers`);
    const buffers: Buffer[] = [];
    for (let left = count, size = 0; left > 0; left--) {
      const length = (yield 4).readInt32BE();
      if (length < 0) malformed('a buffer has a negative length');
      size += length;
      if (size > maxBytes) {
        throw new AvroError(`a message is over ${maxBytes} bytes. Lower the batch size, or raise "maxMessageBytes".`);
      }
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
