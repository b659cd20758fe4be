import type { TopicMetadata } from './client.ts';
import { type Encoder, kafkajs } from './kafkajs.ts';
import { byTopic, type TopicPartition } from './partitions.ts';

/** Java's range assignor: each topic's partitions go in runs to its subscribers, in the order of their ids. */
export function assignRanges(
  members: readonly { memberId: string; topics: string[] }[],
  topics: readonly TopicMetadata[],
): Map<string, TopicPartition[]> {
  const assigned = new Map(members.map(({ memberId }): [string, TopicPartition[]] => [memberId, []]));
  for (const { name, partitions } of topics) {
    const subscribers = members.filter((member) => member.topics.includes(name)).map(({ memberId }) => memberId);
    let next = 0;
    subscribers.sort().forEach((memberId, index) => {
      const until = next + Math.ceil((partitions.length - next) / (subscribers.length - index));
      for (; next < until; next++) assigned.get(memberId)!.push({ topic: name, partition: next });
    });
  }
  return assigned;
}

export function writePartitions(output: Encoder, all: readonly TopicPartition[]): Encoder {
  const topics = byTopic(all);
  output.writeInt32(topics.length);
  for (const { topic, partitions } of topics) {
    output.writeString(topic).writeInt32(partitions.length);
    for (const { partition } of partitions) output.writeInt32(partition);
  }
  return output;
}

// kafkajs's own codec keeps topics as an object's keys, where a topic named __proto__ would be lost.
export function encodeAssignment(assigned: readonly TopicPartition[]): Buffer {
  const version = 0;
  const userData = Buffer.alloc(0);
  return writePartitions(new (kafkajs().Encoder)(256).writeInt16(version), assigned).writeBytes(userData).buffer;
}

export function decodeAssignment(bytes: Buffer | null): TopicPartition[] {
  if (!bytes?.length) return [];
  const input = new (kafkajs().Decoder)(bytes);
  input.readInt16(); // version
  const readTopic = (): TopicPartition[] => {
    const topic = input.readString();
    return input.readArray(() => ({ topic, partition: input.readInt32() }));
  };
  return input.readArray(readTopic).flat();
}
