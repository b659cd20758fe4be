import { outcomeOf } from '../wire/errors.ts';
import { boolean, int16, int64, string } from '../wire/schema.ts';
import { defineApi, throttleTime } from './api.ts';

export const endTxn = defineApi({
  key: 26,
  versions: [0, 1],
  request: { transactionalId: string, producerId: int64, producerEpoch: int16, committed: boolean },
  response: { throttle: throttleTime(), errorCode: int16 },
  handle: (request, { transactions }) =>
    outcomeOf(() => transactions.end(request, request.committed ? 'commit' : 'abort')),
});
