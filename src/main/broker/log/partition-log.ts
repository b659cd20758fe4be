import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { syncFolderAndParents } from '../../base/sync-folder.ts';
import { type Batch, batchesIn, FIELD } from '../../formats/kafka-records/batch.ts';
import { CorruptBatchError } from '../../formats/kafka-records/errors.ts';
import { writeInt64 } from '../../formats/kafka-records/int64.ts';
import { type Marker, markerBatch } from '../../formats/kafka-records/markers.ts';
import { RecordCursor } from '../../formats/kafka-records/record-cursor.ts';
import { messages } from '../../shared/messages/catalogs/broker.ts';
import { readJson, writeJson } from '../files.ts';
import type { Notify } from '../notices.ts';
import { KafkaError } from '../wire/errors.ts';
import type { OpenFiles } from './open-files.ts';
import { type AbortedTransaction, Producers } from './producers.ts';
import { Segment } from './segment.ts';
import type { LogConfig } from './topic-config.ts';

/** Bounds what a start after a kill has to read. */
const SUMMARY_EVERY_BYTES = 16 * 1024 * 1024;
const START_FILE = 'start.json';

export interface ReadOptions {
  maxBytes: number;
  atLeastOne: boolean;
  committedOnly: boolean;
}

export interface Slice {
  records: Buffer;
  /** The aborted transactions that overlap the records, for the reader to leave out. */
  aborted: AbortedTransaction[];
  /** Whether more could be read at once. */
  more: boolean;
}

export interface TimedOffset {
  offset: number;
  timestamp: number;
}

const NOTHING: Slice = { records: Buffer.alloc(0), aborted: [], more: false };

/** A partition: its segments in order, of which the last takes new batches. It has no folder until it is written to. */
export class PartitionLog {
  config: LogConfig;
  /**
   * Each is called with the number of bytes appended, or with Infinity after a transaction marker or when the log
   * closes.
   */
  readonly watchers = new Set<(bytes: number) => void>();

  readonly #folder: string;
  readonly #files: OpenFiles;
  readonly #notify: Notify;
  readonly #segments: Segment[] = [];
  #producers = new Producers();
  #deletedBefore = 0;
  #unflushed = 0;

  constructor(folder: string, config: LogConfig, files: OpenFiles, notify: Notify) {
    this.#folder = folder;
    this.config = config;
    this.#files = files;
    this.#notify = notify;
    if (existsSync(folder)) this.#load();
    this.flush();
  }

