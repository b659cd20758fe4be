import { checkSettings } from '../log/topic-config.ts';
import { KafkaError, outcomeOf } from '../wire/errors.ts';
import { array, boolean, int16, int32, list, nullableString, since, string, unused } from '../wire/schema.ts';
import { defineApi, throttleTime } from './api.ts';

const DEFAULT = -1;

export const createTopics = defineApi({
  key: 19,
  versions: [0, 4],
  request: {
    topics: list({
      name: string,
      partitions: int32,
      replicationFactor: int16,
      assignments: list({ partition: int32, nodes: array(int32) }),
      configs: list({ name: string, value: nullableString }),
    }),
    timeoutMs: unused(int32, 0),
    validateOnly: since(1, boolean, false),
  },
  response: {
    throttle: throttleTime(2),
    topics: list({ name: string, errorCode: int16, errorMessage: since(1, nullableString, null) }),
  },
  handle: (request, { topics }) => ({
    topics: request.topics.map(({ name, partitions, replicationFactor, assignments, configs }) => ({
      name,
      ...outcomeOf(() => {
        // Any larger factor is taken as 1, so that a program written for a real cluster runs unchanged.
        if (replicationFactor < 1 && replicationFactor !== DEFAULT) {
          throw new KafkaError('INVALID_REPLICATION_FACTOR', 'Replication factor must be larger than 0.');
        }
        const count = partitions === DEFAULT ? assignments.length || 1 : partitions;
        topics.create(name, count, checkSettings(configs), request.validateOnly);
      }),
    })),
  }),
});
