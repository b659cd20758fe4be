import { outcomeOf } from '../wire/errors.ts';
import { int16, int64, string, unused } from '../wire/schema.ts';
import { defineApi, throttleTime } from './api.ts';

export const addOffsetsToTxn = defineApi({
  key: 25,
  versions: [0, 1],
  request: { transactionalId: string, producerId: int64, producerEpoch: int16, groupId: unused(string, '') },
  response: { throttle: throttleTime(), errorCode: int16 },
  // Offsets are stored with the transaction itself, so there is no partition of offsets to add.
  handle: (request, { transactions }) => outcomeOf(() => transactions.include(request, [])),
});
