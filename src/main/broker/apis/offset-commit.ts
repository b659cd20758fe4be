import type { CommittedOffset } from '../groups/offsets.ts';
import type { Topics } from '../log/topics.ts';
import { ERROR, outcomeOf } from '../wire/errors.ts';
import { int16, int32, int64, list, nullableString, since, string, unused } from '../wire/schema.ts';
import { defineApi, eachPartition, throttleTime } from './api.ts';

const MAX_METADATA_LENGTH = 4096;

type Commits = { name: string; partitions: { partition: number; offset: number; metadata: string | null }[] }[];

export const partitionErrors = list({ name: string, partitions: list({ partition: int32, errorCode: int16 }) });

/** Passes the acceptable offsets to `save` together, and gives each partition its own error or that of `save`. */
export function commitOffsets(
  commits: Commits,
  topics: Topics,
  save: (offsets: CommittedOffset[]) => void,
): { name: string; partitions: { partition: number; errorCode: number }[] }[] {
  const accepted: CommittedOffset[] = [];
  const checked = eachPartition(commits, (topic, { partition, offset, metadata }) => {
    if (!topics.has(topic, partition)) return { partition, refusal: ERROR.UNKNOWN_TOPIC_OR_PARTITION };
    if (metadata && metadata.length > MAX_METADATA_LENGTH)
      return { partition, refusal: ERROR.OFFSET_METADATA_TOO_LARGE };
    accepted.push({ topic, partition, offset, metadata: metadata ?? '' });
    return { partition, refusal: undefined };
  });
  const { errorCode } = outcomeOf(() => save(accepted));
  return eachPartition(checked, (_topic, { partition, refusal }) => ({ partition, errorCode: refusal ?? errorCode }));
}

export const offsetCommit = defineApi({
  key: 8,
  versions: [0, 7],
  request: {
    groupId: string,
    generationId: since(1, int32, -1),
    memberId: since(1, string, ''),
    groupInstanceId: since(7, nullableString, null),
    retentionMs: unused(int64, -1, 2, 4),
    topics: list({
      name: string,
      partitions: list({
        partition: int32,
        offset: int64,
        leaderEpoch: unused(int32, -1, 6),
        timestamp: unused(int64, -1, 1, 1),
        metadata: nullableString,
      }),
    }),
  },
  response: { throttle: throttleTime(3), topics: partitionErrors },
  handle: (request, { topics, groups, offsets }) => ({
    topics: commitOffsets(request.topics, topics, (accepted) => {
      const group = groups.get(request.groupId);
      group.checkCommit(request, false);
      offsets.save(request.groupId, group.protocolType, accepted);
    }),
  }),
});
