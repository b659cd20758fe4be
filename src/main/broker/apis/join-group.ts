import { ERROR, failureOf } from '../wire/errors.ts';
import { bytes, int16, int32, list, nullableString, since, string } from '../wire/schema.ts';
import { defineApi, throttleTime } from './api.ts';

export const joinGroup = defineApi({
  key: 11,
  versions: [0, 5],
  request: {
    groupId: string,
    sessionTimeoutMs: int32,
    rebalanceTimeoutMs: since(1, int32, -1),
    memberId: string,
    groupInstanceId: since(5, nullableString, null),
    protocolType: string,
    protocols: list({ name: string, metadata: bytes }),
  },
  response: {
    throttle: throttleTime(2),
    errorCode: int16,
    generationId: int32,
    protocolName: string,
    leader: string,
    memberId: string,
    members: list({ memberId: string, groupInstanceId: since(5, nullableString, null), metadata: bytes }),
  },
  handle({ groupId, ...request }, { groups }, { clientId, disconnected }) {
    const { memberId, sessionTimeoutMs } = request;
    const rebalanceTimeoutMs = request.rebalanceTimeoutMs < 0 ? sessionTimeoutMs : request.rebalanceTimeoutMs;
    return groups.join(groupId, { ...request, rebalanceTimeoutMs, clientId }, disconnected).then(
      (joined) => ({ errorCode: ERROR.NONE, ...joined }),
      (error) => ({ ...failureOf(error), generationId: -1, protocolName: '', leader: '', memberId, members: [] }),
    );
  },
});
