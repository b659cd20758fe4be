import type { FormatContext } from '../../../contracts/format.ts';
import type { BlockDecoder } from '../../../contracts/receiver-spec.ts';
import { batchesIn } from '../../../formats/kafka-records/batch.ts';
import { RecordCursor } from '../../../formats/kafka-records/record-cursor.ts';
import { copyOriginal } from '../../../formats/values/originals.ts';
import type { Fetched } from '../client/fetch.ts';
import { type Formats, RecordDecoder } from '../source/records.ts';

/**
 * Makes a block for the receiver's log from a fetch. The record batches are stored unchanged, and the block's format
 * name holds the topic, partition and offset.
 */
export function toBlock({ topic, partition, offset, batches }: Fetched): {
  bytes: Buffer;
  count: number;
  format: string;
} {
  let count = 0;
  for (const batch of batches) {
    if (batch.baseOffset >= offset) count += batch.count;
    else for (const cursor = new RecordCursor(batch); cursor.next(); ) if (cursor.offset >= offset) count++;
  }
  return { bytes: Buffer.concat(batches.map(({ bytes }) => bytes)), count, format: `${topic} ${partition} ${offset}` };
}

export function pairDecoder(formats: Formats, context: FormatContext): BlockDecoder {
  const decoder = new RecordDecoder(formats, context);
  return (bytes, format, output) => {
    const [topic, partition, offset] = format.split(' ');
    const batches = [...batchesIn(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length))];
    return decoder.emitFetched(
      { topic: topic!, partition: Number(partition), offset: Number(offset), batches },
      Number.POSITIVE_INFINITY,
      {
        emit: (record) => output.emit(copyOriginal(record, [record.key, record.value])),
        reject: ({ key, value }, error) => output.reject([key, value], error),
      },
    );
  };
}
