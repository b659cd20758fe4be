import type { PartitionLog } from '../log/partition-log.ts';
import type { Topics } from '../log/topics.ts';
import { attempt, ERROR } from '../wire/errors.ts';
import { int8, int16, int32, int64, list, records, type Shape, since, string, unused } from '../wire/schema.ts';
import { defineApi, eachPartition, throttleTime } from './api.ts';

/** A response is no larger than this, whatever the client asks for, unless its first batch is. */
const MAX_FETCH_BYTES = 8 * 1024 * 1024;
export const READ_COMMITTED = 1;

// The fields after the topics concern fetch sessions and racks, and are not read.
const request = {
  replicaId: unused(int32, -1),
  maxWaitMs: int32,
  minBytes: int32,
  maxBytes: int32,
  isolationLevel: int8,
  sessionId: unused(int32, 0, 7),
  sessionEpoch: unused(int32, -1, 7),
  topics: list({
    name: string,
    partitions: list({
      partition: int32,
      leaderEpoch: unused(int32, -1, 9),
      offset: int64,
      logStartOffset: unused(int64, -1, 5),
      maxBytes: int32,
    }),
  }),
};

const response = {
  throttle: throttleTime(),
  errorCode: unused(int16, ERROR.NONE, 7),
  // No session is made, so every request names all its partitions.
  sessionId: unused(int32, 0, 7),
  topics: list({
    name: string,
    partitions: list({
      partition: int32,
      errorCode: int16,
      endOffset: int64,
      stableOffset: int64,
      startOffset: since(5, int64, -1),
      aborted: list({ producerId: int64, firstOffset: int64 }),
      preferredReplica: unused(int32, -1, 11),
      records,
    }),
  }),
};

type Request = Shape<typeof request>;
type Response = Shape<typeof response>;

interface ReadResult {
  response: Response;
  /** How many more bytes the client would rather wait for. */
  missingBytes: number;
  logs: PartitionLog[];
}

const NOT_READ = { endOffset: -1, stableOffset: -1, startOffset: -1, aborted: [], records: Buffer.alloc(0) };

function read(asked: Request, topics: Topics): ReadResult {
  const limit = Math.min(asked.maxBytes, MAX_FETCH_BYTES);
  const committedOnly = asked.isolationLevel === READ_COMMITTED;
  const logs: PartitionLog[] = [];
  let total = 0;
  let answerNow = false;
  const answered = eachPartition(asked.topics, (topic, { partition, offset, maxBytes }) => {
    const result = attempt(() => {
      const log = topics.log(topic, partition);
      const options = { maxBytes: Math.min(maxBytes, limit - total), atLeastOne: total === 0, committedOnly };
      const { records, aborted, more } = log.read(offset, options);
      logs.push(log);
      total += records.length;
      answerNow ||= more;
      const { endOffset, stableOffset, startOffset } = log;
      return { endOffset, stableOffset, startOffset, aborted, records };
    }, NOT_READ);
    answerNow ||= result.errorCode !== ERROR.NONE;
    return { partition, ...result };
  });
  return { response: { topics: answered }, missingBytes: answerNow ? 0 : asked.minBytes - total, logs };
}

/** Resolves with true when enough may have arrived, and with false when time is up or the client has gone. */
function waitForRecords(
  { logs, missingBytes }: ReadResult,
  timeoutMs: number,
  disconnected: AbortSignal,
): Promise<boolean> {
  return new Promise((resolve) => {
    let arrived = 0;
    const timer = setTimeout(giveUp, timeoutMs);
    disconnected.addEventListener('abort', giveUp);
    for (const log of logs) log.watchers.add(count);

    function count(bytes: number): void {
      arrived += bytes;
      if (arrived >= missingBytes) finish(true);
    }

    function giveUp(): void {
      finish(false);
    }

    function finish(enough: boolean): void {
      clearTimeout(timer);
      disconnected.removeEventListener('abort', giveUp);
      for (const log of logs) log.watchers.delete(count);
      resolve(enough);
    }
  });
}

async function longPoll(
  asked: Request,
  topics: Topics,
  first: ReadResult,
  disconnected: AbortSignal,
): Promise<Response> {
  const deadline = performance.now() + asked.maxWaitMs;
  for (let current = first; ; ) {
    const enough = await waitForRecords(current, Math.max(0, deadline - performance.now()), disconnected);
    if (disconnected.aborted) return current.response;
    current = read(asked, topics);
    if (!enough || current.missingBytes <= 0 || performance.now() >= deadline) return current.response;
  }
}

export const fetch = defineApi({
  key: 1,
  versions: [4, 11],
  request,
  response,
  handle(asked, { topics }, { disconnected }) {
    const current = read(asked, topics);
    if (current.missingBytes <= 0 || asked.maxWaitMs <= 0) return current.response;
    return longPoll(asked, topics, current, disconnected);
  },
});
