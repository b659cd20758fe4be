import { BatchValidator } from '../log/batch-validator.ts';
import { attempt, BadRequestError, KafkaError } from '../wire/errors.ts';
import { array, int16, int32, int64, list, nullableString, records, since, string, unused } from '../wire/schema.ts';
import { defineApi, eachPartition, throttleTime } from './api.ts';

const NOT_WRITTEN = { baseOffset: -1, logAppendTime: -1, logStartOffset: -1 };

export const produce = defineApi({
  key: 0,
  // librdkafka compresses only if version 0 is offered. The message formats of versions 0 to 2 are refused.
  versions: [0, 8],
  request: {
    transactionalId: unused(nullableString, null, 3),
    acks: int16,
    timeoutMs: unused(int32, 0),
    topics: list({ name: string, partitions: list({ partition: int32, records }) }),
  },
  response: {
    topics: list({
      name: string,
      partitions: list({
        partition: int32,
        errorCode: int16,
        baseOffset: int64,
        logAppendTime: since(2, int64, -1),
        logStartOffset: since(5, int64, -1),
        recordErrors: unused(array(int32), [], 8),
        errorMessage: since(8, nullableString, null),
      }),
    }),
    throttle: throttleTime(1),
  },
  handle({ acks, topics: asked }, { topics, transactions }) {
    const validator = new BatchValidator();
    const now = Date.now();

    function append(topic: string, partition: number, bytes: Buffer | null): typeof NOT_WRITTEN {
      if (Math.abs(acks) > 1) throw new KafkaError('INVALID_REQUIRED_ACKS');
      const log = topics.log(topic, partition);
      if (!bytes) throw new KafkaError('INVALID_RECORD', 'The request has no batch for this partition.');
      const batch = validator.validate(bytes, log.config, now);
      if (batch.transactional) transactions.checkWrite(batch, topic, partition);
      const baseOffset = log.append(batch, now);
      return { baseOffset, logAppendTime: batch.logAppendTime ? now : -1, logStartOffset: log.startOffset };
    }

    const written = eachPartition(asked, (topic, { partition, records }) => ({
      partition,
      ...attempt(() => append(topic, partition, records), NOT_WRITTEN),
    }));
    if (acks !== 0) return { topics: written };
    // A producer with acks=0 reads no response, so closing the connection is the only way to tell it of a failure.
    const failed = written.flatMap(({ partitions }) => partitions).find(({ errorCode }) => errorCode);
    if (failed) throw new BadRequestError(`a write with acks=0 was refused (${failed.errorMessage})`);
    return undefined;
  },
});
