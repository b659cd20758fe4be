import { messages } from '../../../shared/messages/catalogs/kafka.ts';
import type { Localizable } from '../../../shared/messages/message.ts';
import type { KafkaClient } from '../client/client.ts';
import { fetchBatches } from '../client/fetch.ts';
import { partitionName, type TopicPartition } from '../client/partitions.ts';

/** `from` is the first offset, and `until` is the one after the last. */
export interface OffsetRange extends TopicPartition {
  from: number;
  until: number;
  /** Present in the history, where it holds the schemas that the range was read with. */
  kept?: [string, unknown][];
}

export function describeRange(range: OffsetRange): Localizable {
  return messages.offsetRange({ partition: partitionName(range), first: range.from, last: range.until - 1 });
}

/**
 * Divides `limit` evenly among partitions that each want a number of records. What one does not need goes to the
 * others. The remainder goes to different partitions as `rotation` grows, so that none starves under a small limit.
 */
export function shareFairly(wanted: readonly number[], limit: number, rotation: number): number[] {
  const shares = [...wanted];
  const order = wanted.map((_, index) => index).sort((a, b) => wanted[a]! - wanted[b]!);
  let left = limit;
  let satisfied = 0;
  for (; satisfied < order.length && wanted[order[satisfied]!]! * (order.length - satisfied) <= left; satisfied++) {
    left -= wanted[order[satisfied]!]!;
  }
  const rest = order.slice(satisfied).sort((a, b) => a - b);
  rest.forEach((index, rank) => {
    shares[index] = Math.floor(left / rest.length) + ((rank + rotation) % rest.length < left % rest.length ? 1 : 0);
  });
  return shares;
}

/**
 * Where `range` must end to hold at most `count` records, going by its batches' headers. In a compacted topic a few
 * records can span billions of offsets, and a cap counted in offsets would give empty batches for hours.
 */
export async function endAfterRecords(client: KafkaClient, range: OffsetRange, count: number): Promise<number> {
  const { topic, partition, from, until } = range;
  let left = count;
  for (let offset = from; offset < until; ) {
    const [fetched] = await fetchBatches(client, [{ topic, partition, offset }]);
    if (fetched!.next === offset) return Math.min(until, offset + left);
    for (const batch of fetched!.batches) {
      const first = Math.max(offset, batch.baseOffset);
      const most = Math.min(batch.count, batch.lastOffset + 1 - first);
      if (most > left) return Math.min(until, first + left);
      left -= most;
    }
    offset = fetched!.next;
  }
  return until;
}
