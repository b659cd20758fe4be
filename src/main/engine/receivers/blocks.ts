import { crc32c } from '../../formats/kafka-records/crc32c.ts';

// A block, in memory and in the log, is a header of five little-endian 32-bit fields and then its body:
// the checksum of the other four fields, the whole size, the kind, the number of records, the body's checksum.

export const HEADER_SIZE = 20;

export const BlockKind = {
  /** One value for each record. */
  Values: 1,
  /** Two values for each record: the record, and why it was rejected. */
  Rejected: 2,
  /** The length of a format's name in two bytes, the name, and then the bytes for the node type's decoder. */
  Encoded: 3,
} as const;

export type Block = Uint8Array<ArrayBuffer>;

export interface BlockHeader {
  size: number;
  kind: number;
  count: number;
}

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** The block owns its buffer, so that it can be moved to another thread. */
export function sealBlock(kind: number, count: number, parts: Uint8Array[]): Block {
  const block = new Uint8Array(parts.reduce((size, part) => size + part.length, HEADER_SIZE));
  let at = HEADER_SIZE;
  for (const part of parts) {
    block.set(part, at);
    at += part.length;
  }
  const view = viewOf(block);
  view.setUint32(4, block.length, true);
  view.setUint32(8, kind, true);
  view.setUint32(12, count, true);
  view.setUint32(16, crc32c(block, HEADER_SIZE), true);
  view.setUint32(0, crc32c(block, 4, HEADER_SIZE), true);
  return block;
}

/** Returns undefined unless `bytes` begins with a header whose checksum is right. */
export function readHeader(bytes: Uint8Array): BlockHeader | undefined {
  const view = viewOf(bytes);
  if (bytes.length < HEADER_SIZE || view.getUint32(0, true) !== crc32c(bytes, 4, HEADER_SIZE)) return undefined;
  return { size: view.getUint32(4, true), kind: view.getUint32(8, true), count: view.getUint32(12, true) };
}

/** Whether `block` is exactly one block, and both of its checksums are right. */
export function isIntact(block: Uint8Array): boolean {
  return readHeader(block)?.size === block.length && viewOf(block).getUint32(16, true) === crc32c(block, HEADER_SIZE);
}
