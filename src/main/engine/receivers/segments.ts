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
import { messages } from '../../shared/messages/catalogs/receivers.ts';
import type { Localizable } from '../../shared/messages/message.ts';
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

/** The numbers of the segments in a folder, oldest first. */
export function segmentsIn(folder: string): number[] {
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => /^\d+\.wal$/.test(name)) : [];
  return names.map((name) => Number.parseInt(name, 10)).sort((a, b) => a - b);
}

/** Returns fewer than `size` bytes only if the file ends first. */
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
 * Lists a segment's blocks, and truncates the file after the last complete one. A write that a crash interrupted is
 * dropped silently, since it was never reported as stored. Damaged bytes are first copied to another file, which `warn`
 * names.
 */
export function recoverSegment(folder: string, segment: number, warn: (text: Localizable) => void): BlockEntry[] {
  const path = segmentPath(folder, segment);
  const file = openSync(path, 'r+');
  try {
    const { size: length } = fstatSync(file);
    const blocks: BlockEntry[] = [];
    let [offset, first, damaged] = [0, 0, false];
    while (offset + HEADER_SIZE <= length) {
      const header = readHeader(readAt(file, offset, HEADER_SIZE));
      if (header && offset + header.size > length) break;
      // The cores check each body when they read it. Only the last block can be half written, so only it is checked
      // here.
      damaged = !header || (offset + header.size === length && !isIntact(readAt(file, offset, header.size)));
      if (!header || damaged) break;
      blocks.push({ segment, offset, size: header.size, first, count: header.count });
      offset += header.size;
      first += header.count;
    }
    if (damaged) {
      const copy = `${path}.${offset}.damaged`;
      writeFileSync(copy, readAt(file, offset, length - offset));
      warn(messages.logTailDamaged({ bytes: length - offset, path: copy }));
    }
    if (offset < length) ftruncateSync(file, offset);
    // The run that wrote the segment may have been killed before it synced the file.
    fdatasyncSync(file);
    return blocks;
  } finally {
    closeSync(file);
  }
}
