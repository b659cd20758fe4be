import { attempt } from '../wire/errors.ts';
import { int16, int32, int64, list, string, unused } from '../wire/schema.ts';
import { defineApi, eachPartition, throttleTime } from './api.ts';

const UP_TO_THE_END = -1;

export const deleteRecords = defineApi({
  key: 21,
  versions: [0, 1],
  request: {
    topics: list({ name: string, partitions: list({ partition: int32, offset: int64 }) }),
    timeoutMs: unused(int32, 0),
  },
  response: {
    throttle: throttleTime(),
    topics: list({ name: string, partitions: list({ partition: int32, startOffset: int64, errorCode: int16 }) }),
  },
  handle: (request, { topics }) => ({
    topics: eachPartition(request.topics, (topic, { partition, offset }) => ({
      partition,
      ...attempt(
        () => {
          const log = topics.log(topic, partition);
          log.deleteBefore(offset === UP_TO_THE_END ? log.endOffset : offset);
          return { startOffset: log.startOffset };
        },
        { startOffset: -1 },
      ),
    })),
  }),
});
