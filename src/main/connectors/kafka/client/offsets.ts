import { messages } from '../../../shared/messages/catalogs/kafka.ts';
import type { KafkaClient } from './client.ts';
import { checkAtLeader } from './errors.ts';
import {
  byPartitionName,
  byTopic,
  flatten,
  type PartitionOffset,
  partitionName,
  type TopicPartition,
} from './partitions.ts';

/** `committed` hides aborted transactions, and stops short of those that are open. */
export type Isolation = 'committed' | 'uncommitted';

const TIMESTAMPS = { earliest: -2, latest: -1 } as const;

/**
 * Returns, in the order asked, each partition's first offset, its end offset, or the offset of its first record at or
 * after a time. A partition with no such record gives its end offset.
 */
export async function listOffsets(
  client: KafkaClient,
  partitions: readonly TopicPartition[],
  at: 'earliest' | 'latest' | number,
  isolation: Isolation = 'committed',
): Promise<PartitionOffset[]> {
  // The end is read first, so that a record that arrives between the two requests is not passed over.
  const ends = typeof at === 'number' ? await listOffsets(client, partitions, 'latest', isolation) : [];
  const timestamp = typeof at === 'number' ? Math.max(at, 0) : TIMESTAMPS[at];
  const asked = partitions.map(({ topic, partition }) => ({ topic, partition, timestamp }));
  return client.retry(async () => {
    const requests = (await client.byLeader(asked)).map(async ([leader, led]) => {
      const link = await client.link(leader);
      const fields = { isolationLevel: isolation === 'committed' ? 1 : 0, topics: byTopic(led) };
      return flatten((await link.call('ListOffsets', fields)).responses);
    });
    const answers = byPartitionName((await Promise.all(requests)).flat());
    return asked.map(({ topic, partition }, index) => {
      const name = partitionName({ topic, partition });
      const answer = answers.get(name);
      checkAtLeader(answer, messages.cannotListOffsets({ partition: name }));
      const offset = Number(answer!.offset);
      return { topic, partition, offset: offset < 0 ? (ends[index]?.offset ?? 0) : offset };
    });
  });
}
