import { decodeValue } from '../../../formats/values/reader.ts';
import { ValueWriter } from '../../../formats/values/writer.ts';
import { WeirError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/archive.ts';

// A frame is one value, behind its length in four bytes.

/** SQLite holds no larger value, so no history needs a larger frame. */
const LARGEST_FRAME = 2 ** 30;

export function frameOf(value: unknown): Uint8Array {
  const writer = new ValueWriter();
  writer.section(() => writer.value(value));
  return writer.finish();
}

export async function* valuesIn(chunks: AsyncIterable<Buffer>): AsyncGenerator<unknown> {
  let held: Buffer[] = [];
  let size = 0;
  let wanted = 4;
  for await (const chunk of chunks) {
    held.push(chunk);
    size += chunk.length;
    while (size >= wanted) {
      const bytes = held.length === 1 ? held[0]! : Buffer.concat(held);
      const end = 4 + bytes.readUInt32LE(0);
      if (end > LARGEST_FRAME) throw new WeirError(messages.entryTooLarge);
      const whole = size >= end;
      if (whole) yield decoded(bytes.subarray(4, end));
      held = [whole ? bytes.subarray(end) : bytes];
      size = held[0]!.length;
      wanted = whole ? 4 : end;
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
