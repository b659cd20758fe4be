import { int16, int32, int64, list, nullableString, since, string, unused } from '../wire/schema.ts';
import { defineApi, throttleTime } from './api.ts';
import { commitOffsets, partitionErrors } from './offset-commit.ts';

export const txnOffsetCommit = defineApi({
  key: 28,
  versions: [0, 3],
  flexibleFrom: 3,
  request: {
    transactionalId: string,
    groupId: string,
    producerId: int64,
    producerEpoch: int16,
    generationId: since(3, int32, -1),
    memberId: since(3, string, ''),
    groupInstanceId: since(3, nullableString, null),
    topics: list({
      name: string,
      partitions: list({
        partition: int32,
        offset: int64,
        leaderEpoch: unused(int32, -1, 2),
        metadata: nullableString,
      }),
    }),
  },
  response: { throttle: throttleTime(), topics: partitionErrors },
  handle: (request, { topics, groups, offsets, transactions }) => ({
    topics: commitOffsets(request.topics, topics, (accepted) => {
      const group = groups.get(request.groupId);
      transactions.checkOpen(request);
      group.checkCommit(request, true);
      offsets.save(request.groupId, group.protocolType, accepted, request.producerId);
    }),
  }),
});
