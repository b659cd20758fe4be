import { messages } from '../../../shared/messages/catalogs/kafka.ts';
import { isPlainObject, mustBe } from '../../../shared/pipeline/settings.ts';
import { suggest } from '../../../shared/text/suggest.ts';
import { readTime } from '../../support/written-time.ts';
import type { KafkaClient } from '../client/client.ts';
import { groupOffsets } from '../client/groups.ts';
import { listOffsets } from '../client/offsets.ts';
import {
  byPartitionName,
  groupBy,
  type PartitionOffset,
  partitionName,
  type TopicPartition,
} from '../client/partitions.ts';
import { readTopicName } from '../cluster-settings.ts';
import { isPartitionNumber } from './subscription.ts';

type End = 'earliest' | 'latest';
type GivenOffset = TopicPartition & { offset: number | End };

/** A number is a time, in epoch milliseconds. */
export type StartAt = End | number | GivenOffset[];

/** Spark writes the ends as -2 and -1. */
function readOffset(raw: unknown): number | End {
  if (raw === 'earliest' || raw === -2) return 'earliest';
  if (raw === 'latest' || raw === -1) return 'latest';
  if (Number.isSafeInteger(raw) && (raw as number) >= 0) return raw as number;
  return mustBe(messages.offsetForEachPartition, raw, messages.startAtForms);
}

function readOffsets(topics: Record<string, unknown>): GivenOffset[] {
  return Object.entries(topics).flatMap(([topic, partitions]) => {
    if (!isPlainObject(partitions)) return mustBe(messages.offsetsByPartition, partitions, messages.startAtForms);
    return Object.entries(partitions).map(([written, offset]) => {
      const partition = /^\d+$/.test(written) ? Number(written) : undefined;
      if (!isPartitionNumber(partition)) return mustBe(messages.keyedByPartition, written, messages.startAtForms);
      return { topic: readTopicName(topic), partition, offset: readOffset(offset) };
    });
  });
}

export function readStartAt(raw: unknown): StartAt {
  if (raw === 'earliest' || raw === 'latest') return raw;
  if (isPlainObject(raw)) return readOffsets(raw);
  const time = readTime(raw);
  if (time !== undefined) return time;
  if (typeof raw === 'number') return mustBe(messages.epochTime, raw, messages.startAtForms);
  return mustBe(messages.startingPosition, raw, suggest(String(raw), ['earliest', 'latest'], messages.startAtForms));
}

/**
 * Chooses offsets in Spark's order of precedence: a time or given offsets, then the group's offsets, then the earliest
 * or latest. `fromGroup` says whether any came from the group.
 */
export async function startingOffsets(
  client: KafkaClient,
  partitions: readonly TopicPartition[],
  { startAt, groupId }: { startAt: StartAt; groupId: string | undefined },
): Promise<{ offsets: PartitionOffset[]; fromGroup: boolean }> {
  if (typeof startAt === 'number') return { offsets: await listOffsets(client, partitions, startAt), fromGroup: false };
  const given = byPartitionName(Array.isArray(startAt) ? startAt : []);
  const unspecified = partitions.filter((each) => !given.has(partitionName(each)));
  const committed = byPartitionName(
    groupId !== undefined && unspecified.length > 0 ? await groupOffsets(client, groupId) : [],
  );
  const wanted = partitions.map(({ topic, partition }): GivenOffset => {
    const name = partitionName({ topic, partition });
    const offset = (given.get(name) ?? committed.get(name))?.offset ?? (Array.isArray(startAt) ? 'latest' : startAt);
    return { topic, partition, offset };
  });
  const found = [...groupBy(wanted, ({ offset }) => (typeof offset === 'number' ? 'known' : offset))].map(
    ([end, group]) => (end === 'known' ? (group as PartitionOffset[]) : listOffsets(client, group, end)),
  );
  return {
    offsets: (await Promise.all(found)).flat(),
    fromGroup: unspecified.some((each) => committed.has(partitionName(each))),
  };
}
