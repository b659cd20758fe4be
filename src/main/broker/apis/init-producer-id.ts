import { attempt } from '../wire/errors.ts';
import { int16, int32, int64, nullableString, since } from '../wire/schema.ts';
import { defineApi, throttleTime } from './api.ts';

export const initProducerId = defineApi({
  key: 22,
  versions: [0, 3],
  flexibleFrom: 2,
  request: {
    transactionalId: nullableString,
    timeoutMs: int32,
    producerId: since(3, int64, -1),
    producerEpoch: since(3, int16, -1),
  },
  response: { throttle: throttleTime(), errorCode: int16, producerId: int64, producerEpoch: int16 },
  handle: ({ transactionalId, timeoutMs, ...claim }, { transactions }) =>
    attempt(
      () =>
        transactionalId === null
          ? transactions.newProducer()
          : transactions.init({ transactionalId, ...claim }, timeoutMs),
      { producerId: -1, producerEpoch: -1 },
    ),
});
