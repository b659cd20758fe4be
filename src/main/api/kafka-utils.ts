import { InputError } from '../shared/errors.ts';
import type { DStream, PairDStream } from './dstream.ts';
import type { Settings } from './node-settings.ts';
import type { StorageLevel } from './storage-level.ts';
import type { KafkaMessage, StreamingContext } from './streaming-context.ts';

/** Each consumer property's setting. Null marks a property that tutorials pass, and that is accepted and ignored. */
const PROPERTIES: Record<string, string | null> = {
  'bootstrap.servers': 'brokers',
  'metadata.broker.list': 'brokers',
  'group.id': 'groupId',
  'auto.offset.reset': 'startAt',
  'enable.auto.commit': null,
  'key.deserializer': null,
  'value.deserializer': null,
};

/** Kafka 0.8's names for the earliest and the latest offset. */
const OLD_ENDS: Record<string, string> = { smallest: 'earliest', largest: 'latest' };

type KafkaParams = Record<string, unknown> | ReadonlyMap<string, unknown>;
type Topics = readonly string[] | ReadonlySet<string>;

/** Spark's choices of where partitions are read. They make no difference on one machine. */
export const LocationStrategies = { PreferConsistent: 'PreferConsistent', PreferBrokers: 'PreferBrokers' } as const;

export interface ConsumerStrategy {
  settings: Settings['kafka'];
}

function settingsOf(kafkaParams: KafkaParams = {}): Settings['kafka'] {
  const given = kafkaParams instanceof Map ? [...kafkaParams] : Object.entries(kafkaParams);
  const settings = given.flatMap(([property, value]) => {
    if (!Object.hasOwn(PROPERTIES, property)) {
      throw new InputError(
        `createDirectStream does not take "${property}". It takes ${Object.keys(PROPERTIES).join(', ')}; for more, use ssc.kafkaStream().`,
      );
    }
    const setting = PROPERTIES[property];
    return setting ? [[setting, setting === 'startAt' ? (OLD_ENDS[String(value)] ?? value) : value]] : [];
  });
  return Object.fromEntries(settings);
}

export const ConsumerStrategies = {
  Subscribe(topics: Topics, kafkaParams?: KafkaParams): ConsumerStrategy {
    return {
      settings: { ...settingsOf(kafkaParams), topics: topics instanceof Set ? [...topics] : (topics as string[]) },
    };
  },

  SubscribePattern(pattern: string | RegExp, kafkaParams?: KafkaParams): ConsumerStrategy {
    return { settings: { ...settingsOf(kafkaParams), pattern: pattern instanceof RegExp ? pattern.source : pattern } };
  },
};

/** In the order of Spark's 0-10 integration, of its 0-8 one, and of PySpark. */
type DirectArguments =
  | [location: keyof typeof LocationStrategies, strategy: ConsumerStrategy]
  | [kafkaParams: KafkaParams, topics: Topics]
  | [topics: Topics, kafkaParams?: KafkaParams];

function strategyOf([first, second]: DirectArguments): ConsumerStrategy {
  if (typeof first === 'string' && Object.hasOwn(LocationStrategies, first)) return second as ConsumerStrategy;
  const [topics, kafkaParams] = Array.isArray(second) || second instanceof Set ? [second, first] : [first, second];
  return ConsumerStrategies.Subscribe(topics as Topics, kafkaParams as KafkaParams | undefined);
}

/** Spark's factory methods for Kafka streams. `kafkaStream` and `kafkaReceiverStream` take every setting. */
export const KafkaUtils = {
  /** With no `bootstrap.servers`, it reads the embedded broker. */
  createDirectStream(ssc: StreamingContext, ...given: DirectArguments): DStream<KafkaMessage> {
    return ssc.kafkaStream(strategyOf(given).settings);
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
