import { createReadStream } from 'node:fs';
import { open } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { pipeline } from 'node:stream';
import zlib from 'node:zlib';
import { decompress, XERIAL_HEADER } from '../../../formats/kafka-records/compression.ts';
import { InputError, reasonOf } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/spark-history.ts';
import { ZstdFrames } from './zstd-frames.ts';

/** Both methods throw on bytes that are damaged or cut off, after emitting everything before them. */
interface Decoder {
  push(chunk: Buffer): void | Promise<void>;
  end(): void | Promise<void>;
}

type Emit = (bytes: Uint8Array) => void;

const CHUNK_BYTES = 256 * 1024;
/** lz4-java's largest block. Spark's are 32 KiB unless it is told otherwise. */
const LARGEST_BLOCK = 32 * 1024 * 1024;
const LZ4_MAGIC = 'LZ4Block';
const LZ4_STORED = 0x10;
const SNAPPY_MAGIC = XERIAL_HEADER.toString('latin1', 0, 8);
const GZIP_MAGIC = '\x1f\x8b';

/** For a stream of blocks, each of which states its size in its first `headBytes`. */
function blocks(headBytes: number, sizeOf: (head: Buffer) => number, take: (block: Buffer) => void): Decoder {
  let buffered: Buffer = Buffer.alloc(0);
  return {
    push(chunk) {
      buffered = Buffer.concat([buffered, chunk]);
      while (buffered.length >= headBytes) {
        const size = sizeOf(buffered);
        // Not a message: `unpack` catches it, and reports a damaged file.
        if (size > LARGEST_BLOCK) throw new Error('a block is too large');
        if (buffered.length < size) return;
        take(buffered.subarray(0, size));
        buffered = buffered.subarray(size);
      }
    },
    end() {
      // Not a message: `unpack` catches it, and reports a damaged file.
      if (buffered.length > 0) throw new Error('the last block is cut off');
    },
  };
}

/** lz4-java's own stream, not LZ4's frame: a mark, a method, the packed and unpacked sizes and a checksum. */
function lz4(emit: Emit): Decoder {
  const { uncompressSync }: typeof import('lz4-napi') = createRequire(import.meta.url)('lz4-napi');
  return blocks(
    21,
    (head) => 21 + head.readUInt32LE(9),
    (block) => {
      const valid = block.toString('latin1', 0, 8) === LZ4_MAGIC && block.readUInt32LE(13) <= LARGEST_BLOCK;
      // Not a message: `unpack` catches it, and reports a damaged file.
      if (!valid) throw new Error('not a block of lz4');
      const packed = block.subarray(21);
      emit(
        (block[8]! & 0xf0) === LZ4_STORED ? packed : uncompressSync(Buffer.concat([block.subarray(13, 17), packed])),
      );
    },
  );
}

function snappy(emit: Emit): Decoder {
  const isHeader = (head: Buffer): boolean => head.readUInt32BE(0) === XERIAL_HEADER.readUInt32BE(0);
  return blocks(
    4,
    (head) => (isHeader(head) ? XERIAL_HEADER.length : 4 + head.readUInt32BE(0)),
    (block) => isHeader(block) || emit(decompress('snappy', block.subarray(4), LARGEST_BLOCK)),
  );
}

function zstd(path: string, emit: Emit): Decoder {
  if ('createZstdDecompress' in zlib) return new ZstdFrames(emit);
  throw new InputError(messages.zstdUnavailable({ path, version: process.version }));
}

function decoderFor(path: string, head: string, emit: Emit): Decoder {
  if (head.startsWith('\x28\xb5\x2f\xfd')) return zstd(path, emit);
  if (head === LZ4_MAGIC) return lz4(emit);
  if (head === SNAPPY_MAGIC) return snappy(emit);
  if (head.startsWith('PK\x03\x04')) {
    throw new InputError(messages.zipArchive({ path }));
  }
  if (head.startsWith('ZV\x00') || head.startsWith('ZV\x01')) {
    throw new InputError(messages.lzfUnsupported({ path }));
  }
  return { push: emit, end() {} };
}

async function headOf(path: string): Promise<string> {
  try {
    const file = await open(path);
    const { buffer, bytesRead } = await file.read(Buffer.alloc(8), 0, 8, 0).finally(() => file.close());
    return buffer.toString('latin1', 0, bytesRead);
  } catch (error) {
    throw new InputError(messages.unreadable({ path, reason: reasonOf(error) }));
  }
}

/**
 * Decompresses a file chunk by chunk, detecting its codec from its first bytes. `read` is told how many more bytes of
 * the file have been read. Resolves to false if the file is cut off or damaged. It ends early if `signal` aborts.
 */
export async function unpack(
  path: string,
  emit: Emit,
  read: (bytes: number) => void,
  signal: AbortSignal,
): Promise<boolean> {
  const head = await headOf(path);
  // An error from `emit` passes through the decoder, and must not be taken for damage to the file.
  let emitting = false;
  const decoder = decoderFor(path, head, (bytes) => {
    emitting = true;
    emit(bytes);
    emitting = false;
  });
  const file = createReadStream(path, { highWaterMark: CHUNK_BYTES });
  let reported = 0;
  try {
    for await (const chunk of head.startsWith(GZIP_MAGIC) ? pipeline(file, zlib.createGunzip(), () => {}) : file) {
      if (signal.aborted) return true;
      await decoder.push(chunk);
      read(file.bytesRead - reported);
      reported = file.bytesRead;
    }
    await decoder.end();
    return true;
  } catch (error) {
    if (emitting) throw error;
    return false;
  }
}
