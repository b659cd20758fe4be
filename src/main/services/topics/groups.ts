import type { KafkaClient } from '../../connectors/kafka/client/client.ts';
import { describeGroup, type GroupDescription, groupOffsets } from '../../connectors/kafka/client/groups.ts';
import { listOffsets } from '../../connectors/kafka/client/offsets.ts';
import {
  byPartitionName,
  comparePartitions,
  type PartitionOffset,
  partitionName,
  type TopicPartition,
} from '../../connectors/kafka/client/partitions.ts';
import type { ResetTarget } from '../../shared/contract/topics.ts';
import { InputError, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/topics.ts';
import { boundsOf, clamp, withLeaders } from './bounds.ts';

export interface PartitionProgress extends TopicPartition {
  committed?: number;
  /** Absent when the partition is gone or has no leader. */
  end?: number;
  lag?: number;
  member?: GroupDescription['members'][number];
}

/** A group on Kafka 4's new protocol answers as if it did not exist, though it has offsets. Its state is `Unknown`. */
export async function lookUpGroup(client: KafkaClient, groupId: string): Promise<GroupDescription> {
  const group = await describeGroup(client, groupId);
  const hidden = group.state === 'Dead' && (await groupOffsets(client, groupId)).length > 0;
  return hidden ? { ...group, state: 'Unknown' } : group;
}

/** Every partition that the group has committed to or is reading, in order. With `topic`, only that topic's. */
export async function progressOf(
  client: KafkaClient,
  group: GroupDescription,
  topic?: string,
): Promise<PartitionProgress[]> {
  const rows = new Map<string, PartitionProgress>();
  const note = (row: PartitionProgress): void => {
    const name = partitionName(row);
    if (topic === undefined || row.topic === topic) rows.set(name, { ...rows.get(name), ...row });
  };
  for (const each of await groupOffsets(client, group.groupId)) {
    note({ topic: each.topic, partition: each.partition, committed: each.offset });
  }
  for (const member of group.members) for (const each of member.assignment) note({ ...each, member });
  if (rows.size === 0) return [];

  const { topics } = await client.metadata([...new Set([...rows.values()].map((row) => row.topic))]);
  const asked = withLeaders(topics).filter((each) => rows.has(partitionName(each)));
  for (const { offset: end, ...partition } of await listOffsets(client, asked, 'latest', 'uncommitted')) {
    const { committed } = rows.get(partitionName(partition))!;
    note({ ...partition, end, lag: committed === undefined ? undefined : end - committed });
  }
  return [...rows.values()].sort(comparePartitions);
}

/** Fails unless the group's offsets may be changed from outside. */
export async function requireInactive(client: KafkaClient, groupId: string): Promise<void> {
  const { state } = await describeGroup(client, groupId);
  if (state === 'Empty' || state === 'Dead') return;
  throw new WeirError(messages.groupActive({ groupId, state }));
}

/** The offsets that a reset would commit, each within what its partition holds. It changes nothing. */
export async function planReset(
  client: KafkaClient,
  groupId: string,
  partitions: readonly TopicPartition[],
  target: ResetTarget,
): Promise<PartitionOffset[]> {
  if (target.to === 'time') return listOffsets(client, partitions, target.time, 'uncommitted');
  const committed = byPartitionName(await groupOffsets(client, groupId));
  return (await boundsOf(client, partitions)).map((bounds) => {
    const { topic, partition, start, end } = bounds;
    const current = committed.get(partitionName(bounds))?.offset;
    switch (target.to) {
      case 'earliest':
        return { topic, partition, offset: start };
      case 'latest':
        return { topic, partition, offset: end };
      case 'current':
        return { topic, partition, offset: current ?? end };
      case 'offset':
        return { topic, partition, offset: clamp(target.offset, bounds) };
      default:
        if (current !== undefined) return { topic, partition, offset: clamp(current + target.by, bounds) };
        throw new InputError(messages.noOffsetToShift({ partition: partitionName(bounds) }));
    }
  });
}
