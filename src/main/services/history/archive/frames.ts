import { decodeValue } from '../../../formats/values/reader.ts';
import { ValueWriter } from '../../../formats/values/writer.ts';
import { WeirError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/archive.ts';

// A frame is a length in four bytes, followed by one encoded value.

/** SQLite holds no larger value, so no history needs a larger frame. */
const LARGEST_FRAME = 2 ** 30;

export function frameOf(value: unknown): Uint8Array {
  const writer = new ValueWriter();
  writer.section(() => writer.value(value));
  return writer.finish();
}

export async function* valuesIn(chunks: AsyncIterable<Buffer>): AsyncGenerator<unknown> {
  let buffered: Buffer[] = [];
  let size = 0;
  let wanted = 4;
  for await (const chunk of chunks) {
    buffered.push(chunk);
    size += chunk.length;
    while (size >= wanted) {
      const bytes = buffered.length === 1 ? buffered[0]! : Buffer.concat(buffered);
      const end = 4 + bytes.readUInt32LE(0);
      if (end > LARGEST_FRAME) throw new WeirError(messages.entryTooLarge);
      const complete = size >= end;
      if (complete) yield decoded(bytes.subarray(4, end));
      buffered = [complete ? bytes.subarray(end) : bytes];
      size = buffered[0]!.length;
      wanted = complete ? 4 : end;
    }
  }
  if (size > 0) throw new WeirError(messages.entryCutOff);
}

function decoded(bytes: Uint8Array): unknown {
  try {
    return decodeValue(bytes);
  } catch {
    throw new WeirError(messages.entryUnreadable);
  }
}
