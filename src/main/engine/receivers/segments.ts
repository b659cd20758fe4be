import {
  closeSync,
  existsSync,
  fdatasyncSync,
  fstatSync,
  ftruncateSync,
  openSync,
  readdirSync,
  readSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { HEADER_SIZE, isIntact, readHeader } from './blocks.ts';

/** Where a block lies in the log. */
export interface BlockEntry {
  segment: number;
  offset: number;
  size: number;
  /** The number of its first record, counted from the start of its segment. */
  first: number;
  count: number;
}

export function segmentPath(folder: string, segment: number): string {
  return join(folder, `${String(segment).padStart(10, '0')}.wal`);
}

/** Oldest first. */
export function segmentsIn(folder: string): number[] {
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => /^\d+\.wal$/.test(name)) : [];
  return names.map((name) => Number.parseInt(name, 10)).sort((a, b) => a - b);
}

/** Fewer than `size` bytes only where the file ends. */
export function readAt(file: number, offset: number, size: number): Buffer {
  const bytes = Buffer.allocUnsafe(size);
  let filled = 0;
  while (filled < size) {
    const read = readSync(file, bytes, filled, size - filled, offset + filled);
    if (read === 0) break;
    filled += read;
  }
  return bytes.subarray(0, filled);
}

/**
 * Lists a segment's blocks, and cuts off what follows the last whole one. A write that a crash cut short goes in
 * silence, since nobody was told that it was stored. Anything else is first copied aside, and `warn` says where.
 */
export function recoverSegment(folder: string, segment: number, warn: (text: string) => void): BlockEntry[] {
  const path = segmentPath(folder, segment);
  const file = openSync(path, 'r+');
  try {
    const { size: length } = fstatSync(file);
    const blocks: BlockEntry[] = [];
    let [offset, first, damaged] = [0, 0, false];
    while (offset + HEADER_SIZE <= length) {
      const header = readHeader(readAt(file, offset, HEADER_SIZE));
      if (header && offset + header.size > length) break;
      // The cores check the bodies as they read them. Only the last can have been left half written.
      damaged = !header || (offset + header.size === length && !isIntact(readAt(file, offset, header.size)));
      if (!header || damaged) break;
      blocks.push({ segment, offset, size: header.size, first, count: header.count });
      offset += header.size;
      first += header.count;
    }
    if (damaged) {
      const aside = `${path}.${offset}.damaged`;
      writeFileSync(aside, readAt(file, offset, length - offset));
      warn(
        `${length - offset} bytes of its write-ahead log are damaged and cannot be read. They are kept in ${aside}.`,
      );
    }
    if (offset < length) ftruncateSync(file, offset);
    // The run that wrote it may have been killed before its sync.
    fdatasyncSync(file);
    return blocks;
  } finally {
    closeSync(file);
  }
}
