import { attempt, ERROR } from '../wire/errors.ts';
import { HOST } from '../wire/listener.ts';
import {
  array,
  boolean,
  int16,
  int32,
  list,
  nullableArray,
  nullableString,
  since,
  string,
  unused,
} from '../wire/schema.ts';
import { authorizedOperations, defineApi, NODE_ID, throttleTime } from './api.ts';

export const metadata = defineApi({
  key: 3,
  // From version 9, clients take leader epochs seriously, and one node has no use for them.
  versions: [0, 8],
  request: { topics: nullableArray(string), autoCreate: since(4, boolean, true) },
  response: {
    throttle: throttleTime(3),
    brokers: list({ nodeId: int32, host: string, port: int32, rack: unused(nullableString, null, 1) }),
    clusterId: since(2, nullableString, null),
    controllerId: unused(int32, NODE_ID, 1),
    topics: list({
      errorCode: int16,
      name: string,
      isInternal: unused(boolean, false, 1),
      partitions: list({
        errorCode: unused(int16, ERROR.NONE),
        partition: int32,
        leader: unused(int32, NODE_ID),
        leaderEpoch: unused(int32, -1, 7),
        replicas: unused(array(int32), [NODE_ID]),
        inSync: unused(array(int32), [NODE_ID]),
        offline: unused(array(int32), [], 5),
      }),
      operations: authorizedOperations(8),
    }),
    operations: authorizedOperations(8),
  },
  handle(request, { id, topics }, { port, version }) {
    const asksForAll = request.topics === null || (version === 0 && request.topics.length === 0);
    const names = asksForAll ? topics.all().map(({ name }) => name) : [...new Set(request.topics)];
    return {
      brokers: [{ nodeId: NODE_ID, host: HOST, port }],
      clusterId: id,
      topics: names.map((name) => {
        const { errorCode, count } = attempt(
          () => {
            if (request.autoCreate && !topics.has(name)) topics.create(name);
            return { count: topics.get(name).partitions };
          },
          { count: 0 },
        );
        return { errorCode, name, partitions: Array.from({ length: count }, (_, partition) => ({ partition })) };
      }),
    };
  },
});
