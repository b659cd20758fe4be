import { closeSync, openSync } from 'node:fs';
import type { BlockDecoder } from '../../contracts/receiver-spec.ts';
import type { SplitOutput, SplitReader } from '../../contracts/source.ts';
import { ValueReader } from '../../formats/values/reader.ts';
import { codeOf, WeirError } from '../../shared/errors.ts';
import { BlockKind, HEADER_SIZE, isIntact, readHeader } from './blocks.ts';
import type { LogRange } from './receiver-log.ts';
import { readAt, segmentPath } from './segments.ts';

function readRange(path: string, { offset, size }: LogRange): Buffer {
  try {
    const file = openSync(path, 'r');
    try {
      return readAt(file, offset, size);
    } finally {
      closeSync(file);
    }
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return Buffer.alloc(0);
    throw error;
  }
}

/** Passes on only the records from `skip` on, and `take` of them. */
function slice(output: SplitOutput, skip: number, take: number): SplitOutput {
  let index = 0;
  const wanted = (): boolean => index++ >= skip && index <= skip + take;
  return {
    emit: (record) => void (wanted() && output.emit(record)),
    reject: (record, error) => void (wanted() && output.reject(record, error)),
  };
}

function readBody(kind: number, body: Buffer, output: SplitOutput, decode: BlockDecoder | undefined): void {
  if (kind === BlockKind.Encoded) {
    const start = 2 + body.readUInt16LE(0);
    decode!(body.subarray(start), body.toString('utf8', 2, start), output);
    return;
  }
  for (const values = new ValueReader(body); !values.done; ) {
    if (kind === BlockKind.Values) output.emit(values.value());
    else output.reject(values.value(), new WeirError(String(values.value())));
  }
}

/** A core's half of a receiver node. A block that is damaged or gone is one rejected record. */
export function logReader(folder: string, decode: BlockDecoder | undefined): SplitReader<LogRange[]> {
  return {
    read(ranges, output) {
      for (const range of ranges) {
        const path = segmentPath(folder, range.segment);
        const bytes = readRange(path, range);
        let { skip, take: left } = range;
        for (let at = 0; left > 0; skip = 0) {
          const { size = 0, kind = 0, count = skip + left } = readHeader(bytes.subarray(at)) ?? {};
          const block = bytes.subarray(at, at + size);
          const take = Math.min(left, count - skip);
          if (isIntact(block)) {
            readBody(kind, block.subarray(HEADER_SIZE), take < count ? slice(output, skip, take) : output, decode);
          } else {
            const message = `its write-ahead log is damaged, and ${take} of its records cannot be read. With "onError": "skip" the node goes on without them.`;
            output.reject(`${path}, byte ${range.offset + at}`, new WeirError(message));
          }
          at += size;
          left -= take;
        }
      }
    },
  };
}
