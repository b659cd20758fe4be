import { outcomeOf } from '../wire/errors.ts';
import { array, boolean, int16, int32, list, nullableArray, nullableString, string, unused } from '../wire/schema.ts';
import { defineApi, throttleTime } from './api.ts';

export const createPartitions = defineApi({
  key: 37,
  versions: [0, 1],
  request: {
    topics: list({ name: string, count: int32, assignments: unused(nullableArray(array(int32)), null) }),
    timeoutMs: unused(int32, 0),
    validateOnly: boolean,
  },
  response: {
    throttle: throttleTime(),
    topics: list({ name: string, errorCode: int16, errorMessage: nullableString }),
  },
  handle: (request, { topics }) => ({
    topics: request.topics.map(({ name, count }) => ({
      name,
      ...outcomeOf(() => topics.grow(name, count, request.validateOnly)),
    })),
  }),
});
