import { connect } from 'node:net';
import { join } from 'node:path';
import { findHost } from '../../broker/presence.ts';
import { type ClientOptions, KafkaClient } from '../../connectors/kafka/client/client.ts';
import { type BrokerAddress, parseAddress } from '../../connectors/kafka/connections/brokers.ts';
import type { KafkaConnection } from '../../connectors/kafka/connections/connection.ts';
import type { SavedConnections } from '../../connectors/kafka/connections/saved-connections.ts';
import { testConnection } from '../../connectors/kafka/connections/test-connection.ts';
import { codeOf, InputError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/topics.ts';
import type { ConnectionReport, SavedConnection } from '../../shared/topics/kafka-connection.ts';
import type { EmbeddedBroker } from './embedded-broker.ts';

const TUTORIAL_PORT = 9092;
const PROBE_TIMEOUT = 3000;

export type Cluster = KafkaConnection | 'embedded';

export interface TopicsDependencies {
  home: string;
  broker: EmbeddedBroker;
}

/** Loaded on demand, since its schema library would slow the start of every console tool. */
export async function savedConnections(home: string): Promise<SavedConnections> {
  const { SavedConnections } = await import('../../connectors/kafka/connections/saved-connections.ts');
  return new SavedConnections(home);
}

/** Saves a connection. It fails if the name belongs to any connection but the one that it `replaces`. */
export async function saveConnection(
  home: string,
  connection: SavedConnection,
  replaces: string | undefined,
): Promise<SavedConnection> {
  const store = await savedConnections(home);
  const names = store.list().map(({ name }) => name);
  const name = String(connection?.name).trim();
  if (name !== replaces && names.includes(name)) {
    throw new InputError(messages.connectionExists({ name }));
  }
  const saved = store.save(connection);
  if (replaces !== undefined && replaces !== name && names.includes(replaces)) store.remove(replaces);
  return saved;
}

export async function testSavedConnection(home: string, connection: SavedConnection): Promise<ConnectionReport> {
  return testConnection((await savedConnections(home)).resolve(connection));
}

/** A saved connection, or without a name the embedded broker. */
export async function clusterNamed(home: string, name: string | undefined): Promise<Cluster> {
  if (name === undefined) return 'embedded';
  const saved = await savedConnections(home);
  return saved.resolve(saved.get(name));
}

/** A client of the embedded broker starts it, and takes it over when the process that hosts it ends. */
export function clientOf(cluster: Cluster, { broker }: TopicsDependencies, options?: ClientOptions): KafkaClient {
  const embedded = async (): Promise<KafkaConnection> => ({ brokers: [(await broker.ensure()).address] });
  return new KafkaClient(cluster === 'embedded' ? embedded : cluster, options);
}

export function isThisComputer(host: string): boolean {
  return ['localhost', '127.0.0.1', '::1'].includes(host.toLowerCase());
}

function nothingListens(address: BrokerAddress): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect({ ...address, autoSelectFamily: true, timeout: PROBE_TIMEOUT });
    const settle = (vacant: boolean): void => {
      socket.destroy();
      resolve(vacant);
    };
    socket.on('connect', () => settle(false)).on('timeout', () => settle(false));
    socket.on('error', (error) => settle(['ECONNREFUSED', 'EADDRNOTAVAIL'].includes(codeOf(error) ?? '')));
  });
}

/**
 * Returns `running` if the embedded broker listens at these addresses, and `vacant` if they name its usual port and
 * nothing listens there. Returns undefined if they belong to another cluster. It starts nothing.
 */
export async function embeddedBrokerAt(brokers: string[], home: string): Promise<'running' | 'vacant' | undefined> {
  const addresses = brokers.map(parseAddress);
  if (!addresses.every(({ host }) => isThisComputer(host))) return undefined;
  const running = await findHost(join(home, 'broker'));
  running?.leave();
  if (addresses.some(({ port }) => port === running?.port)) return 'running';
  const usual = [TUTORIAL_PORT, Number(process.env.WEIR_BROKER_PORT)];
  if (!addresses.some(({ port }) => usual.includes(port))) return undefined;
  return (await Promise.all(addresses.map(nothingListens))).every(Boolean) ? 'vacant' : undefined;
}
