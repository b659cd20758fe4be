import { createGunzip, type Gunzip } from 'node:zlib';
import { InputError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/files.ts';
import type { OpenFile } from '../systems/file-system.ts';

/** Deflate expands at most about a thousandfold, so this bounds what one step can hold. */
const STEP_BYTES = 32 * 1024;
const KEPT_BEHIND = 256 * 1024;

/**
 * Reads a gzipped file's content by position. It keeps its place between calls, also when the file is opened anew, so
 * going forward costs only the distance. Going far back starts over.
 */
export class Inflater {
  private gunzip: Gunzip | undefined;
  private fed = 0;
  /** The content from `start` to `end`. */
  private pieces: Buffer[] = [];
  private start = 0;
  private end = 0;
  private finished = false;
  private failure: Error | undefined;
  private wake = (): void => {};

  /** The packed data is the first `size` bytes of `file`. Throws an `InputError` if it is damaged. */
  async read(file: OpenFile, size: number, position: number, length: number): Promise<Buffer> {
    if (!this.gunzip || position < this.start) this.restart();
    for (;;) {
      while (this.pieces.length > 0 && this.start + this.pieces[0]!.length < position - KEPT_BEHIND) {
        this.start += this.pieces.shift()!.length;
      }
      if (this.failure) throw new InputError(messages.gzipDamaged({ reason: this.failure.message }));
      if (this.finished || this.end >= position + length) break;
      await this.feed(await file.read(this.fed, Math.min(STEP_BYTES, size - this.fed)));
    }
    let at = this.start - position;
    const parts = this.pieces.map((piece) => {
      const part = piece.subarray(Math.max(0, -at), Math.max(0, length - at));
      at += piece.length;
      return part;
    });
    return Buffer.concat(parts);
  }

  close(): void {
    this.gunzip?.removeAllListeners('data').removeAllListeners('end').destroy();
    this.gunzip = undefined;
    this.pieces = [];
  }

  private restart(): void {
    this.close();
    this.fed = this.start = this.end = 0;
    this.finished = false;
    this.failure = undefined;
    this.gunzip = createGunzip({ chunkSize: 64 * 1024 })
      .on('data', (piece: Buffer) => {
        this.pieces.push(piece);
        this.end += piece.length;
      })
      .on('end', () => {
        this.finished = true;
        this.wake();
      })
      .on('error', (error) => {
        this.failure = error;
        this.wake();
      });
  }

  private feed(packed: Buffer): Promise<void> {
    this.fed += packed.length;
    return new Promise((resolve) => {
      this.wake = resolve;
      if (this.finished || this.failure) resolve();
      else if (packed.length === 0) this.gunzip!.end();
      else this.gunzip!.write(packed, () => resolve());
    });
  }
}
