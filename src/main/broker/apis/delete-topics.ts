import { outcomeOf } from '../wire/errors.ts';
import { array, int16, int32, list, string, unused } from '../wire/schema.ts';
import { defineApi, throttleTime } from './api.ts';

export const deleteTopics = defineApi({
  key: 20,
  versions: [0, 3],
  request: { names: array(string), timeoutMs: unused(int32, 0) },
  response: { throttle: throttleTime(1), topics: list({ name: string, errorCode: int16 }) },
  handle: ({ names }, { topics, offsets }) => ({
    topics: names.map((name) => ({
      name,
      ...outcomeOf(() => {
        // Offsets go first, so that a kill in between cannot leave them to a later topic of the same name.
        offsets.deleteTopic(topics.get(name).name);
        topics.delete(name);
      }),
    })),
  }),
});
