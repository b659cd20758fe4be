import { messages } from '../../shared/messages/catalogs/plan.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { suggest } from '../../shared/text/suggest.ts';

/** For each of Weir's node types and settings, the names that Spark and Kafka have for the same thing. */
const ALIASES: Record<string, string[]> = {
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

/** Like `suggest`, but it also recognises Spark's and Kafka's names. */
export function suggestName(word: string, candidates: readonly string[], fallback?: Localizable): Localizable {
  const own = Object.keys(ALIASES).find((name) => candidates.includes(name) && ALIASES[name]!.includes(word));
  return own === undefined ? suggest(word, candidates, fallback) : messages.weirCallsIt({ name: own });
}
