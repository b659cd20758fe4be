import { outcomeOf } from '../wire/errors.ts';
import { int16, int32, nullableString, since, string } from '../wire/schema.ts';
import { defineApi, throttleTime } from './api.ts';

export const heartbeat = defineApi({
  key: 12,
  versions: [0, 3],
  request: { groupId: string, generationId: int32, memberId: string, groupInstanceId: since(3, nullableString, null) },
  response: { throttle: throttleTime(1), errorCode: int16 },
  handle: (request, { groups }) => outcomeOf(() => groups.get(request.groupId).heartbeat(request)),
});
