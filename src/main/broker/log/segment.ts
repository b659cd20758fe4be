import { fdatasyncSync, fstatSync, ftruncateSync, readSync, rmSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import {
  type Batch,
  type BatchHeader,
  batchesIn,
  batchSize,
  HEADER_SIZE,
  readBatchHeader,
} from '../../formats/kafka-records/batch.ts';
import { CorruptBatchError } from '../../formats/kafka-records/errors.ts';
import { messages } from '../../shared/messages/catalogs/broker.ts';
import { borrowBuffer, returnBuffer } from '../buffer-pool.ts';
import { readJson, writeJson } from '../files.ts';
import { MAX_FRAME_BYTES } from '../wire/frames.ts';
import type { OpenFiles } from './open-files.ts';
import type { AbortedTransaction, ProducersSnapshot } from './producers.ts';

/** Every batch starts less than this far after an index entry. */
const INDEX_INTERVAL_BYTES = 32 * 1024;
const SCAN_BYTES = 1024 * 1024;

/** Describes a segment's first `size` bytes. It is saved beside the segment, so that a start need not read them. */
interface Summary {
  size: number;
  nextOffset: number;
  maxTimestamp: number;
  firstWrittenAt: number;
  lastWrittenAt: number;
  /** The sparse index: a batch's offset, its position, and the latest timestamp up to the next entry. */
  offsets: number[];
  positions: number[];
  timestamps: number[];
  /** The aborted transactions whose marker is in this segment. */
  aborted: AbortedTransaction[];
}

/** How many items at the start of a sorted list pass the test. */
function countLeading<Item>(items: readonly Item[], passes: (item: Item) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(items[middle]!)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** One log file, named after its first offset. Batches are stored as they were received, apart from their offsets. */
export class Segment {
  readonly baseOffset: number;
  readonly file: string;
  summary: Summary;

  readonly #summaryFile: string;
  readonly #files: OpenFiles;
  #savedSize = 0;

  constructor(folder: string, baseOffset: number, files: OpenFiles) {
    const stem = join(folder, String(baseOffset).padStart(20, '0'));
    this.baseOffset = baseOffset;
    this.file = `${stem}.log`;
    this.#summaryFile = `${stem}.json`;
    this.#files = files;
    this.summary = {
      size: 0,
      nextOffset: baseOffset,
      maxTimestamp: -1,
      firstWrittenAt: 0,
      lastWrittenAt: 0,
      offsets: [],
      positions: [],
      timestamps: [],
      aborted: [],
    };
  }

  /** How much a start after a kill would have to read. */
  get unsavedBytes(): number {
    return this.summary.size - this.#savedSize;
  }

  create(): void {
    rmSync(this.#summaryFile, { force: true });
    this.#files.handle(this.file);
  }

  /** Adopts the saved summary, if the file still ends as it says, and returns the producers saved with it. */
  loadSummary(): ProducersSnapshot | undefined {
    const saved = readJson<{ summary?: Summary; producers: ProducersSnapshot }>(this.#summaryFile);
    if (saved?.summary && this.#endsAsIn(saved.summary)) {
      this.summary = saved.summary;
      this.#savedSize = saved.summary.size;
      return saved.producers;
    }
    // A stale summary is removed, since it could match the file again by chance as the file grows.
    rmSync(this.#summaryFile, { force: true });
    return undefined;
  }

  saveSummary(producers: ProducersSnapshot): void {
    writeJson(this.#summaryFile, { summary: this.summary, producers });
    this.#savedSize = this.summary.size;
  }

  /**
   * Reads what the summary does not cover, and truncates the file after the last valid batch. Returns the bytes cut.
   */
  recover(found: (batch: Batch, writtenAt: number) => void): number {
    const { size, mtimeMs } = fstatSync(this.#files.handle(this.file));
    for (const batch of this.#validBatches(this.summary.size, size)) {
      if (batch.baseOffset !== this.summary.nextOffset) break;
      this.#index(batch, mtimeMs);
      found(batch, mtimeMs);
    }
    if (size > this.summary.size) ftruncateSync(this.#files.handle(this.file), this.summary.size);
    return size - this.summary.size;
  }

  /** Writes the batch to the operating system, so that it survives a kill. With `flush`, it also waits for the disk. */
  append(batch: Batch, now: number, flush: boolean): void {
    const handle = this.#files.handle(this.file);
    const { size } = this.summary;
    try {
      for (let written = 0; written < batch.size; ) {
        written += writeSync(handle, batch.bytes, written, batch.size - written, size + written);
      }
      if (flush) this.flush();
    } catch (error) {
      ftruncateSync(handle, size);
      throw error;
    }
    this.#index(batch, now);
  }

  flush(): void {
    fdatasyncSync(this.#files.handle(this.file));
  }

  /**
   * Whole batches from the one that holds `offset`, that start before `endOffset` and fit in `maxBytes`. With
   * `atLeastOne`, the first is returned whatever its size, so that a reader always makes progress.
   */
  read(offset: number, endOffset: number, maxBytes: number, atLeastOne: boolean): { bytes: Buffer; next: number } {
    const { position, header: first } = this.#locate(offset);
    if (first.size > maxBytes && !atLeastOne) return { bytes: Buffer.alloc(0), next: offset };
    const window = this.#bytes(
      position,
      Math.min(this.summary.size - position, Math.max(maxBytes, first.size)),
      borrowBuffer,
    );
    let length = 0;
    let next = offset;
    while (length + HEADER_SIZE <= window.length) {
      const header = readBatchHeader(window, length);
      if (header.baseOffset >= endOffset || length + header.size > window.length) break;
      length += header.size;
      next = header.lastOffset + 1;
    }
    // A view would keep the whole window in memory, for each partition of a fetch.
    const bytes = window.subarray(0, length);
    if (length >= window.length / 2) return { bytes, next };
    const copy = Buffer.from(bytes);
    returnBuffer(window);
    return { bytes: copy, next };
  }

  /** The batches that may hold a record of this time or later, in order. */
  *batchesFrom(timestamp: number): Generator<Batch, void, void> {
    const { timestamps, positions, size } = this.summary;
    const from = positions[countLeading(timestamps, (latest) => latest < timestamp)] ?? size;
    for (const batch of this.#validBatches(from, size, 2 * INDEX_INTERVAL_BYTES)) {
      if (batch.maxTimestamp >= timestamp) yield batch;
    }
  }

  close(): void {
    this.#files.close(this.file);
  }

  remove(): void {
    this.close();
    rmSync(this.#summaryFile, { force: true });
    rmSync(this.file, { force: true });
  }

  #index(batch: BatchHeader, writtenAt: number): void {
    const { summary } = this;
    if (summary.size === 0) summary.firstWrittenAt = writtenAt;
    if (summary.size === 0 || summary.size - summary.positions.at(-1)! >= INDEX_INTERVAL_BYTES) {
      summary.offsets.push(batch.baseOffset);
      summary.positions.push(summary.size);
    }
    summary.maxTimestamp = Math.max(summary.maxTimestamp, batch.maxTimestamp);
    summary.timestamps[summary.positions.length - 1] = summary.maxTimestamp;
    summary.lastWrittenAt = writtenAt;
    summary.nextOffset = batch.lastOffset + 1;
    summary.size += batch.size;
  }

  #locate(offset: number): { position: number; header: BatchHeader } {
    const { offsets, positions, size } = this.summary;
    const from = positions[Math.max(0, countLeading(offsets, (first) => first <= offset) - 1)]!;
    const window = this.#bytes(from, Math.min(size - from, INDEX_INTERVAL_BYTES + HEADER_SIZE));
    for (let at = 0; at + HEADER_SIZE <= window.length; ) {
      const header = readBatchHeader(window, at);
      if (header.lastOffset >= offset && from + at + header.size <= size) return { position: from + at, header };
      at += header.size;
    }
    throw new CorruptBatchError(messages.offsetInNoBatch({ offset }));
  }

  #endsAsIn({ positions, size, nextOffset }: Summary): boolean {
    let reached = this.baseOffset;
    for (const batch of this.#validBatches(positions.at(-1) ?? 0, size)) reached = batch.lastOffset + 1;
    return reached === nextOffset;
  }

  /** Stops at the first batch that is cut short or fails its checksum. */
  *#validBatches(from: number, end: number, step = SCAN_BYTES): Generator<Batch, void, void> {
    try {
      for (let position = from; end - position >= HEADER_SIZE; ) {
        const start = position;
        let chunk = this.#bytes(start, Math.min(end - start, step));
        const first = chunk.length < HEADER_SIZE ? 0 : batchSize(chunk, 0);
        if (first > chunk.length && first <= Math.min(end - start, MAX_FRAME_BYTES)) chunk = this.#bytes(start, first);
        for (const batch of batchesIn(chunk)) {
          yield batch;
          position += batch.size;
        }
        if (position === start) return;
      }
    } catch (error) {
      if (!(error instanceof CorruptBatchError)) throw error;
    }
  }

  /** Fewer than `length` when the file ends first. */
  #bytes(position: number, length: number, allocate: (length: number) => Buffer = Buffer.allocUnsafe): Buffer {
    const bytes = allocate(length);
    return bytes.subarray(0, readSync(this.#files.handle(this.file), bytes, 0, length, position));
  }
}
