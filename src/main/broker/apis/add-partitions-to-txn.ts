import type { Partition } from '../transactions/coordinator.ts';
import { ERROR, outcomeOf } from '../wire/errors.ts';
import { array, int16, int32, int64, list, string } from '../wire/schema.ts';
import { defineApi, eachPartition, throttleTime } from './api.ts';
import { partitionErrors } from './offset-commit.ts';

export const addPartitionsToTxn = defineApi({
  key: 24,
  versions: [0, 1],
  request: {
    transactionalId: string,
    producerId: int64,
    producerEpoch: int16,
    topics: list({ name: string, partitions: array(int32) }),
  },
  response: { throttle: throttleTime(), topics: partitionErrors },
  handle(request, { topics, transactions }) {
    const asked = request.topics.flatMap(({ name, partitions }) =>
      partitions.map((partition): Partition => [name, partition]),
    );
    const { errorCode } = asked.every((each) => topics.has(...each))
      ? outcomeOf(() => transactions.include(request, asked))
      : { errorCode: ERROR.OPERATION_NOT_ATTEMPTED };
    return {
      topics: eachPartition(request.topics, (topic, partition) => ({
        partition,
        errorCode: topics.has(topic, partition) ? errorCode : ERROR.UNKNOWN_TOPIC_OR_PARTITION,
      })),
    };
  },
});
