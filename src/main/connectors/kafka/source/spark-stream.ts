import { createPrivateKey, randomUUID } from 'node:crypto';
import type { BatchOffsetRange } from '../../../contracts/source.ts';
import { messages } from '../../../shared/messages/catalogs/kafka.ts';
import type { SparkStream } from '../../support/spark-adapter.ts';
import type { KafkaConnection } from '../connections/connection.ts';
import type { DirectSource } from './direct-source.ts';
import { describeRange } from './offset-ranges.ts';
import type { KafkaPosition } from './partition-discovery.ts';

const BYTES = 'org.apache.kafka.common.serialization.ByteArrayDeserializer';

function tlsParameters({ ca, cert, key, passphrase, verifyHostname }: NonNullable<KafkaConnection['tls']>): object {
  return {
    ...(ca && { 'ssl.truststore.type': 'PEM', 'ssl.truststore.certificates': ca }),
    ...(key && {
      'ssl.keystore.type': 'PEM',
      'ssl.keystore.certificate.chain': cert,
      // The only form that Java reads.
      'ssl.keystore.key': createPrivateKey({ key, passphrase }).export({ type: 'pkcs8', format: 'pem' }),
    }),
    ...(verifyHostname === false && { 'ssl.endpoint.identification.algorithm': '' }),
  };
}

// Not a message: these are settings of Kafka's Java client.
function loginParameters({ mechanism, username, password }: NonNullable<KafkaConnection['sasl']>): object {
  const module = mechanism === 'PLAIN' ? 'plain.PlainLoginModule' : 'scram.ScramLoginModule';
  const login = `username=${JSON.stringify(username)} password=${JSON.stringify(password)}`;
  return {
    'sasl.mechanism': mechanism,
    'sasl.jaas.config': `org.apache.kafka.common.security.${module} required ${login};`,
  };
}

/** A connection as the settings of Kafka's Java client. */
export function javaParameters({ brokers, tls, sasl }: KafkaConnection): object {
  return {
    'bootstrap.servers': brokers.join(),
    'security.protocol': `${sasl ? 'SASL_' : ''}${tls ? 'SSL' : 'PLAINTEXT'}`,
    ...(tls && tlsParameters(tls)),
    ...(sasl && loginParameters(sasl)),
  };
}

/** Spark's direct stream. `source` says where a new one starts, and commits to the node's consumer group. */
export function directStream(
  source: DirectSource,
  connection: KafkaConnection,
  { groupId, maxRatePerPartition }: { groupId: string | undefined; maxRatePerPartition: number | undefined },
): SparkStream {
  const { clusterId, subscription, offsets } = source.start;
  const parameters = {
    ...javaParameters(connection),
    'key.deserializer': BYTES,
    'value.deserializer': BYTES,
    // A group of its own, so that a restart need not wait for the last driver's session to run out.
    'group.id': `${groupId ?? 'weir'}-spark-${randomUUID()}`,
    'enable.auto.commit': false,
    'allow.auto.create.topics': false,
    'auto.offset.reset': 'earliest',
    'isolation.level': 'read_committed',
    'metadata.max.age.ms': 5000,
  };
  return {
    input: { kind: 'kafka', ...subscription, offsets, parameters, maxRate: maxRatePerPartition },
    identity: [clusterId, subscription],
    planOf(note) {
      const offsetRanges: BatchOffsetRange[] = JSON.parse(note);
      const ranges = offsetRanges.map(({ fromOffset: from, untilOffset: until, ...rest }) => ({
        ...rest,
        from,
        until,
      }));
      const ends = ranges.map(({ topic, partition, until }) => ({ topic, partition, offset: until }));
      return {
        offsetRanges,
        read: ranges.filter(({ from, until }) => until > from).map(describeRange),
        position: { ...source.start, offsets: ends },
      };
    },
    remedyFor: (message) =>
      /Got wrong record|Failed to get records/.test(message) ? messages.sparkNeedsEveryOffset : undefined,
    acknowledge: (position) => source.acknowledge(position as KafkaPosition),
    close: () => source.close(),
  };
}
