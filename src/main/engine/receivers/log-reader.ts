import { closeSync, openSync } from 'node:fs';
import type { BlockDecoder } from '../../contracts/receiver-spec.ts';
import type { SplitOutput, SplitReader } from '../../contracts/source.ts';
import { ValueReader } from '../../formats/values/reader.ts';
import { codeOf, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/receivers.ts';
import { isCatalogMessage, type Localizable } from '../../shared/messages/message.ts';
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

/** Drops the first `skip` records, and passes on only the next `take`. */
function slice(output: SplitOutput, skip: number, take: number): SplitOutput {
  let index = 0;
  const wanted = (): boolean => index++ >= skip && index <= skip + take;
  return {
    emit: (record) => void (wanted() && output.emit(record)),
    reject: (record, error) => void (wanted() && output.reject(record, error)),
  };
}

/** A rejection's reason is stored as a message or as a plain string. */
function storedReason(value: unknown): Localizable {
  return isCatalogMessage(value) ? value : String(value);
}

async function readBody(
  kind: number,
  body: Buffer,
  output: SplitOutput,
  decode: BlockDecoder | undefined,
): Promise<void> {
  if (kind === BlockKind.Encoded) {
    const start = 2 + body.readUInt16LE(0);
    await decode!(body.subarray(start), body.toString('utf8', 2, start), output);
    return;
  }
  for (const values = new ValueReader(body); !values.done; ) {
    if (kind === BlockKind.Values) output.emit(values.value());
    else output.reject(values.value(), new WeirError(storedReason(values.value())));
  }
}

/** Reads a receiver node's log on a core. A block that is damaged or missing becomes one rejected record. */
export function logReader(folder: string, decode: BlockDecoder | undefined): SplitReader<LogRange[]> {
  return {
    async read(ranges, output) {
      for (const range of ranges) {
        const path = segmentPath(folder, range.segment);
        const bytes = readRange(path, range);
        let { skip, take: left } = range;
        for (let at = 0; left > 0; skip = 0) {
          const { size = 0, kind = 0, count = skip + left } = readHeader(bytes.subarray(at)) ?? {};
          const block = bytes.subarray(at, at + size);
          const take = Math.min(left, count - skip);
          if (isIntact(block)) {
            await readBody(
              kind,
              block.subarray(HEADER_SIZE),
              take < count ? slice(output, skip, take) : output,
              decode,
            );
          } else {
            // Not a message: it stands in for the record.
            const place = `${path}, byte ${range.offset + at}`;
            output.reject(place, new WeirError(messages.logBlockDamaged({ count: take })));
          }
          at += size;
          left -= take;
        }
      }
    },
  };
}
