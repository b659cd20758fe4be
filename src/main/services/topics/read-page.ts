import { type KafkaClient, partitionsOf } from '../../connectors/kafka/client/client.ts';
import { type FetchedRecord, fetchBatches, recordsIn } from '../../connectors/kafka/client/fetch.ts';
import { listOffsets } from '../../connectors/kafka/client/offsets.ts';
import type { PartitionOffset } from '../../connectors/kafka/client/partitions.ts';
import { describeTopic } from '../../connectors/kafka/client/topics.ts';
import type { Message, MessagePage, MessageQuery } from '../../shared/contract/topics.ts';
import { boundsOf, clamp, type PartitionBounds } from './bounds.ts';
import { messageOfRecord, recordMatcher } from './fields.ts';
import type { FramedMessages } from './framed-messages.ts';
import { PartitionScan } from './partition-scan.ts';
import { noSuchPartition } from './topic-writer.ts';

const PAGE_BUDGET = 8 * 2 ** 20;
const PREVIEW_BYTES = 1024;
const FULL_MESSAGE_BYTES = 2 ** 20;
const FOLLOW_WAIT = 1000;

async function originsOf(client: KafkaClient, all: PartitionBounds[], from: MessageQuery['from']): Promise<number[]> {
  if (typeof from === 'string') return all.map(({ start, end }) => (from === 'earliest' ? start : end));
  if ('time' in from) {
    return (await listOffsets(client, all, from.time)).map(({ offset }, at) => clamp(offset, all[at]!));
  }
  if ('offset' in from) return all.map((bounds) => clamp(from.offset, bounds));
  const offsets = new Map(from.map(({ partition, offset }) => [partition, offset]));
  return all.map((bounds) => clamp(offsets.get(bounds.partition) ?? bounds.start, bounds));
}

/** Takes up to `limit` records from the fronts of the scans, by time. Equal times go by partition. */
function merge(scans: PartitionScan[], forward: boolean, limit: number): FetchedRecord[] {
  const queues = (forward ? scans : [...scans].reverse()).map(({ found }) => found);
  const taken: FetchedRecord[] = [];
  while (taken.length < limit) {
    let best: FetchedRecord[] | undefined;
    for (const queue of queues) {
      if (!queue[0]) continue;
      if (!best || (queue[0].timestamp - best[0]!.timestamp) * (forward ? 1 : -1) < 0) best = queue;
    }
    if (!best) break;
    taken.push(best.shift()!);
  }
  return forward ? taken : taken.reverse();
}

/** With `framed`, messages in a registry's frame are decoded, also for the search. */
export async function readPage(
  client: KafkaClient,
  query: MessageQuery,
  framed?: FramedMessages,
): Promise<MessagePage> {
  const { topic, partition, limit } = query;
  const forward = query.direction === 'newer';
  const described = await describeTopic(client, topic);
  const partitions = partitionsOf([described]).filter((each) => (partition ?? each.partition) === each.partition);
  if (partitions.length === 0) throw noSuchPartition(topic, described.partitions.length);
  let bounds = await boundsOf(client, partitions, 'committed');
  const origins = await originsOf(client, bounds, query.from);
  if (query.follow && bounds.every(({ end }, at) => origins[at] === end)) {
    const ends = bounds.map(({ partition, end }) => ({ topic, partition, offset: end }));
    await fetchBatches(client, ends, { wait: FOLLOW_WAIT, maxBytes: 1024 });
    bounds = await boundsOf(client, partitions, 'committed');
  }

  const options = { forward, limit, budget: PAGE_BUDGET / bounds.length, matches: recordMatcher(query.search, framed) };
  const scans = bounds.map((each, at) => new PartitionScan(each, origins[at]!, options));
  for (let active = scans; ; ) {
    active = active.filter(({ position }) => position);
    if (active.length === 0) break;
    const positions = active.map(({ position }) => position!);
    for (const [at, fetched] of (await fetchBatches(client, positions)).entries()) {
      if (query.search) await framed?.tryPrepare(recordsIn(fetched));
      active[at]!.accept(fetched);
    }
  }

  const records = merge(scans, forward, limit);
  await framed?.tryPrepare(records);
  const messages = records.map((record) => messageOfRecord(record, PREVIEW_BYTES, framed));
  const page: MessagePage = { messages, older: [], newer: [], remaining: { older: 0, newer: 0 }, scanned: 0 };
  for (const { origin, nextPageOffset, bounds: each } of scans) {
    const [older, newer] = forward ? [origin, nextPageOffset] : [nextPageOffset, origin];
    page.older.push({ partition: each.partition, offset: older });
    page.newer.push({ partition: each.partition, offset: newer });
    page.remaining.older += older - each.start;
    page.remaining.newer += each.end - newer;
    page.scanned += newer - older;
  }
  return page;
}

export async function readMessage(
  client: KafkaClient,
  position: PartitionOffset,
  framed?: FramedMessages,
): Promise<Message | null> {
  const [fetched] = await fetchBatches(client, [position]);
  const [record] = recordsIn(fetched!);
  if (record?.offset !== position.offset) return null;
  await framed?.tryPrepare([record]);
  return messageOfRecord(record, FULL_MESSAGE_BYTES, framed);
}
