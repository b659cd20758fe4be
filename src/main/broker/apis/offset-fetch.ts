import type { CommittedOffset } from '../groups/offsets.ts';
import { ERROR } from '../wire/errors.ts';
import {
  array,
  boolean,
  int16,
  int32,
  int64,
  list,
  nullableArray,
  since,
  string,
  struct,
  unused,
} from '../wire/schema.ts';
import { defineApi, eachPartition, throttleTime } from './api.ts';

type ByTopic = Map<string, Map<number, CommittedOffset>>;

function byTopic(offsets: CommittedOffset[]): ByTopic {
  const topics: ByTopic = new Map();
  for (const each of offsets) topics.set(each.topic, (topics.get(each.topic) ?? new Map()).set(each.partition, each));
  return topics;
}

export const offsetFetch = defineApi({
  key: 9,
  versions: [0, 7],
  flexibleFrom: 6,
  request: {
    groupId: string,
    topics: nullableArray(struct({ name: string, partitions: array(int32) })),
    requireStable: since(7, boolean, false),
  },
  response: {
    throttle: throttleTime(3),
    topics: list({
      name: string,
      partitions: list({
        partition: int32,
        offset: int64,
        leaderEpoch: unused(int32, -1, 5),
        metadata: string,
        errorCode: int16,
      }),
    }),
    errorCode: unused(int16, ERROR.NONE, 2),
  },
  handle({ groupId, topics, requireStable }, { offsets }) {
    const committed = byTopic(offsets.committed(groupId));
    const pending = byTopic(requireStable ? offsets.pending(groupId) : []);
    const asked = topics ?? [...committed].map(([name, partitions]) => ({ name, partitions: [...partitions.keys()] }));
    return {
      topics: eachPartition(asked, (topic, partition) => {
        const unstable = pending.get(topic)?.has(partition);
        const { offset = -1, metadata = '' } = (!unstable && committed.get(topic)?.get(partition)) || {};
        return { partition, offset, metadata, errorCode: unstable ? ERROR.UNSTABLE_OFFSET_COMMIT : ERROR.NONE };
      }),
    };
  },
});
