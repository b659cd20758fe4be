import type { PartitionLog, TimedOffset } from '../log/partition-log.ts';
import { attempt, KafkaError } from '../wire/errors.ts';
import { int8, int16, int32, int64, list, since, string, unused } from '../wire/schema.ts';
import { defineApi, eachPartition, throttleTime } from './api.ts';
import { READ_COMMITTED } from './fetch.ts';

const LATEST = -1;
const EARLIEST = -2;
const MAX_TIMESTAMP = -3;
const NOT_FOUND: TimedOffset = { offset: -1, timestamp: -1 };

function lookUp(log: PartitionLog, timestamp: number, endOffset: number): TimedOffset {
  if (timestamp === LATEST) return { offset: endOffset, timestamp: -1 };
  if (timestamp === EARLIEST) return { offset: log.startOffset, timestamp: -1 };
  const found = log.offsetAt(timestamp === MAX_TIMESTAMP ? log.maxTimestamp : timestamp);
  return found && found.offset < endOffset ? found : NOT_FOUND;
}

export const listOffsets = defineApi({
  key: 2,
  versions: [1, 7],
  flexibleFrom: 6,
  request: {
    replicaId: unused(int32, -1),
    isolationLevel: since(2, int8, 0),
    topics: list({
      name: string,
      partitions: list({ partition: int32, leaderEpoch: unused(int32, -1, 4), timestamp: int64 }),
    }),
  },
  response: {
    throttle: throttleTime(2),
    topics: list({
      name: string,
      partitions: list({
        partition: int32,
        errorCode: int16,
        timestamp: int64,
        offset: int64,
        leaderEpoch: unused(int32, -1, 4),
      }),
    }),
  },
  handle(request, { topics }) {
    const asked = new Set<PartitionLog>();
    return {
      topics: eachPartition(request.topics, (topic, { partition, timestamp }) => ({
        partition,
        ...attempt(() => {
          const log = topics.log(topic, partition);
          // A look-up can unpack a batch, so repeats would let one small request hold up everyone.
          if (asked.has(log)) throw new KafkaError('INVALID_REQUEST');
          asked.add(log);
          return lookUp(log, timestamp, request.isolationLevel === READ_COMMITTED ? log.stableOffset : log.endOffset);
        }, NOT_FOUND),
      })),
    };
  },
});
