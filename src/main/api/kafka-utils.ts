import { InputError } from '../shared/errors.ts';
import type { DStream } from './dstream.ts';
import type { PairDStream } from './pair-dstream.ts';
import type { StorageLevel } from './storage-level.ts';
import type { KafkaMessage, StreamingContext } from './streaming-context.ts';

/** Consumer properties that have a setting, and those that tutorials pass but that have no part to play here. */
const PROPERTIES: Record<string, string | null> = {
  'bootstrap.servers': 'brokers',
  'metadata.broker.list': 'brokers',
  'group.id': 'groupId',
  'auto.offset.reset': 'startAt',
  'enable.auto.commit': null,
  'key.deserializer': null,
  'value.deserializer': null,
};

/** Spark's ways to a Kafka stream. `kafkaStream` and `kafkaReceiverStream` take every setting. */
export const KafkaUtils = {
  /** With no `bootstrap.servers`, it reads the embedded broker. */
  createDirectStream(
    ssc: StreamingContext,
    topics: readonly string[],
    kafkaParams: Record<string, unknown> = {},
  ): DStream<KafkaMessage> {
    const settings = Object.entries(kafkaParams).flatMap(([property, value]) => {
      if (Object.hasOwn(PROPERTIES, property)) return PROPERTIES[property] ? [[PROPERTIES[property], value]] : [];
      throw new InputError(
        `createDirectStream does not take "${property}". It takes ${Object.keys(PROPERTIES).join(', ')}; for more, use ssc.kafkaStream().`,
      );
    });
    return ssc.kafkaStream({ ...Object.fromEntries(settings), topics });
  },

  /** Takes brokers where Spark took ZooKeeper, or undefined for the embedded broker, and a number of threads by topic. */
  createStream(
    ssc: StreamingContext,
    brokers: string | undefined,
    groupId: string,
    topics: Record<string, number>,
    storageLevel?: StorageLevel,
  ): PairDStream<string | null, string> {
    return ssc.kafkaReceiverStream({ brokers, groupId, topics, storageLevel });
  },
};
