import type { OpenFile } from '../systems/file-system.ts';
import { Inflater } from './inflater.ts';

const CHUNK_BYTES = 1024 * 1024;

/** Reads a file's bytes, unpacked. It gives fewer than `length` only at their end. */
export type Content = (position: number, length: number) => Promise<Buffer>;

/**
 * Reads the content of files. It keeps its position in the last gzipped file, so that the next batch can resume there.
 */
export class ContentReader {
  private readonly signal: AbortSignal;
  private last: { fingerprint: number; inflater: Inflater } | undefined;

  constructor(signal: AbortSignal) {
    this.signal = signal;
  }

  /** The content of the first `size` bytes of `file`, which have the given fingerprint. */
  of(file: OpenFile, { size, print }: { size: number; print: number }, gzip: boolean): Content {
    if (gzip && this.last?.fingerprint !== print) {
      this.close();
      this.last = { fingerprint: print, inflater: new Inflater() };
    }
    const inflater = gzip ? this.last!.inflater : undefined;
    return async (position, length) => {
      this.signal.throwIfAborted();
      if (inflater) return inflater.read(file, size, position, length);
      return file.read(position, Math.max(0, Math.min(length, size - position)));
    };
  }

  close(): void {
    this.last?.inflater.close();
    this.last = undefined;
  }
}

/** Every chunk but the last is a multiple of `unit` bytes. Each is fetched while the one before it is in use. */
export async function* chunksOf(content: Content, from: number, until: number, unit = 1): AsyncGenerator<Buffer> {
  const step = Math.max(unit, CHUNK_BYTES - (CHUNK_BYTES % unit));
  const fetch = (at: number): Promise<Buffer> | undefined =>
    at < until ? content(at, Math.min(step, until - at)) : undefined;
  let next = fetch(from);
  let prefetch: Promise<unknown> | undefined;
  try {
    for (let at = from; next; at += step) {
      const chunk = await next;
      next = chunk.length === step ? fetch(at + step) : undefined;
      prefetch = next?.catch(() => undefined);
      if (chunk.length > 0) yield chunk;
    }
  } finally {
    await prefetch;
  }
}