  get startOffset(): number {
    return Math.max(this.#deletedBefore, this.#segments[0]?.baseOffset ?? 0);
  }

  get endOffset(): number {
    return this.#segments.at(-1)?.summary.nextOffset ?? 0;
  }

  /** Every transaction before this offset has ended. */
  get stableOffset(): number {
    return Math.max(this.startOffset, this.#producers.firstUnstableOffset ?? this.endOffset);
  }

  get maxTimestamp(): number {
    return this.#segments.reduce((latest, { summary }) => Math.max(latest, summary.maxTimestamp), -1);
  }

  get producersInTransaction(): number[] {
    return this.#producers.inTransaction;
  }

  /** Returns the batch's first offset. One that its producer has sent before is not written again. */
  append(batch: Batch, now: number): number {
    return this.#producers.check(batch) ?? this.#write(batch, now);
  }

  appendMarker(marker: Marker, producerId: number, producerEpoch: number, now: number): void {
    for (const batch of batchesIn(markerBatch(marker, producerId, producerEpoch, now))) this.#write(batch, now);
  }

  read(offset: number, { maxBytes, atLeastOne, committedOnly }: ReadOptions): Slice {
    this.#checkRange(offset, this.startOffset);
    const end = committedOnly ? this.stableOffset : this.endOffset;
    if (offset >= end) return NOTHING;
    if (maxBytes <= 0 && !atLeastOne) return { ...NOTHING, more: true };
    // A repair can leave a segment empty, and a gap in the offsets after it.
    const segment = this.#segments.find(({ summary }) => summary.nextOffset > offset && summary.size > 0);
    if (!segment) return NOTHING;
    try {
      const { bytes, next } = segment.read(offset, end, maxBytes, atLeastOne);
      return { records: bytes, aborted: committedOnly ? this.#abortedWithin(offset, next) : [], more: next < end };
    } catch (error) {
      if (!(error instanceof CorruptBatchError)) throw error;
      this.#notify(messages.segmentDamaged({ file: segment.file, reason: error.reason }));
      throw new KafkaError('CORRUPT_MESSAGE');
    }
  }

  /** The first record of this time or later. */
  offsetAt(timestamp: number): TimedOffset | undefined {
    const { startOffset } = this;
    for (const segment of this.#segments) {
      for (const batch of segment.batchesFrom(timestamp)) {
        if (batch.lastOffset < startOffset) continue;
        for (const record = new RecordCursor(batch); record.next(); ) {
          if (record.timestamp >= timestamp && record.offset >= startOffset) {
            return { offset: record.offset, timestamp: record.timestamp };
          }
        }
      }
    }
    return undefined;
  }

  deleteBefore(offset: number): void {
    this.#checkRange(offset, 0);
    if (offset <= this.startOffset) return;
    writeJson(join(this.#folder, START_FILE), offset);
    this.#deletedBefore = offset;
    this.#removeWhile(({ summary }) => summary.nextOffset <= offset);
  }

  /** Removes whole segments, oldest first, that are too old or that the size limit can do without. */
  applyRetention(now: number): void {
    const { retentionBytes, retentionMs, agesByTimestamp } = this.config;
    let excess = this.#segments.reduce((total, { summary }) => total + summary.size, 0) - retentionBytes;
    this.#producers.forgetIdle(now);
    this.#removeWhile(({ summary }) => {
      const latest = agesByTimestamp && summary.maxTimestamp >= 0 ? summary.maxTimestamp : summary.lastWrittenAt;
      excess -= summary.size;
      return excess >= 0 || now - latest > retentionMs;
    });
  }

  /** Puts all of the log on the disk, if its topic asks for flushes. */
  flush(): void {
    if (this.config.flushMessages === Infinity || this.#segments.length === 0) return;
    for (const segment of this.#segments) segment.flush();
    syncFolderAndParents(this.#folder);
  }

  /** Saves a summary of the active segment, so that the next start need not read what it holds now. */
  saveSummary(): void {
    const active = this.#segments.at(-1);
    if (active?.unsavedBytes) active.saveSummary(this.#producers.snapshot());
  }

  close(): void {
    for (const segment of this.#segments) segment.close();
    this.#notifyWatchers(Infinity);
  }

  #load(): void {
    const names = readdirSync(this.#folder).filter((name) => /^\d{20}\.log$/.test(name));
    for (const name of names.sort()) {
      const segment = new Segment(this.#folder, Number.parseInt(name, 10), this.#files);
      this.#segments.push(segment);
      const saved = segment.loadSummary();
      if (saved) this.#producers = new Producers(saved);
      const cut = segment.recover((batch, writtenAt) => this.#track(segment, batch, writtenAt));
      if (cut > 0)
        this.#notify(messages.segmentTruncated({ bytes: cut, file: segment.file, offset: segment.summary.nextOffset }));
    }
    this.#deletedBefore = readJson<number>(join(this.#folder, START_FILE)) ?? 0;
    if (this.#deletedBefore > this.endOffset) this.#startSegment(this.#deletedBefore);
  }

  #write(batch: Batch, now: number): number {
    const segment = this.#segmentFor(batch, now);
    batch.baseOffset = segment.summary.nextOffset;
    batch.lastOffset = batch.baseOffset + batch.count - 1;
    // The checksum covers neither field. The leader epoch is left unset, so that clients do not try to validate it.
    writeInt64(batch.bytes, batch.baseOffset, FIELD.baseOffset);
    batch.bytes.writeInt32BE(-1, FIELD.leaderEpoch);
    const flush = this.#unflushed + batch.count >= this.config.flushMessages;
    segment.append(batch, now, flush);
    this.#unflushed = flush ? 0 : this.#unflushed + batch.count;
    this.#track(segment, batch, now);
    this.#notifyWatchers(batch.control ? Infinity : batch.size);
    return batch.baseOffset;
  }

  /**
   * Rolling, retention and summaries come before the write, so that their failure cannot fail a batch already stored.
   */
  #segmentFor(batch: Batch, now: number): Segment {
    const active = this.#segments.at(-1);
    if (!active) return this.#startSegment(0);
    const { size, firstWrittenAt } = active.summary;
    if (size > 0 && (size + batch.size > this.config.segmentBytes || now - firstWrittenAt > this.config.segmentMs)) {
      const fresh = this.#startSegment(this.endOffset);
      this.applyRetention(now);
      return fresh;
    }
    if (active.unsavedBytes >= SUMMARY_EVERY_BYTES) this.saveSummary();
    return active;
  }

  #startSegment(baseOffset: number): Segment {
    this.saveSummary();
    mkdirSync(this.#folder, { recursive: true });
    const segment = new Segment(this.#folder, baseOffset, this.#files);
    segment.create();
    this.#segments.push(segment);
    this.flush();
    return segment;
  }

  #track(segment: Segment, batch: Batch, now: number): void {
    const aborted = this.#producers.record(batch, now);
    if (aborted) segment.summary.aborted.push(aborted);
  }

  #abortedWithin(from: number, to: number): AbortedTransaction[] {
    return this.#segments.flatMap(({ summary }) =>
      summary.nextOffset <= from
        ? []
        : summary.aborted.filter(({ firstOffset, markerOffset }) => markerOffset >= from && firstOffset < to),
    );
  }

  /** Keeps what an open transaction has written, and always one segment, whose name holds the end offset. */
  #removeWhile(expired: (segment: Segment) => boolean): void {
    const segments = this.#segments;
    let removed = false;
    for (let oldest = segments[0]; oldest; oldest = segments[0]) {
      const isActive = segments.length === 1;
      if (isActive && oldest.summary.size === 0) break;
      if (oldest.summary.nextOffset > this.stableOffset || !expired(oldest)) break;
      if (isActive) this.#startSegment(this.endOffset);
      // The producers' sequence numbers must outlive the batches that they came from.
      if (isActive || !removed) segments.at(-1)!.saveSummary(this.#producers.snapshot());
      oldest.remove();
      segments.shift();
      removed = true;
    }
  }

  #checkRange(offset: number, lowest: number): void {
    if (offset < lowest || offset > this.endOffset) throw new KafkaError('OFFSET_OUT_OF_RANGE');
  }

  #notifyWatchers(bytes: number): void {
    for (const watcher of this.watchers) watcher(bytes);
  }
}
