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
  /** What was subscribed to. It tells a partition that is new in the cluster from one that is new to the node. */
  subscription: Subscription;
  /** The next to read. `deleted` is set once the partition has been seen missing. */
  offsets: (PartitionOffset & { deleted?: true })[];
}

export interface Survey {
  /** Every subscribed partition that exists, with the offset to read next and the end of its committed records. */
  live: (PartitionOffset & { end: number })[];
  /** Named partitions that were being read and have gone. */
  deleted: KafkaPosition['offsets'];
  /** Topics or partitions that are named and do not exist. */
  awaited: string[];
  clusterId: string | null;
}

export interface SurveyRules extends LossPolicy {
  subscription: Subscription;
  startAt: StartAt;
  groupId: string | undefined;
}

function awaitedBy({ topics, assign }: Subscription, existing: TopicPartition[]): string[] {
  const names = new Set(existing.map(partitionName));
  if (assign) return assign.map(partitionName).filter((name) => !names.has(name));
  return [...new Set(topics)].filter((topic) => !names.has(partitionName({ topic, partition: 0 })));
}

/** `startAt` is for what the node has just been told to read. What appeared under its eyes is read from its beginning. */
async function firstOffsets(
  client: KafkaClient,
  partitions: TopicPartition[],
  from: KafkaPosition | undefined,
  rules: SurveyRules,
): Promise<PartitionOffset[]> {
  if (partitions.length === 0) return [];
  const watched = from ? matcherOf(from.subscription) : () => false;
  const { offsets, fromGroup } = await startingOffsets(
    client,
    partitions.filter((each) => !watched(each)),
    rules,
  );
  if (fromGroup) {
    rules.notify('info', messages.startingFromGroup({ groupId: rules.groupId! }));
  } else if (rules.startAt === 'latest' && offsets.some(({ offset }) => offset > 0)) {
    rules.notify('info', messages.startingAtLatest);
  }
  return [...offsets, ...(await listOffsets(client, partitions.filter(watched), 'earliest'))];
}

/** Holds a position up against the cluster as it is now, and applies the policy to offsets that are lost. */
export async function surveyPartitions(
  client: KafkaClient,
  from: KafkaPosition | undefined,
  rules: SurveyRules,
): Promise<Survey> {
  const { subscription } = rules;
  const names = namedTopics(subscription);
  const subscribed = matcherOf(subscription);
  const { clusterId, topics } = await client.metadata(names);
  const partitions = partitionsOf(topics.filter(({ internal }) => names || !internal)).filter(subscribed);
  const saved = byPartitionName(from?.offsets ?? []);
  const unread = partitions.filter((each) => !saved.has(partitionName(each)));
  const starts = byPartitionName(await firstOffsets(client, unread, from, rules));
  const [firsts, ends] = await Promise.all([
    listOffsets(client, partitions, 'earliest'),
    listOffsets(client, partitions, 'latest'),
  ]);

  const live: Survey['live'] = [];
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
      offset: loss ? recoverFrom(loss, bounds, rules) : position.offset,
      end: bounds.latest,
    });
    saved.delete(name);
  }
  // A pattern forgets a topic that has gone, and takes it as a new one if it comes back.
  const gone = names ? [...saved.values()].filter(subscribed) : [];
  const deleted = gone.map((each) => ({ ...each, deleted: true as const }));
  return { live, deleted, awaited: awaitedBy(subscription, partitions), clusterId };
}
