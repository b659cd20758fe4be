import type { ConnectorContext } from '../../contracts/connector.ts';
import type { SpecProblem } from '../../contracts/node-spec.ts';
import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/kafka.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import {
  integer,
  list,
  mustBe,
  optional,
  refine,
  SettingError,
  type SettingValues,
  text,
} from '../../shared/pipeline/settings.ts';
import type { KafkaClient } from './client/client.ts';
import { BrokerListError, parseBrokers } from './connections/brokers.ts';
import type { KafkaConnection } from './connections/connection.ts';

const MAX_PARTITIONS = 10_000;

function readBrokers(written: string[]): string[] {
  try {
    return parseBrokers(written);
  } catch (error) {
    throw error instanceof BrokerListError ? new SettingError(error.fault, error.suggestion) : error;
  }
}

/** The settings that say which cluster a node talks to. */
export const clusterSettings = {
  brokers: optional(
    refine(
      list({
        help: 'Brokers, as host:port. Without this or a connection, the embedded broker.',
        example: ['localhost:9092'],
      }),
      readBrokers,
    ),
  ),
  connection: optional(
    text({
      help: 'The name of a saved connection, for a cluster with TLS or a login.',
      example: 'staging',
      picks: 'connection',
    }),
  ),
};

type ClusterSettings = SettingValues<typeof clusterSettings> & {
  /** The saved connection itself, for a machine that has none saved. The Spark adapter sets it, and no pipeline file can. */
  readonly resolved?: KafkaConnection;
};

export const partitionsSetting = optional(
  integer({ help: 'Creates a missing topic, with this many partitions.', min: 1, max: MAX_PARTITIONS, example: 2 }),
);

export function readTopicName(name: string): string {
  if (/^(?!\.\.?$)[\w.-]{1,249}$/.test(name)) return name;
  return mustBe(messages.topicName, name, messages.nameRule);
}

export function checkCluster({ brokers, connection }: ClusterSettings): SpecProblem[] {
  if (!brokers || !connection) return [];
  return [
    {
      setting: 'brokers',
      message: messages.twoClusters,
      suggestion: messages.removeBrokers,
    },
  ];
}

/** For the embedded broker this returns a function, since that broker starts only when it is first needed. */
async function connectionOf(
  { brokers, connection, resolved }: ClusterSettings,
  context: ConnectorContext,
): Promise<KafkaConnection | (() => Promise<KafkaConnection>)> {
  if (brokers) return { brokers };
  if (!connection) return async () => ({ brokers: [await context.embeddedBroker()] });
  if (resolved) return resolved;
  const { SavedConnections } = await import('./connections/saved-connections.ts');
  const saved = new SavedConnections(context.home);
  return saved.resolve(saved.get(connection));
}

/** Like `connectionOf`, but starts the embedded broker if the node uses it. */
export async function resolveConnection(
  settings: ClusterSettings,
  context: ConnectorContext,
): Promise<KafkaConnection> {
  const found = await connectionOf(settings, context);
  return typeof found === 'function' ? found() : found;
}

export async function clientFor(settings: ClusterSettings, context: ConnectorContext): Promise<KafkaClient> {
  const syncToDisk = context.syncToDisk && !settings.brokers && !settings.connection;
  const { KafkaClient } = await import('./client/client.ts');
  return new KafkaClient(await connectionOf(settings, context), { signal: context.signal, syncToDisk });
}

/** A node's connection test. It creates none of `topics`, and names those that are missing. */
export async function testCluster(
  settings: ClusterSettings,
  context: ConnectorContext,
  topics: string[] | undefined,
): Promise<Localizable> {
  const { testConnection } = await import('./connections/test-connection.ts');
  const connection = await resolveConnection(settings, context);
  const { failed, message } = await testConnection(connection, { signal: context.signal }, topics);
  if (failed) throw new WeirError(message);
  return message;
}
