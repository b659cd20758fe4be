import { slicesOf } from '../base/slices.ts';
import type { QueueAnswer, QueueRequest } from '../connectors/script/script-queue.ts';
import { quoteRecord } from '../formats/values/display.ts';
import { encodeValue } from '../formats/values/writer.ts';
import { RDD } from '../rdd/rdd.ts';
import { WeirError } from '../shared/errors.ts';

export type QueueItem<T> = RDD<T> | readonly T[];

/** The script's side of `queueStream`: it takes items off the front of the script's own array. */
export function liveQueue<T>(
  queue: QueueItem<T>[],
  { oneAtATime, fallback, cores }: { oneAtATime: boolean; fallback: QueueItem<T> | undefined; cores: number },
): (request: QueueRequest) => QueueAnswer | undefined {
  let last: { from: number; answer: QueueAnswer } | undefined;
  /** How many more items a graceful stop waits for. */
  let allowance = Number.POSITIVE_INFINITY;

  function partitionsOf(item: QueueItem<T>): T[][] {
    if (item instanceof RDD) return item.glom().collect();
    if (Array.isArray(item)) return slicesOf(item, cores);
    throw new WeirError(
      `each item of the queue must be an RDD or an array of records, and one is ${quoteRecord(item)}.`,
    );
  }

  return (request) => {
    if ('drain' in request) {
      allowance = queue.length;
      return undefined;
    }
    if (last?.from !== request.from) {
      const taken = queue.splice(0, Math.min(oneAtATime ? 1 : queue.length, allowance));
      allowance -= taken.length;
      const items = taken.length === 0 && fallback ? [fallback] : taken;
      const partitions = items.flatMap(partitionsOf).map(encodeValue);
      last = { from: request.from, answer: { partitions, more: Math.min(queue.length, allowance) > 0 } };
    }
    return last.answer;
  };
}
