import { type Batch, batchesIn } from '../../../formats/kafka-records/batch.ts';
import { CorruptBatchError } from '../../../formats/kafka-records/errors.ts';
import { markerOf } from '../../../formats/kafka-records/markers.ts';
import { RecordCursor, type RecordHeader } from '../../../formats/kafka-records/record-cursor.ts';
import { messages } from '../../../shared/messages/catalogs/kafka.ts';
import type { Answer } from './apis.ts';
import type { Broker, KafkaClient } from './client.ts';
import { check, checkAtLeader, ERROR } from './errors.ts';
import { kafkajs } from './kafkajs.ts';
import type { Isolation } from './offsets.ts';
import { byPartitionName, byTopic, flatten, type PartitionOffset, partitionName } from './partitions.ts';

const MAX_ANSWER_BYTES = 32 * 1024 * 1024;

interface FetchOptions {
  /** How many milliseconds to wait when there is nothing to read. */
  wait?: number;
  /** The limit for each partition. A broker exceeds it when the first record batch is larger. */
  maxBytes?: number;
  /** `committed` by default. */
  isolation?: Isolation;
  /** Ends the wait, and the call then fails with the signal's reason. */
  signal?: AbortSignal;
}

/** What one partition gave, read from `offset`. */
export interface Fetched extends PartitionOffset {
  /** With checksums verified, and without markers or aborted records. The first may begin before `offset`. */
  batches: Batch[];
  /** Where to fetch next. It moves past markers and gaps even when `batches` is empty. */
  next: number;
  /** Where the partition ends, under this isolation. */
  end: number;
  /** True if `offset` is before the start or after the end of the partition. The other fields then mean nothing. */
  outOfRange: boolean;
}

/** The bytes are views of the whole fetch. Copy what is kept for long. */
export interface FetchedRecord extends PartitionOffset {
  timestamp: number;
  key: Buffer | null;
  value: Buffer | null;
  headers: RecordHeader[];
}

type PartitionAnswer = Answer<'Fetch'>['responses'][number]['partitions'][number];

/** Decodes versions 6 to 11 of a Fetch response. Unlike kafkajs's decoder, it leaves the records as bytes. */
function decodeAnswer(payload: Buffer, version: number): Answer<'Fetch'> & { clientSideThrottleTime: number } {
  const input = new (kafkajs().Decoder)(payload);
  const long = (): number => Number(input.readInt64());
  const throttleTime = input.readInt32();
  const errorCode = version >= 7 ? input.readInt16() : 0;
  if (version >= 7) input.readInt32(); // session
  const readPartition = (): PartitionAnswer => {
    const head = {
      partition: input.readInt32(),
      errorCode: input.readInt16(),
      highWatermark: long(),
      stableOffset: long(),
    };
    long(); // log start
    const aborted = input.readArray(() => ({ producerId: long(), firstOffset: long() }));
    if (version >= 11) input.readInt32(); // preferred replica
    return { ...head, aborted, records: input.readBytes() };
  };
  const responses = input.readArray(() => ({ topic: input.readString(), partitions: input.readArray(readPartition) }));
  return { errorCode, responses, clientSideThrottleTime: version >= 8 ? throttleTime : 0 };
}

/** A producer's records are aborted from the offset that the broker lists up to that producer's next abort marker. */
function visibleBatches({ records, aborted }: PartitionAnswer, offset: number): Pick<Fetched, 'batches' | 'next'> {
  const ahead = [...aborted].sort((a, b) => b.firstOffset - a.firstOffset);
  const aborting = new Set<number>();
  const batches: Batch[] = [];
  let next = offset;
  for (const batch of records ? batchesIn(records) : []) {
    while (ahead.length > 0 && ahead.at(-1)!.firstOffset <= batch.lastOffset) aborting.add(ahead.pop()!.producerId);
    if (batch.control) {
      if (markerOf(batch) === 'abort') aborting.delete(batch.producerId);
    } else if (batch.lastOffset >= offset && !(batch.transactional && aborting.has(batch.producerId))) {
      batches.push(batch);
    }
    next = Math.max(next, batch.lastOffset + 1);
  }
  return { batches, next };
}

function toFetched(
  { topic, partition, offset }: PartitionOffset,
  answer: PartitionAnswer | undefined,
  committed: boolean,
): Fetched {
  const name = partitionName({ topic, partition });
  if (answer?.errorCode === ERROR.offsetOutOfRange) {
    return { topic, partition, offset, batches: [], next: offset, end: -1, outOfRange: true };
  }
  checkAtLeader(answer, messages.cannotFetchPartition({ partition: name, offset }));
  const end = committed ? answer!.stableOffset : answer!.highWatermark;
  try {
    return { topic, partition, offset, ...visibleBatches(answer!, offset), end, outOfRange: false };
  } catch (error) {
    throw error instanceof CorruptBatchError
      ? new CorruptBatchError(messages.corruptPartition({ partition: name, reason: error.reason }))
      : error;
  }
}

async function fetchFrom(
  client: KafkaClient,
  leader: Broker,
  positions: PartitionOffset[],
  options: FetchOptions,
): Promise<Fetched[]> {
  const { wait = 0, maxBytes = 1024 * 1024, isolation = 'committed', signal } = options;
  const fields = {
    isolationLevel: isolation === 'committed' ? 1 : 0,
    maxWaitTime: wait,
    minBytes: 1,
    maxBytes: MAX_ANSWER_BYTES,
    topics: byTopic(positions.map((position) => ({ ...position, fetchOffset: position.offset, maxBytes }))),
  };
  const answer = await client.withOwnLink(
    leader,
    (link) => link.call('Fetch', fields, { maxWait: wait, decode: decodeAnswer }),
    signal,
  );
  check(answer, messages.cannotFetch);
  const answers = byPartitionName(flatten(answer.responses));
  return positions.map((position) =>
    toFetched(position, answers.get(partitionName(position)), isolation === 'committed'),
  );
}

/**
 * Fetches from each position, and returns results in the same order. If the response is full, later ones get nothing.
 */
export function fetchBatches(
  client: KafkaClient,
  positions: readonly PartitionOffset[],
  options: FetchOptions = {},
): Promise<Fetched[]> {
  return client.retry(async () => {
    const leaders = await client.byLeader(positions);
    const fetchAll = async (wait: number | undefined): Promise<Fetched[]> => {
      const requests = leaders.map(([leader, led]) => fetchFrom(client, leader, led, { ...options, wait }));
      const results = byPartitionName((await Promise.all(requests)).flat());
      return positions.map((position) => results.get(partitionName(position))!);
    };
    // A broker that has nothing must not hold up the others.
    if (leaders.length > 1 && options.wait) {
      const ready = await fetchAll(0);
      if (ready.some(({ next, offset, outOfRange }) => next > offset || outOfRange)) return ready;
    }
    return fetchAll(options.wait);
  }, options.signal);
}

export function* recordsIn({ topic, partition, offset: from, batches }: Fetched): Generator<FetchedRecord, void, void> {
  for (const batch of batches) {
    for (const cursor = new RecordCursor(batch); cursor.next(); ) {
      const { offset, timestamp } = cursor;
      if (offset < from) continue;
      yield {
        topic,
        partition,
        offset,
        timestamp,
        key: cursor.keyBytes(),
        value: cursor.valueBytes(),
        headers: cursor.headers(),
      };
    }
  }
}
