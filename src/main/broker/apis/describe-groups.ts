import { ERROR } from '../wire/errors.ts';
import { HOST } from '../wire/listener.ts';
import { array, bytes, int16, list, nullableString, since, string, unused } from '../wire/schema.ts';
import { authorizedOperations, defineApi, throttleTime } from './api.ts';

const NO_BYTES = Buffer.alloc(0);

export const describeGroups = defineApi({
  key: 15,
  versions: [0, 4],
  request: { groupIds: array(string) },
  response: {
    throttle: throttleTime(1),
    groups: list({
      errorCode: unused(int16, ERROR.NONE),
      groupId: string,
      state: string,
      protocolType: string,
      protocolName: string,
      members: list({
        memberId: string,
        groupInstanceId: since(4, nullableString, null),
        clientId: string,
        clientHost: unused(string, `/${HOST}`),
        metadata: bytes,
        assignment: bytes,
      }),
      operations: authorizedOperations(3),
    }),
  },
  handle: ({ groupIds }, { groups }) => ({
    groups: [...new Set(groupIds)].map((groupId) => {
      const group = groups.find(groupId);
      if (!group) return { groupId, state: 'Dead', protocolType: '', protocolName: '', members: [] };
      const { state, protocolType, protocolName } = group;
      if (state === 'Stable') return { groupId, state, protocolType, protocolName, members: group.members() };
      // During a rebalance, the last assignment no longer holds.
      const members = group.members().map((member) => ({ ...member, metadata: NO_BYTES, assignment: NO_BYTES }));
      return { groupId, state, protocolType, protocolName: '', members };
    }),
  }),
});
