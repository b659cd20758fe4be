import { outcomeOf } from '../wire/errors.ts';
import { array, int16, list, string } from '../wire/schema.ts';
import { defineApi, throttleTime } from './api.ts';

export const deleteGroups = defineApi({
  key: 42,
  versions: [0, 1],
  request: { groupIds: array(string) },
  response: { throttle: throttleTime(), groups: list({ groupId: string, errorCode: int16 }) },
  handle: ({ groupIds }, { groups }) => ({
    groups: groupIds.map((groupId) => ({ groupId, ...outcomeOf(() => groups.delete(groupId)) })),
  }),
});
