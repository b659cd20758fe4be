import { type KafkaClient, partitionsOf, type TopicMetadata } from '../../connectors/kafka/client/client.ts';
import { type Isolation, listOffsets } from '../../connectors/kafka/client/offsets.ts';
import type { TopicPartition } from '../../connectors/kafka/client/partitions.ts';

export interface PartitionBounds extends TopicPartition {
  /** The first offset that is still kept. */
  start: number;
  /** The offset that the next message will get. */
  end: number;
}

/** Each partition's start and end offsets, in the order asked. */
export async function boundsOf(
  client: KafkaClient,
  partitions: readonly TopicPartition[],
  isolation: Isolation = 'uncommitted',
): Promise<PartitionBounds[]> {
  const starts = await listOffsets(client, partitions, 'earliest', isolation);
  const ends = await listOffsets(client, partitions, 'latest', isolation);
  return starts.map(({ topic, partition, offset }, at) => ({ topic, partition, start: offset, end: ends[at]!.offset }));
}

export function clamp(offset: number, { start, end }: PartitionBounds): number {
  return Math.max(start, Math.min(offset, end));
}

/** The partitions whose offsets can be asked for. One broker that is down must not hide the others. */
export function withLeaders(topics: readonly TopicMetadata[]): TopicPartition[] {
  const led = topics.map((topic) => ({ ...topic, partitions: topic.partitions.filter(({ leader }) => leader >= 0) }));
  return partitionsOf(led);
}
