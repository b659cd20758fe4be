import { ERROR, failureOf } from '../wire/errors.ts';
import { bytes, int16, int32, list, nullableString, since, string } from '../wire/schema.ts';
import { defineApi, throttleTime } from './api.ts';

export const syncGroup = defineApi({
  key: 14,
  versions: [0, 3],
  request: {
    groupId: string,
    generationId: int32,
    memberId: string,
    groupInstanceId: since(3, nullableString, null),
    assignments: list({ memberId: string, assignment: bytes }),
  },
  response: { throttle: throttleTime(1), errorCode: int16, assignment: bytes },
  handle: (request, { groups }) =>
    groups
      .get(request.groupId)
      .sync(request)
      .then(
        (assignment) => ({ errorCode: ERROR.NONE, assignment }),
        (error) => ({ ...failureOf(error), assignment: Buffer.alloc(0) }),
      ),
});
