import { reasonOf } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/kafka.ts';
import { isPlainObject, mustBe, SettingError } from '../../../shared/pipeline/settings.ts';
import type { TopicPartition } from '../client/partitions.ts';
import { readTopicName } from '../cluster-settings.ts';

/** What a node reads. Exactly one of the three fields is set. */
export interface Subscription {
  topics?: string[] | undefined;
  pattern?: string | undefined;
  assign?: TopicPartition[] | undefined;
}

/** As in Kafka's own clients, a pattern must match the whole name. */
function compile(pattern: string): RegExp {
  return new RegExp(`^(?:${pattern})$`);
}

export function readPattern(pattern: string): string {
  try {
    new RegExp(pattern);
    return pattern;
  } catch (error) {
    throw new SettingError(messages.badPattern({ reason: reasonOf(error) }), messages.writePattern);
  }
}

export function isPartitionNumber(value: unknown): value is number {
  return Number.isInteger(value) && (value as number) >= 0 && (value as number) < 2 ** 31;
}

export function readAssign(raw: unknown): TopicPartition[] {
  const refuse = (): never => mustBe(messages.partitionLists, raw, messages.writeAssign);
  const entries = isPlainObject(raw) ? Object.entries(raw) : [];
  if (entries.length === 0) refuse();
  return entries.flatMap(([topic, partitions]) =>
    Array.isArray(partitions) && partitions.length > 0 && partitions.every(isPartitionNumber)
      ? [...new Set(partitions)].map((partition) => ({ topic: readTopicName(topic), partition }))
      : refuse(),
  );
}

/** The topics that it names. Undefined for a pattern, which can match any. */
export function namedTopics({ topics, assign }: Subscription): string[] | undefined {
  const names = topics ?? assign?.map(({ topic }) => topic);
  return names && [...new Set(names)];
}

export function matcherOf({ topics, pattern, assign }: Subscription): (candidate: TopicPartition) => boolean {
  if (topics) return ({ topic }) => topics.includes(topic);
  if (assign)
    return ({ topic, partition }) => assign.some((each) => each.topic === topic && each.partition === partition);
  const expression = compile(pattern!);
  return ({ topic }) => expression.test(topic);
}
