import { createRequire } from 'node:module';
import zlib from 'node:zlib';
import { codeOf, reasonOf, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/kafka-records.ts';
import { CorruptBatchError, OversizedBatchError } from './errors.ts';

/** In the order of their numbers in a batch's attributes. */
export const COMPRESSIONS = ['none', 'gzip', 'snappy', 'lz4', 'zstd'] as const;
export type Compression = (typeof COMPRESSIONS)[number];

export const MAX_UNPACKED_BYTES = 256 * 1024 * 1024;

interface Codec {
  pack(bytes: Buffer): Buffer;
  /** Returns undefined, before taking the memory, when the result would pass `limit`. */
  unpack(bytes: Buffer, limit: number): Buffer | undefined;
}

const require = createRequire(import.meta.url);

function throughZlib(
  pack: (bytes: Buffer) => Buffer,
  unpack: (bytes: Buffer, options: { maxOutputLength: number; chunkSize: number }) => Buffer,
): Codec {
  return {
    pack,
    unpack(bytes, limit) {
      try {
        return unpack(bytes, { maxOutputLength: limit, chunkSize: 64 * 1024 });
      } catch (error) {
        if (codeOf(error) === 'ERR_BUFFER_TOO_LARGE') return undefined;
        throw error;
      }
    },
  };
}

function zstd(): Codec {
  if (!zlib.zstdCompressSync) {
    throw new WeirError(messages.zstdUnavailable({ version: process.version }));
  }
  return throughZlib(zlib.zstdCompressSync, zlib.zstdDecompressSync);
}

/** Java's clients frame snappy blocks as the xerial library does: magic bytes, two versions, then sized blocks. */
export const XERIAL_HEADER = Buffer.from('82534e41505059000000000100000001', 'hex');

function snappyBlocks(bytes: Buffer): Buffer[] {
  if (!bytes.subarray(0, 8).equals(XERIAL_HEADER.subarray(0, 8))) return [bytes];
  const blocks: Buffer[] = [];
  for (let at = XERIAL_HEADER.length; at < bytes.length; ) {
    const end = at + 4 + bytes.readUInt32BE(at);
    blocks.push(bytes.subarray(at + 4, end));
    at = end;
  }
  return blocks;
}

function snappyLength(block: Buffer): number {
  let length = 0;
  for (let at = 0; at < 5; at++) {
    const byte = block.readUInt8(at);
    length += (byte & 0x7f) * 128 ** at;
    if (byte < 0x80) break;
  }
  return length;
}

function snappy(): Codec {
  const { compressSync, uncompressSync }: typeof import('snappy') = require('snappy');
  // Electron allows no buffer whose memory lies outside V8's own.
  const options = { copyOutputData: true };
  return {
    pack(bytes) {
      const block = compressSync(bytes, options);
      const size = Buffer.allocUnsafe(4);
      size.writeUInt32BE(block.length);
      return Buffer.concat([XERIAL_HEADER, size, block]);
    },
    unpack(bytes, limit) {
      const blocks = snappyBlocks(bytes);
      if (blocks.reduce((total, block) => total + snappyLength(block), 0) > limit) return undefined;
      const parts = blocks.map((block) => uncompressSync(block, options) as Buffer);
      return parts.length === 1 ? parts[0] : Buffer.concat(parts);
    },
  };
}

const LZ4_MAGIC = 0x184d2204;
const LZ4_MAX_RATIO = 255;

/** A frame's length, and the most that its blocks before the last can hold. A frame need not state its content's size. */
function measureLz4Frame(bytes: Buffer): { length: number; leadingContent: number } {
  if (bytes.readUInt32LE(0) !== LZ4_MAGIC) throw new WeirError(messages.notLz4Frame);
  const flags = bytes.readUInt8(4);
  const maxBlock = 4 ** (4 + ((bytes.readUInt8(5) >> 4) & 7));
  let at = 7 + (flags & 0x08 ? 8 : 0) + (flags & 0x01 ? 4 : 0);
  let leadingContent = 0;
  let lastBlock = 0;
  for (let word = bytes.readUInt32LE(at); word !== 0; word = bytes.readUInt32LE(at)) {
    const size = word & 0x7fffffff;
    const stored = size !== word;
    leadingContent += lastBlock;
    lastBlock = stored ? size : Math.min(maxBlock, size * LZ4_MAX_RATIO);
    at += 4 + size + (flags & 0x10 ? 4 : 0);
  }
  return { length: at + 4 + (flags & 0x04 ? 4 : 0), leadingContent };
}

function lz4(): Codec {
  const { compressFrameSync, decompressFrameSync }: typeof import('lz4-napi') = require('lz4-napi');
  return {
    pack: (bytes) => compressFrameSync(bytes),
    unpack(bytes, limit) {
      const { length, leadingContent } = measureLz4Frame(bytes);
      if (leadingContent > limit) return undefined;
      const content = decompressFrameSync(bytes.subarray(0, length));
      return content.length > limit ? undefined : content;
    },
  };
}

const LOADERS: Record<Compression, () => Codec> = {
  none: () => ({ pack: (bytes) => bytes, unpack: (bytes) => bytes }),
  gzip: () => throughZlib(zlib.gzipSync, zlib.gunzipSync),
  snappy,
  lz4,
  zstd,
};
const loaded: Partial<Record<Compression, Codec>> = {};

function codecFor(compression: Compression): Codec {
  loaded[compression] ??= LOADERS[compression]();
  return loaded[compression];
}

export function compress(compression: Compression, bytes: Buffer): Buffer {
  return codecFor(compression).pack(bytes);
}

export function decompress(compression: Compression, bytes: Buffer, limit = MAX_UNPACKED_BYTES): Buffer {
  const codec = codecFor(compression);
  let content: Buffer | undefined;
  try {
    content = codec.unpack(bytes, limit);
  } catch (error) {
    throw new CorruptBatchError(messages.badCompressedData({ compression, reason: reasonOf(error) }));
  }
  if (content) return content;
  throw new OversizedBatchError(messages.unpacksTooLarge({ compression, limit }));
}
