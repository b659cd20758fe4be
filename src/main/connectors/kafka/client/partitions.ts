import type { ByTopic } from './apis.ts';

export interface TopicPartition {
  topic: string;
  partition: number;
}

export interface PartitionOffset extends TopicPartition {
  offset: number;
}

/** A partition's unique name, as Kafka writes it: `topic1-0`. */
export function partitionName({ topic, partition }: TopicPartition): string {
  return `${topic}-${partition}`;
}

export function byPartitionName<Item extends TopicPartition>(items: readonly Item[]): Map<string, Item> {
  return new Map(items.map((item) => [partitionName(item), item]));
}

export function comparePartitions(a: TopicPartition, b: TopicPartition): number {
  return a.topic === b.topic ? a.partition - b.partition : a.topic < b.topic ? -1 : 1;
}

export function groupBy<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** Nests partitions under their topics, as requests carry them. */
export function byTopic<Item extends TopicPartition>(items: readonly Item[]): { topic: string; partitions: Item[] }[] {
  return [...groupBy(items, (item) => item.topic)].map(([topic, partitions]) => ({ topic, partitions }));
}

export function flatten<Fields>(topics: ByTopic<Fields>): (TopicPartition & Fields)[] {
  return topics.flatMap(({ topic, partitions }) => partitions.map((fields) => ({ ...fields, topic })));
}
