import { type FileHandle, mkdir, open, rm } from 'node:fs/promises';
import { evenSlices } from '../../base/slices.ts';
import { syncFolderAndParents } from '../../base/sync-folder.ts';
import { type Block, readHeader } from './blocks.ts';
import { type BlockEntry, recoverSegment, segmentPath, segmentsIn } from './segments.ts';

const SEGMENT_BYTES = 16 * 1024 * 1024;
/** Only a finished segment is deleted, and a trickle of records would take days to fill one. */
export const SEGMENT_WRITES = 4096;
/** Fewer records than this are not worth a task of their own. */
const LEAST_SPLIT = 64;
/** A core reads at most this much at a time, unless one block is larger. */
const RANGE_BYTES = 4 * 1024 * 1024;

/** The next record to read. Each run writes new segments, so a place never comes to mean other records. */
export interface LogPosition {
  segment: number;
  record: number;
}

/** Adjacent blocks of one segment, of whose records the first `skip` are passed over and the next `take` are read. */
export interface LogRange {
  segment: number;
  offset: number;
  size: number;
  skip: number;
  take: number;
}

/** The segment that is being written. */
interface Tail {
  file: FileHandle;
  segment: number;
  size: number;
  records: number;
  writes: number;
  /** Whether its name is safe from a power cut. */
  named: boolean;
}

export const LOG_START: LogPosition = { segment: 0, record: 0 };

/** How many of a block's records lie before `position`. */
function recordsBefore({ segment, first, count }: BlockEntry, position: LogPosition): number {
  if (segment !== position.segment) return segment < position.segment ? count : 0;
  return Math.min(Math.max(position.record - first, 0), count);
}

/** A receiver node's write-ahead log, as its one writer sees it. */
export class ReceiverLog {
  /** The size of the blocks that are not yet acknowledged. */
  bytes = 0;
  private readonly folder: string;
  private readonly segmentBytes: number;
  private readonly segments: number[];
  private blocks: BlockEntry[];
  private nextSegment: number;
  private tail: Tail | undefined;

  constructor(folder: string, from: LogPosition, warn: (text: string) => void, segmentBytes = SEGMENT_BYTES) {
    this.folder = folder;
    this.segmentBytes = segmentBytes;
    this.segments = segmentsIn(folder);
    this.nextSegment = Math.max(from.segment, this.segments.at(-1) ?? 0) + 1;
    this.blocks = this.segments.flatMap((each) => (each < from.segment ? [] : recoverSegment(folder, each, warn)));
    if (this.blocks.length > 0) syncFolderAndParents(folder);
    this.forget(from);
  }

  get blockCount(): number {
    return this.blocks.length;
  }

  /** Gives the number of records added. One call at a time; one that failed added nothing, and may be repeated. */
  async append(blocks: Block[], sync: boolean): Promise<number> {
    const full = !this.tail || this.tail.size >= this.segmentBytes || this.tail.writes >= SEGMENT_WRITES;
    if (blocks.length > 0 && full) await this.roll();
    const { tail } = this;
    if (!tail) return 0;
    const before = tail.records;
    tail.writes++;
    const bytes = blocks.length === 1 ? blocks[0]! : Buffer.concat(blocks);
    for (let at = 0; at < bytes.length; ) {
      at += (await tail.file.write(bytes, at, bytes.length - at, tail.size + at)).bytesWritten;
    }
    if (sync) await this.sync();
    for (const block of blocks) {
      const { size, count } = readHeader(block)!;
      this.blocks.push({ segment: tail.segment, offset: tail.size, size, first: tail.records, count });
      tail.size += size;
      tail.records += count;
      this.bytes += size;
    }
    return tail.records - before;
  }

  recordsAfter(position: LogPosition): number {
    return this.blocks.reduce((total, block) => total + block.count - recordsBefore(block, position), 0);
  }

  /** The next `count` records after `from`, which must be there, in at most `parts` even splits. */
  take(from: LogPosition, count: number, parts: number): { splits: LogRange[][]; position: LogPosition } {
    let position = from;
    let index = 0;
    const splits = evenSlices(count, Math.min(parts, Math.ceil(count / LEAST_SPLIT))).map((slice) => {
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

  /** Deletes the segments that hold nothing after `position`, but for the one being written. */
  async acknowledge(position: LogPosition): Promise<void> {
    this.forget(position);
    await this.deleteSpent();
  }

  async close(): Promise<void> {
    await this.tail?.file.close();
    this.tail = undefined;
    await this.deleteSpent();
  }

  private forget(position: LogPosition): void {
    this.blocks = this.blocks.filter((block) => recordsBefore(block, position) < block.count);
    this.bytes = this.blocks.reduce((total, { size }) => total + size, 0);
  }

  private async deleteSpent(): Promise<void> {
    const needed = this.blocks[0]?.segment ?? this.tail?.segment ?? this.nextSegment;
    while (this.segments.length > 0 && this.segments[0]! < needed) {
      await rm(segmentPath(this.folder, this.segments[0]!), { force: true });
      this.segments.shift();
    }
  }

  private async sync(): Promise<void> {
    const tail = this.tail!;
    await tail.file.datasync();
    if (!tail.named) syncFolderAndParents(this.folder);
    tail.named = true;
  }

  /** A finished segment is synced, so that a later sync vouches for all that came before it. */
  private async roll(): Promise<void> {
    const old = this.tail;
    if (old) await this.sync();
    await mkdir(this.folder, { recursive: true });
    const segment = this.nextSegment;
    const file = await open(segmentPath(this.folder, segment), 'w');
    this.nextSegment++;
    this.segments.push(segment);
    this.tail = { file, segment, size: 0, records: 0, writes: 0, named: false };
    await old?.file.close();
  }
}
