export type { BatchArray } from '../core/batch-array.ts';
export { RDD } from '../core/rdd.ts';
export { Receiver } from '../core/receiver.ts';
export type { BatchOffsetRange as OffsetRange } from '../core/source.ts';
export type { PipelineDocument, PipelineTest } from '../shared/pipeline.ts';
export { type Broadcast, broadcast } from './broadcast.ts';
export type { DStream, Rejection, StreamOf, WindowResult } from './dstream.ts';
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
export type { PairDStream } from './pair-dstream.ts';
export { type FlumeEvent, FlumeUtils, type Post, TwitterUtils, ZeroMQUtils } from './receiver-utils.ts';
export { SparkConf, SparkContext } from './spark-context.ts';
export { type State, StateSpec } from './state-spec.ts';
export { StorageLevel } from './storage-level.ts';
export { type KafkaMessage, StreamingContext, type StreamingContextState } from './streaming-context.ts';
