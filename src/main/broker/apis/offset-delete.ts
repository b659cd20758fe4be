import type { Group } from '../groups/group.ts';
import { attempt, ERROR, KafkaError, outcomeOf } from '../wire/errors.ts';
import { Reader } from '../wire/reader.ts';
import { array, int16, int32, list, string, struct } from '../wire/schema.ts';
import { defineApi, eachPartition, throttleTime } from './api.ts';
import { partitionErrors } from './offset-commit.ts';

/** How every version of a consumer's metadata begins. */
const subscription = struct({ version: int16, topics: array(string) });

function subscribedTopics(group: Group): string[] {
  try {
    return group.members().flatMap(({ metadata }) => subscription.read(new Reader(metadata)).topics);
  } catch {
    throw new KafkaError('NON_EMPTY_GROUP');
  }
}

export const offsetDelete = defineApi({
  key: 47,
  versions: [0, 0],
  request: { groupId: string, topics: list({ name: string, partitions: array(int32) }) },
  response: { errorCode: int16, throttle: throttleTime(), topics: partitionErrors },
  handle: ({ groupId, topics: asked }, { topics, groups, offsets }) =>
    attempt(
      () => {
        const inUse = new Set(subscribedTopics(groups.existing(groupId)));
        return {
          topics: eachPartition(asked, (topic, partition) => {
            if (!topics.has(topic, partition)) return { partition, errorCode: ERROR.UNKNOWN_TOPIC_OR_PARTITION };
            if (inUse.has(topic)) return { partition, errorCode: ERROR.GROUP_SUBSCRIBED_TO_TOPIC };
            return { partition, ...outcomeOf(() => offsets.deleteOffset(groupId, topic, partition)) };
          }),
        };
      },
      { topics: [] },
    ),
});
