import { messages } from '../../shared/messages/catalogs/plan.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { suggest } from '../../shared/text/suggest.ts';

/** Weir's name for a node type or a setting, and what Spark's and Kafka's tutorials call it. */
const BORROWED: Record<string, string[]> = {
  queue: ['queueStream'],
  socket: ['socketTextStream', 'socketStream'],
  files: ['textFileStream', 'fileStream', 'binaryRecordsStream'],
  kafka: ['createDirectStream', 'kafkaStream'],
  receiver: ['receiverStream'],
  actor: ['actorStream'],
  map: ['mapToPair'],
  toFiles: ['saveAsTextFiles', 'saveAsTextFile'],
  fn: ['func', 'function', 'reduceFunc', 'updateFunc'],
  function: ['fn'],
  by: ['key', 'groupBy'],
  inverse: ['invFunc', 'invReduceFunc'],
  length: ['windowDuration', 'windowLength'],
  slide: ['slideDuration', 'slideInterval'],
  partitions: ['numPartitions'],
  batchInterval: ['batchDuration'],
  name: ['appName'],
  host: ['hostname'],
  path: ['directory', 'dataDirectory'],
  brokers: ['bootstrap.servers', 'kafka.bootstrap.servers', 'metadata.broker.list', 'zkQuorum'],
  topics: ['subscribe'],
  pattern: ['subscribePattern'],
  startAt: ['auto.offset.reset', 'startingOffsets'],
  compression: ['compression.type'],
};

/** As `suggest`, but it also knows the names that people bring with them. */
export function suggestName(word: string, candidates: readonly string[], fallback?: Localizable): Localizable {
  const own = Object.keys(BORROWED).find((name) => candidates.includes(name) && BORROWED[name]!.includes(word));
  return own === undefined ? suggest(word, candidates, fallback) : messages.weirCallsIt({ name: own });
}
