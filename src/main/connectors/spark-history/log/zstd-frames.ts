import { finished } from 'node:stream/promises';
import zlib, { type ZstdDecompress } from 'node:zlib';

const PIECE_BYTES = 128 * 1024;

interface Frame {
  stream: ZstdDecompress;
  /** Rejects if the frame is damaged or cut off, and with what `emit` throws. */
  ended: Promise<void>;
}

/** Spark ends a frame at every flush, and Node's stream ends with its first frame: each frame gets a stream. */
export class ZstdFrames {
  private readonly emit: (bytes: Buffer) => void;
  private frame: Frame | undefined;

  constructor(emit: (bytes: Buffer) => void) {
    this.emit = emit;
  }

  async push(chunk: Buffer): Promise<void> {
    for (let rest = chunk; rest.length > 0; ) {
      this.frame ??= this.begin();
      const { stream, ended } = this.frame;
      const before = stream.bytesWritten;
      await Promise.race([new Promise((resolve) => stream.write(rest, resolve)), ended]);
      rest = rest.subarray(stream.bytesWritten - before);
      if (rest.length > 0) await this.end();
    }
  }

  async end(): Promise<void> {
    const { frame } = this;
    this.frame = undefined;
    frame?.stream.end();
    await frame?.ended;
  }

  private begin(): Frame {
    const stream = zlib.createZstdDecompress({ chunkSize: PIECE_BYTES });
    stream.on('data', (bytes: Buffer) => {
      try {
        if (!stream.destroyed) this.emit(bytes);
      } catch (error) {
        stream.destroy(error as Error);
      }
    });
    return { stream, ended: finished(stream) };
  }
}
