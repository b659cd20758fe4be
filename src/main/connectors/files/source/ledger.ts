import { HASH_BYTES } from '../content/fingerprint.ts';

/** Stored by index, so they may be added to but never reordered. */
const STATES = ['reading', 'done', 'preexisting', 'rotated'] as const;
const NUMBERS = ['name', 'id', 'stamp', 'size', 'print', 'offset'] as const;
const ENTRY_BYTES = NUMBERS.length * HASH_BYTES + 1;

/** Hashes of what a listing says of a file. */
export interface FileKeys {
  name: number;
  /** Identifies the file across renames. */
  id: number;
  /** Changes whenever anything about the file does. */
  stamp: number;
}

/** What is remembered of a file that was read, wholly or in part, or was there before the start. */
export interface Entry extends FileKeys {
  /** How many of the file's bytes this entry covers. When tailing, those that were read. */
  size: number;
  /** The fingerprint of those bytes. */
  print: number;
  /** Where reading goes on, in unpacked bytes. */
  offset: number;
  state: (typeof STATES)[number];
}

/** The source's position. It is saved whole with every batch, so a file takes 37 bytes whatever its name. */
export function packLedger(entries: Entry[]): Buffer {
  const bytes = Buffer.alloc(entries.length * ENTRY_BYTES);
  let at = 0;
  for (const entry of entries.sort((a, b) => a.name - b.name)) {
    for (const field of NUMBERS) at = bytes.writeUIntLE(entry[field], at, HASH_BYTES);
    bytes[at++] = STATES.indexOf(entry.state);
  }
  return bytes;
}

export function unpackLedger(position: Uint8Array): Entry[] {
  const bytes = Buffer.from(position.buffer, position.byteOffset, position.byteLength);
  return Array.from({ length: bytes.length / ENTRY_BYTES }, (_, index) => {
    const at = index * ENTRY_BYTES;
    const entry = { state: STATES[bytes[at + ENTRY_BYTES - 1]!] } as Entry;
    for (const [place, field] of NUMBERS.entries())
      entry[field] = bytes.readUIntLE(at + place * HASH_BYTES, HASH_BYTES);
    return entry;
  });
}
