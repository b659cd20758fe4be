import { messages } from '../../shared/messages/catalogs/kafka.ts';
import type { SparkAdapter } from '../support/spark-adapter.ts';
import { type clusterSettings, resolveConnection } from './cluster-settings.ts';
import { openDirectSource, type settings } from './kafka.ts';
import type { toKafka } from './to-kafka.ts';

/** Executors have neither this machine's saved connections nor its embedded broker. */
const onExecutors = {
  settings: async (values, context) =>
    values.connection ? { resolved: await resolveConnection(values, context) } : {},
  usesEmbeddedBroker: ({ brokers, connection }) => !brokers && !connection,
} satisfies SparkAdapter<typeof clusterSettings>;

/** On a cluster, Spark's own direct stream reads the topics. */
export const kafkaOnSpark: SparkAdapter<typeof settings> = {
  ...onExecutors,
  stream: {
    artifact: 'spark-streaming-kafka-0-10',
    remarks: ({ connection, onLostOffsets }) => [
      ...(connection ? [{ kind: 'caution', text: messages.sparkKeepsLogin } as const] : []),
      ...(onLostOffsets === 'fail' ? [] : [{ kind: 'caution', text: messages.sparkFailsOnLostOffset } as const]),
    ],
    async open(values, context) {
      const { directStream } = await import('./source/spark-stream.ts');
      const connection = await resolveConnection(values, context);
      return directStream(await openDirectSource(values, context, undefined), connection, values);
    },
    reader: async (values, context) => (await import('./source/framed-records.ts')).framedRecords(values, context),
  },
};

/** A transaction needs one producer for the whole batch, so only then does the driver write the records. */
export const toKafkaOnSpark: SparkAdapter<typeof toKafka.settings> = {
  ...onExecutors,
  commitsInTasks: ({ transactional }) => !transactional,
};
