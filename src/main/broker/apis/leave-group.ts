import { ERROR, outcomeOf } from '../wire/errors.ts';
import { between, int16, list, nullableString, since, string } from '../wire/schema.ts';
import { defineApi, throttleTime } from './api.ts';

const identity = { memberId: string, groupInstanceId: nullableString };

export const leaveGroup = defineApi({
  key: 13,
  versions: [0, 3],
  request: { groupId: string, memberId: between(0, 2, string, ''), members: since(3, list(identity), []) },
  response: {
    throttle: throttleTime(1),
    errorCode: int16,
    members: since(3, list({ ...identity, errorCode: int16 }), []),
  },
  handle({ groupId, memberId, members }, { groups }, { version }) {
    const group = groups.get(groupId);
    if (version < 3) return { ...outcomeOf(() => group.leave({ memberId, groupInstanceId: null })), members: [] };
    return {
      errorCode: ERROR.NONE,
      members: members.map((member) => ({ ...member, ...outcomeOf(() => group.leave(member)) })),
    };
  },
});
