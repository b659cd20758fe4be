import { messageOf } from '../../../shared/errors.ts';
import {
  CONNECTION_STEPS,
  type ConnectionReport,
  type ConnectionStep,
} from '../../../shared/topics/kafka-connection.ts';
import { type ClientOptions, KafkaClient } from '../client/client.ts';
import { stepOf } from '../client/errors.ts';
import { formatAddress } from './brokers.ts';
import type { KafkaConnection } from './connection.ts';

/** Goes through all that a client does before its first record, with every broker, and names the step that fails. */
export async function testConnection(
  connection: KafkaConnection,
  options: Pick<ClientOptions, 'signal' | 'lookup'> = {},
  expectedTopics: string[] = [],
): Promise<ConnectionReport> {
  const uses = (step: ConnectionStep): boolean =>
    (step !== 'TLS' || !!connection.tls) && (step !== 'login' || !!connection.sasl);
  const client = new KafkaClient(connection, { ...options, patience: 0 });
  try {
    const { brokers, topics } = await client.metadata();
    await Promise.all(brokers.map((broker) => client.link(broker)));
    const count = topics.filter((topic) => !topic.internal).length;
    const missing = expectedTopics.filter((name) => !topics.some((topic) => topic.name === name));
    const lack = missing.length > 0 ? ` It has none named ${missing.map((name) => `"${name}"`).join(' or ')} yet.` : '';
    return {
      passed: CONNECTION_STEPS.filter(uses),
      message: `Connected to ${brokers.map(formatAddress).join(', ')}. The cluster has ${count} topic${count === 1 ? '' : 's'}.${lack}`,
    };
  } catch (error) {
    const failed = stepOf(error) ?? 'Kafka';
    const passed = CONNECTION_STEPS.slice(0, CONNECTION_STEPS.indexOf(failed)).filter(uses);
    return { passed, failed, message: messageOf(error) };
  } finally {
    client.close();
  }
}
