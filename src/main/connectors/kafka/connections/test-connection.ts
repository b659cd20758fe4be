import { reasonOf } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/kafka.ts';
import type { Localizable } from '../../../shared/messages/message.ts';
import { sentences } from '../../../shared/text/sentences.ts';
import {
  CONNECTION_STEPS,
  type ConnectionReport,
  type ConnectionStep,
} from '../../../shared/topics/kafka-connection.ts';
import { type ClientOptions, KafkaClient } from '../client/client.ts';
import { stepOf } from '../client/errors.ts';
import { formatAddress } from './brokers.ts';
import type { KafkaConnection } from './connection.ts';

function describeMissing(topics: string[]): Localizable | undefined {
  if (topics.length === 0) return undefined;
  const names = topics.map((name) => messages.quotedName({ name }));
  return messages.topicsNotYetCreated({
    names: names.reduce((first, second) => messages.eitherName({ first, second })),
  });
}

/** Goes through all that a client does before its first record, with every broker, and names the step that fails. */
export async function testConnection(
  connection: KafkaConnection,
  options: Pick<ClientOptions, 'signal' | 'lookup'> = {},
  expectedTopics: string[] = [],
): Promise<ConnectionReport> {
  const uses = (step: ConnectionStep): boolean =>
    (step !== 'TLS' || !!connection.tls) && (step !== 'login' || !!connection.sasl);
  const client = new KafkaClient(connection, { ...options, reconnectTimeout: 0 });
  try {
    const { brokers, topics } = await client.metadata();
    await Promise.all(brokers.map((broker) => client.link(broker)));
    const count = topics.filter((topic) => !topic.internal).length;
    const missing = expectedTopics.filter((name) => !topics.some((topic) => topic.name === name));
    return {
      passed: CONNECTION_STEPS.filter(uses),
      message: sentences(messages.connected({ brokers: brokers.map(formatAddress), count }), describeMissing(missing)),
    };
  } catch (error) {
    const failed = stepOf(error) ?? 'Kafka';
    const passed = CONNECTION_STEPS.slice(0, CONNECTION_STEPS.indexOf(failed)).filter(uses);
    return { passed, failed, message: reasonOf(error) };
  } finally {
    client.close();
  }
}
