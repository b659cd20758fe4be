import { type FileHandle, mkdir, open, rm } from 'node:fs/promises';
import { evenSlices } from '../../base/slices.ts';
import { syncFolderAndParents } from '../../base/sync-folder.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { type Block, readHeader } from './blocks.ts';
import { type BlockEntry, recoverSegment, segmentPath, segmentsIn } from './segments.ts';

const SEGMENT_BYTES = 16 * 1024 * 1024;
/**
 * A segment also ends after this many writes. Only finished segments are deleted, and a trickle of records would take
 * days to fill one.
 */
export const SEGMENT_WRITES = 4096;
/** Fewer records than this are not worth a task of their own. */
const MIN_SPLIT_RECORDS = 64;
/** A core reads at most this much at a time, unless one block is larger. */
const RANGE_BYTES = 4 * 1024 * 1024;

/** The next record to read. Each run writes new segments, so a position always refers to the same record. */
export interface LogPosition {
  segment: number;
  record: number;
}

/** Adjacent blocks of one segment. The reader skips their first `skip` records and reads the next `take`. */
export interface LogRange {
  segment: number;
  offset: number;
  size: number;
  skip: number;
  take: number;
}

/** The segment that is being written. */
interface ActiveSegment {
  file: FileHandle;
  segment: number;
  size: number;
  records: number;
  writes: number;
  /** Whether the folder has been synced since the file was created, so that the file survives a power cut. */
  folderSynced: boolean;
}

export const LOG_START: LogPosition = { segment: 0, record: 0 };

/** How many of a block's records lie before `position`. */
function recordsBefore({ segment, first, count }: BlockEntry, position: LogPosition): number {
  if (segment !== position.segment) return segment < position.segment ? count : 0;
  return Math.min(Math.max(position.record - first, 0), count);
}

/** A receiver node's write-ahead log. The driver, which is its only writer, keeps this index of its blocks. */
export class ReceiverLog {
  /** The size of the blocks that are not yet acknowledged. */
  bytes = 0;
  private readonly folder: string;
  private readonly segmentBytes: number;
  private readonly segments: number[];
  private blocks: BlockEntry[];
  private nextSegment: number;
  private active: ActiveSegment | undefined;

  constructor(folder: string, from: LogPosition, warn: (text: Localizable) => void, segmentBytes = SEGMENT_BYTES) {
    this.folder = folder;
    this.segmentBytes = segmentBytes;
    this.segments = segmentsIn(folder);
    this.nextSegment = Math.max(from.segment, this.segments.at(-1) ?? 0) + 1;
    this.blocks = this.segments.flatMap((each) => (each < from.segment ? [] : recoverSegment(folder, each, warn)));
    if (this.blocks.length > 0) syncFolderAndParents(folder);
    this.dropAcknowledgedBlocks(from);
  }

  get blockCount(): number {
    return this.blocks.length;
  }

  /**
   * Returns the number of records added. Calls must not overlap. A call that failed added nothing, and may be repeated.
   */
  async append(blocks: Block[], sync: boolean): Promise<number> {
    const full = !this.active || this.active.size >= this.segmentBytes || this.active.writes >= SEGMENT_WRITES;
    if (blocks.length > 0 && full) await this.roll();
    const { active } = this;
    if (!active) return 0;
    const before = active.records;
    active.writes++;
    const bytes = blocks.length === 1 ? blocks[0]! : Buffer.concat(blocks);
    for (let at = 0; at < bytes.length; ) {
      at += (await active.file.write(bytes, at, bytes.length - at, active.size + at)).bytesWritten;
    }
    if (sync) await this.sync();
    for (const block of blocks) {
      const { size, count } = readHeader(block)!;
      this.blocks.push({ segment: active.segment, offset: active.size, size, first: active.records, count });
      active.size += size;
      active.records += count;
      this.bytes += size;
    }
    return active.records - before;
  }

  recordsAfter(position: LogPosition): number {
    return this.blocks.reduce((total, block) => total + block.count - recordsBefore(block, position), 0);
  }

  /** Divides the next `count` records after `from`, which must exist, into at most `parts` even splits. */
  take(from: LogPosition, count: number, parts: number): { splits: LogRange[][]; position: LogPosition } {
    let position = from;
    let index = 0;
    const splits = evenSlices(count, Math.min(parts, Math.ceil(count / MIN_SPLIT_RECORDS))).map((slice) => {
      const ranges: LogRange[] = [];
      for (let left = slice.until - slice.from; left > 0; ) {
        while (recordsBefore(this.blocks[index]!, position) === this.blocks[index]!.count) index++;
        const block = this.blocks[index]!;
        const { segment, offset, size } = block;
        const skip = recordsBefore(block, position);
        const take = Math.min(left, block.count - skip);
        const last = ranges.at(-1);
        if (last?.segment === segment && last.size + size <= RANGE_BYTES) {
          last.size += size;
          last.take += take;
        } else ranges.push({ segment, offset, size, skip, take });
        position = { segment, record: block.first + skip + take };
        left -= take;
      }
      return ranges;
    });
    return { splits, position };
  }

  /** Deletes the segments that hold nothing after `position`, except the one being written. */
  async acknowledge(position: LogPosition): Promise<void> {
    this.dropAcknowledgedBlocks(position);
    await this.deleteAcknowledgedSegments();
  }

  async close(): Promise<void> {
    await this.active?.file.close();
    this.active = undefined;
    await this.deleteAcknowledgedSegments();
  }

  private dropAcknowledgedBlocks(position: LogPosition): void {
    this.blocks = this.blocks.filter((block) => recordsBefore(block, position) < block.count);
    this.bytes = this.blocks.reduce((total, { size }) => total + size, 0);
  }

  private async deleteAcknowledgedSegments(): Promise<void> {
    const needed = this.blocks[0]?.segment ?? this.active?.segment ?? this.nextSegment;
    while (this.segments.length > 0 && this.segments[0]! < needed) {
      await rm(segmentPath(this.folder, this.segments[0]!), { force: true });
      this.segments.shift();
    }
  }

  private async sync(): Promise<void> {
    const active = this.active!;
    await active.file.datasync();
    if (!active.folderSynced) syncFolderAndParents(this.folder);
    active.folderSynced = true;
  }

  /**
   * Starts a new segment. The old one is synced first, so that syncing the active segment makes the whole log durable.
   */
  private async roll(): Promise<void> {
    const old = this.active;
    if (old) await this.sync();
    await mkdir(this.folder, { recursive: true });
    const segment = this.nextSegment;
    const file = await open(segmentPath(this.folder, segment), 'w');
    this.nextSegment++;
    this.segments.push(segment);
    this.active = { file, segment, size: 0, records: 0, writes: 0, folderSynced: false };
    await old?.file.close();
  }
}
