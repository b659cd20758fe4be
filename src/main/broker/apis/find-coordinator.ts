import { ERROR } from '../wire/errors.ts';
import { HOST } from '../wire/listener.ts';
import { int8, int16, int32, nullableString, string, unused } from '../wire/schema.ts';
import { defineApi, NODE_ID, throttleTime } from './api.ts';

/** The one node coordinates every group and transaction. */
export const findCoordinator = defineApi({
  key: 10,
  versions: [0, 2],
  request: { key: unused(string, ''), keyType: unused(int8, 0, 1) },
  response: {
    throttle: throttleTime(1),
    errorCode: unused(int16, ERROR.NONE),
    errorMessage: unused(nullableString, null, 1),
    nodeId: int32,
    host: string,
    port: int32,
  },
  handle: (_request, _cluster, { port }) => ({ nodeId: NODE_ID, host: HOST, port }),
});
