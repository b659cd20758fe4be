// This script is only compiled. It names every exported type, and calls the library with the released arguments.
import { type BatchInfo, type DStream, type PairDStream, type Rejection, StreamingContext, seconds } from 'weir';

export type {
  BatchArray,
  Broadcast,
  Duration,
  FlumeEvent,
  KafkaMessage,
  KinesisInitialPosition,
  KinesisRecord,
  OffsetRange,
  PipelineDocument,
  PipelineTest,
  Post,
  Settings,
  State,
  StreamingContextState,
  StreamingListener,
  StreamOf,
  WindowResult,
} from 'weir';

const ssc = new StreamingContext('local[2]', 'typed', seconds(1));
const words: DStream<string> = ssc.socketTextStream('localhost', 9999).flatMap((line) => line.split(' '));
const counts: PairDStream<string, number> = words.map((word) => [word, 1]).reduceByKey((a, b) => a + b, 2);
counts.reduceByKeyAndWindow((a, b) => a + b, seconds(30), seconds(10)).saveAsTextFiles('counts', 'txt');
ssc.kafkaStream({ topics: ['orders'], groupId: { env: 'GROUP' } }).map((message) => message.offset + 1);

export const reasons: DStream<string> = words.errors().map((rejection: Rejection) => rejection.error);
export const statusOf = (batch: BatchInfo): string => batch.status;
