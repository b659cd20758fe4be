import { type Command, Option } from 'commander';
import type { KafkaClient } from '../../../connectors/kafka/client/client.ts';
import { listGroups } from '../../../connectors/kafka/client/groups.ts';
import { parseBrokers } from '../../../connectors/kafka/connections/brokers.ts';
import type { LoadServices } from '../../../services/container.ts';
import {
  type Cluster,
  clientOf,
  clusterNamed,
  embeddedBrokerAt,
  isThisComputer,
  savedConnections,
} from '../../../services/topics/connections.ts';
import { InputError } from '../../../shared/errors.ts';
import { englishOf } from '../../../shared/messages/message.ts';
import type { CommandContext } from '../../command.ts';
import { version } from '../../version.ts';
import { addAlias, type Pairs, Properties, pair } from './options.ts';
import { readSecurity } from './security.ts';

export interface ClusterOptions {
  bootstrapServer?: string;
  connection?: string;
  zookeeper?: string;
  commandConfig?: string;
  commandProperty?: Pairs;
}

export interface Session {
  client: KafkaClient;
  embedded: boolean;
  /** From now on the first Ctrl-C leaves the client open, so that the command can finish what it has begun. */
  stayOpenOnInterrupt(): void;
}

/** Declares the options that name a cluster. `role` adds the older names, such as `--producer.config`. */
export function declareCluster(command: Command, role?: 'producer' | 'consumer'): void {
  const saved = new Option('--connection <name>', 'a saved connection').conflicts(['bootstrapServer', 'zookeeper']);
  command
    .option('--bootstrap-server <brokers>', 'host:port of one or more brokers (default: the embedded broker)')
    .addOption(saved)
    .addOption(new Option('--zookeeper <address>').hideHelp().conflicts('bootstrapServer'))
    .option('--command-config <file>', "client properties, such as security.protocol, in Kafka's format")
    .option('--command-property <name=value>', 'one client property; may be repeated', pair)
    .version(version(), '--version', "show Weir's version");
  addAlias(command, '--broker-list <brokers>', '--bootstrap-server');
  if (!role) return;
  addAlias(command, `--${role}.config <file>`, '--command-config');
  addAlias(command, `--${role}-property <name=value>`, '--command-property');
}

export function clientProperties({ commandConfig, commandProperty }: ClusterOptions, cwd: string): Properties {
  return new Properties({ path: commandConfig, flag: '--command-config', cwd }, commandProperty);
}

function checkZooKeeper(address: string): void {
  const hosts = address.split(',').map((each) => each.trim().replace(/(:\d+)?(\/.*)?$/, ''));
  const other = hosts.find((host) => !isThisComputer(host.replace(/^\[|\]$/g, '')));
  if (other === undefined) return;
  throw new InputError(
    `--zookeeper ${address}: Weir talks to the brokers themselves. Give theirs, such as --bootstrap-server ${other}:9092.`,
  );
}

async function chooseCluster(
  options: ClusterOptions,
  properties: Properties,
  { terminal, home }: CommandContext,
): Promise<Cluster> {
  if (options.connection !== undefined) return clusterNamed(home, options.connection);
  if (options.zookeeper !== undefined) {
    checkZooKeeper(options.zookeeper);
    terminal.err(`Note: Weir needs no ZooKeeper, and takes --zookeeper ${options.zookeeper} as its embedded broker.\n`);
    return 'embedded';
  }
  const security = await readSecurity(properties, terminal.cwd);
  const configured = properties.text('bootstrap.servers');
  const written = options.bootstrapServer ?? configured;
  if (written === undefined) {
    if (!security) return 'embedded';
    throw new InputError('The embedded broker has no TLS and no login. Name a cluster with --bootstrap-server.');
  }
  const brokers = parseBrokers(written);
  const embeddedState = security ? undefined : await embeddedBrokerAt(brokers, home);
  if (embeddedState === 'vacant') {
    terminal.err(`Note: nothing listens on ${brokers.join(', ')}, so this uses Weir's embedded broker.\n`);
  }
  return embeddedState ? 'embedded' : { brokers, ...security };
}

/** Does a tool's work on the cluster that its options name. Read the tool's own client properties before this. */
export async function withSession(
  options: ClusterOptions & { clientId: string; properties?: Properties },
  context: CommandContext,
  work: (session: Session) => Promise<number | undefined>,
): Promise<number | undefined> {
  const { terminal } = context;
  const services = await context.services('home', 'broker');
  const properties = options.properties ?? clientProperties(options, terminal.cwd);
  const clientId = properties.text('client.id') ?? options.clientId;
  const cluster = await chooseCluster(options, properties, context);
  properties.noteUnused(terminal);
  if (cluster === 'embedded' && !services.broker.status) {
    const { note, owned } = await services.broker.ensure();
    if (note && owned) terminal.err(`${englishOf(note)}\n`);
  }
  if (terminal.interrupted.aborted) return 1;
  const client = clientOf(cluster, services, { clientId, signal: terminal.killed });
  const stayOpenOnInterrupt = (): void => terminal.interrupted.removeEventListener('abort', client.close);
  terminal.interrupted.addEventListener('abort', client.close);
  try {
    return await work({ client, embedded: cluster === 'embedded', stayOpenOnInterrupt });
  } finally {
    stayOpenOnInterrupt();
    client.close();
  }
}

/** Saved connections, and the embedded broker's topics and groups if it is running. */
export async function completeNames(flag: string | undefined, load: LoadServices): Promise<string[] | undefined> {
  const services = await load('home', 'broker');
  if (flag === '--connection') return (await savedConnections(services.home)).list().map(({ name }) => name);
  if ((flag !== '--topic' && flag !== '--group') || !services.broker.status) return undefined;
  const client = clientOf('embedded', services);
  try {
    if (flag === '--group') return (await listGroups(client)).map(({ groupId }) => groupId);
    return (await client.metadata()).topics.map(({ name }) => name);
  } finally {
    client.close();
  }
}
