import type { Socket } from 'node:net';
import { pipeline, type Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { constants, createDeflate, createInflate } from 'node:zlib';
import { within } from '../../../base/timeout.ts';
import { codeOf } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/flume.ts';
import { ByteFeeder } from '../../support/byte-feeder.ts';
import { malformed } from './binary.ts';
import { encodeFrame, type Frame, parseFrames } from './frames.ts';

/**
 * The first byte of a zlib stream. An uncompressed connection begins with 0, the top byte of its first serial number.
 */
const ZLIB = 0x78;
const CLOSE_TIMEOUT = 1000;

/**
 * Sends and receives one connection's frames. Compression is one zlib stream in each direction. A peer that compresses
 * gets compressed replies.
 */
export class FrameLink {
  private readonly socket: Socket;
  private readonly maxBytes: number;
  private output: Writable;

  constructor(socket: Socket, maxBytes: number) {
    this.socket = socket.on('error', () => undefined);
    this.maxBytes = maxBytes;
    this.output = socket;
  }

  /** Compresses all output. It must be called before anything is sent. */
  compress(): void {
    if (this.output !== this.socket) return;
    const deflater = createDeflate({ flush: constants.Z_SYNC_FLUSH });
    pipeline(deflater, this.socket, () => undefined);
    this.output = deflater;
  }

  /** Reads only as fast as frames are consumed, so a small input that inflates hugely is stopped at the size limit. */
  async *frames(): AsyncGenerator<Frame, void> {
    const ready: Frame[] = [];
    const feeder = new ByteFeeder(parseFrames(this.maxBytes, (frame) => ready.push(frame)));
    try {
      for await (const chunk of await this.input()) {
        feeder.push(chunk);
        yield* ready.splice(0);
      }
    } catch (error) {
      if (codeOf(error)?.startsWith('Z_')) malformed(messages.badCompression);
      if (codeOf(error) !== 'ERR_STREAM_PREMATURE_CLOSE') throw error;
    }
  }

  /** Resolves once there is room for more, or the connection has gone. */
  send(frame: Frame): Promise<void> {
    return new Promise((resolve) => {
      const done = (): void => {
        this.socket.off('close', done);
        resolve();
      };
      this.socket.once('close', done);
      this.output.write(encodeFrame(frame), done);
    });
  }

  /** Closes the connection after the frames already sent have been flushed. */
  async close(): Promise<void> {
    this.output.end();
    await within(CLOSE_TIMEOUT, finished(this.socket, { readable: false }));
    this.socket.destroy();
  }

  private async input(): Promise<AsyncIterable<Buffer>> {
    const rest: AsyncIterableIterator<Buffer> = this.socket.iterator({ destroyOnReturn: false });
    const first = await rest.next();
    if (first.done) return rest;
    async function* all(): AsyncGenerator<Buffer> {
      yield first.value;
      yield* rest;
    }
    if (first.value[0] !== ZLIB) return all();
    this.compress();
    // A peer closes its connection without ending its zlib stream.
    return pipeline(all, createInflate({ finishFlush: constants.Z_SYNC_FLUSH }), () => undefined);
  }
}
