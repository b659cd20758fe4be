import { messages } from '../../../shared/messages/catalogs/kafka.ts';
import { type KafkaClient, partitionsOf } from '../client/client.ts';
import { listOffsets } from '../client/offsets.ts';
import { byPartitionName, type PartitionOffset, partitionName, type TopicPartition } from '../client/partitions.ts';
import { describeLoss, type LossPolicy, recoverFrom } from './lost-offsets.ts';
import { type StartAt, startingOffsets } from './start-at.ts';
import { matcherOf, namedTopics, type Subscription } from './subscription.ts';

/** What a `kafka` node keeps in the checkpoint. */
export interface KafkaPosition {
  clusterId: string | null;
  /** The subscription at that time. It shows whether a partition is new in the cluster or only newly subscribed to. */
  subscription: Subscription;
  /** The next offset to read in each partition. `deleted` is set once the partition has been found missing. */
  offsets: (PartitionOffset & { deleted?: true })[];
}

export interface Discovery {
  /** Every subscribed partition that exists, with the offset to read next and the end of its committed records. */
  live: (PartitionOffset & { end: number })[];
  /** Named partitions that were being read and have gone. */
  deleted: KafkaPosition['offsets'];
  /** Topics or partitions that are named and do not exist. */
  awaited: string[];
  clusterId: string | null;
}

export interface DiscoveryOptions extends LossPolicy {
  subscription: Subscription;
  startAt: StartAt;
  groupId: string | undefined;
}

function awaitedBy({ topics, assign }: Subscription, existing: TopicPartition[]): string[] {
  const names = new Set(existing.map(partitionName));
  if (assign) return assign.map(partitionName).filter((name) => !names.has(name));
  return [...new Set(topics)].filter((topic) => !names.has(partitionName({ topic, partition: 0 })));
}

/**
 * Where to start in partitions that have no saved offset. `startAt` applies to those that are newly subscribed to. A
 * partition that was created under an existing subscription is read from its beginning.
 */
async function firstOffsets(
  client: KafkaClient,
  partitions: TopicPartition[],
  from: KafkaPosition | undefined,
  options: DiscoveryOptions,
): Promise<PartitionOffset[]> {
  if (partitions.length === 0) return [];
  const wasSubscribed = from ? matcherOf(from.subscription) : () => false;
  const { offsets, fromGroup } = await startingOffsets(
    client,
    partitions.filter((each) => !wasSubscribed(each)),
    options,
  );
  if (fromGroup) {
    options.notify('info', messages.startingFromGroup({ groupId: options.groupId! }));
  } else if (options.startAt === 'latest' && offsets.some(({ offset }) => offset > 0)) {
    options.notify('info', messages.startingAtLatest);
  }
  return [...offsets, ...(await listOffsets(client, partitions.filter(wasSubscribed), 'earliest'))];
}

/** Compares a position with the current partitions of the cluster, and applies `onLostOffsets` to lost offsets. */
export async function discoverPartitions(
  client: KafkaClient,
  from: KafkaPosition | undefined,
  options: DiscoveryOptions,
): Promise<Discovery> {
  const { subscription } = options;
  const names = namedTopics(subscription);
  const subscribed = matcherOf(subscription);
  const { clusterId, topics } = await client.metadata(names);
  const partitions = partitionsOf(topics.filter(({ internal }) => names || !internal)).filter(subscribed);
  const saved = byPartitionName(from?.offsets ?? []);
  const unread = partitions.filter((each) => !saved.has(partitionName(each)));
  const starts = byPartitionName(await firstOffsets(client, unread, from, options));
  const [firsts, ends] = await Promise.all([
    listOffsets(client, partitions, 'earliest'),
    listOffsets(client, partitions, 'latest'),
  ]);

  const live: Discovery['live'] = [];
  for (const [index, { topic, partition }] of partitions.entries()) {
    const name = partitionName({ topic, partition });
    const known = saved.get(name);
    const position = known ?? starts.get(name)!;
    const bounds = { earliest: firsts[index]!.offset, latest: ends[index]!.offset };
    // An offset may lie inside a transaction that is still open, past the end of what is committed.
    const [written] =
      position.offset > bounds.latest ? await listOffsets(client, [position], 'latest', 'uncommitted') : [];
    let loss = describeLoss(position, { ...bounds, latest: written?.offset ?? bounds.latest });
    if (known && known.offset > 0) {
      if (known.deleted) loss = messages.topicRecreated({ topic, partition: name, offset: known.offset });
      if (from!.clusterId !== clusterId)
        loss = messages.offsetFromOtherCluster({ partition: name, offset: known.offset });
    }
    live.push({
      topic,
      partition,
      offset: loss ? recoverFrom(loss, bounds, options) : position.offset,
      end: bounds.latest,
    });
    saved.delete(name);
  }
  // A pattern forgets a topic that has gone, and takes it as a new one if it comes back.
  const gone = names ? [...saved.values()].filter(subscribed) : [];
  const deleted = gone.map((each) => ({ ...each, deleted: true as const }));
  return { live, deleted, awaited: awaitedBy(subscription, partitions), clusterId };
}
