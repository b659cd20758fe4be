export { Receiver } from '../contracts/receiver.ts';
export type { BatchOffsetRange as OffsetRange } from '../contracts/source.ts';
export type { BatchArray } from '../rdd/batch-array.ts';
export { RDD } from '../rdd/rdd.ts';
export { LongInteger } from '../shared/json/long-integer.ts';
export type { PipelineDocument, PipelineTest } from '../shared/pipeline/pipeline.ts';
export { type Broadcast, broadcast } from './broadcast.ts';
export type { DStream, PairDStream, Rejection, StreamOf, WindowResult } from './dstream.ts';
export { type Duration, milliseconds, minutes, seconds } from './durations.ts';
export { ConsumerStrategies, KafkaUtils, LocationStrategies } from './kafka-utils.ts';
export {
  type KinesisInitialPosition,
  KinesisInitialPositions,
  KinesisInputDStream,
  type KinesisRecord,
  KinesisUtils,
} from './kinesis-utils.ts';
export type { BatchInfo, StreamingListener } from './listeners.ts';
export type { Settings } from './node-settings.ts';
export { type FlumeEvent, FlumeUtils, type Post, TwitterUtils, ZeroMQUtils } from './receiver-utils.ts';
export { SparkConf, SparkContext } from './spark-context.ts';
export { type State, StateSpec } from './state-spec.ts';
export { StorageLevel } from './storage-level.ts';
export { type KafkaMessage, StreamingContext, type StreamingContextState } from './streaming-context.ts';
