import type { TopicMetadata } from '../../connectors/kafka/client/client.ts';
import { createTopic, deleteTopic, growTopic, topicConfigs } from '../../connectors/kafka/client/topics.ts';
import { codeOf, InputError, WeirError } from '../../shared/errors.ts';
import { englishOf } from '../../shared/messages/message.ts';
import { suggest } from '../../shared/text/suggest.ts';
import { defineCommand, type Terminal } from '../command.ts';
import { LARGEST_INT, oneOf, type Pairs, pair, wholeNumber } from './support/options.ts';
import { type ClusterOptions, completeNames, declareCluster, type Session, withSession } from './support/session.ts';
import { topicPattern } from './support/topic-pattern.ts';

const FAILED = 'Error while executing topic command :';
const COLLISION_WARNING =
  "WARNING: Due to limitations in metric names, topics with a period ('.') or underscore ('_') could collide. To avoid issues it is best to use either, but not both.\n";

interface Options extends ClusterOptions {
  create?: true;
  list?: true;
  describe?: true;
  alter?: true;
  delete?: true;
  topic?: string;
  partitions?: number;
  replicationFactor?: number;
  config?: Pairs;
  ifExists?: true;
  ifNotExists?: true;
  excludeInternal?: true;
  topicsWithOverrides?: true;
  underReplicatedPartitions?: true;
  unavailablePartitions?: true;
  underMinIsrPartitions?: true;
  atMinIsrPartitions?: true;
}

type Action = (session: Session, options: Options, terminal: Terminal) => Promise<void>;

/** The topics that `--topic` matches. Where it is also a topic's exact name, a change applies to that one alone. */
async function matching({ client }: Session, options: Options): Promise<TopicMetadata[]> {
  const { topic } = options;
  const all = (await client.metadata()).topics.filter(({ internal }) => !(internal && options.excludeInternal));
  if (topic === undefined) return all;
  const exact = all.filter(({ name }) => name === topic);
  if (exact.length > 0 && (options.alter || options.delete)) return exact;
  const pattern = topicPattern(topic, '--topic');
  const found = all.filter(({ name }) => pattern.test(name));
  if (found.length > 0 || options.list || options.ifExists) return found;
  const names = all.map(({ name }) => name);
  const suggestion = suggest(topic, names, '--list shows the topics.');
  throw new WeirError(`${FAILED} Topic '${topic}' does not exist as expected. ${englishOf(suggestion)}`);
}

const create: Action = async ({ client, embedded }, options, terminal) => {
  const topic = options.topic!;
  let { replicationFactor } = options;
  if (embedded && replicationFactor !== undefined && replicationFactor > 1) {
    terminal.err(`Note: the embedded broker is one node, and takes --replication-factor ${replicationFactor} as 1.\n`);
    replicationFactor = 1;
  }
  const configs = Object.fromEntries((options.config ?? []).map(([name, value]) => [name.trim(), value.trim()]));
  if (/[._]/.test(topic)) await terminal.out(COLLISION_WARNING);
  try {
    await createTopic(client, topic, { partitions: options.partitions, replicationFactor, configs });
    await terminal.out(`Created topic ${topic}.\n`);
  } catch (error) {
    if (codeOf(error) !== 'TOPIC_ALREADY_EXISTS') throw error;
    if (options.ifNotExists) return;
    throw new WeirError(`${FAILED} Topic '${topic}' already exists. Choose another name, or add --if-not-exists.`);
  }
};

const list: Action = async (session, options, terminal) => {
  await terminal.out(`${(await matching(session, options)).map(({ name }) => name).join('\n')}\n`);
};

/** Returns undefined unless the options ask only for unhealthy partitions, such as under-replicated ones. */
function unhealthyFilter(
  options: Options,
): ((partition: TopicMetadata['partitions'][number], minIsr: number) => boolean) | undefined {
  const { underReplicatedPartitions, unavailablePartitions, underMinIsrPartitions, atMinIsrPartitions } = options;
  if (!(underReplicatedPartitions || unavailablePartitions || underMinIsrPartitions || atMinIsrPartitions)) return;
  return ({ leader, replicas, isr }, minIsr) =>
    Boolean(
      (underReplicatedPartitions && isr.length < replicas.length) ||
        (unavailablePartitions && leader < 0) ||
        (underMinIsrPartitions && (leader < 0 || isr.length < minIsr)) ||
        (atMinIsrPartitions && isr.length === minIsr),
    );
}

/** The layout is the one that Kafka's tool uses for a broker that tells no topic ids and no eligible leaders. */
const describe: Action = async (session, options, terminal) => {
  const isUnhealthy = unhealthyFilter(options);
  for (const { name, partitions } of await matching(session, options)) {
    const configs = await topicConfigs(session.client, name);
    const overrides = configs.filter(({ source }) => source !== 'default').map((each) => `${each.name}=${each.value}`);
    const minIsr = Number(configs.find((each) => each.name === 'min.insync.replicas')?.value ?? 1);
    const size = `PartitionCount: ${partitions.length}\tReplicationFactor: ${partitions[0]?.replicas.length}`;
    const hasHeading = !isUnhealthy && (!options.topicsWithOverrides || overrides.length > 0);
    const rows = partitions
      .filter((partition) => !options.topicsWithOverrides && (isUnhealthy?.(partition, minIsr) ?? true))
      .map(
        ({ partition, leader, replicas, isr }) =>
          `\tTopic: ${name}\tPartition: ${partition}\tLeader: ${leader < 0 ? 'none' : leader}\tReplicas: ${replicas}\tIsr: ${isr}\tElr: N/A\tLastKnownElr: N/A\n`,
      );
    await terminal.out((hasHeading ? `Topic: ${name}\t${size}\tConfigs: ${overrides}\n` : '') + rows.join(''));
  }
};

const alter: Action = async (session, options) => {
  for (const { name } of await matching(session, options)) await growTopic(session.client, name, options.partitions!);
};

const remove: Action = async (session, options) => {
  for (const { name } of await matching(session, options)) await deleteTopic(session.client, name);
};

const ACTIONS = { '--create': create, '--list': list, '--describe': describe, '--alter': alter, '--delete': remove };

function chooseAction(options: Options): Action {
  const { create, list, describe, alter } = options;
  const flag = oneOf(
    { '--create': create, '--list': list, '--describe': describe, '--alter': alter, '--delete': options.delete },
    'an action',
  );
  if (!list && !describe && !options.topic) throw new InputError(`${flag} needs --topic with a name.`);
  if (!create && (options.config || options.replicationFactor !== undefined)) {
    const only = options.config ? '--config' : '--replication-factor';
    throw new InputError(`${only} goes only with --create. Leave it out.`);
  }
  if (alter && options.partitions === undefined)
    throw new InputError('--alter needs --partitions with the new number.');
  if (!create && !alter && options.partitions !== undefined) {
    throw new InputError('--partitions goes only with --create and --alter. Leave it out.');
  }
  return ACTIONS[flag];
}

export const kafkaTopics = defineCommand<Options>({
  name: 'kafka-topics',
  summary: 'Creates, lists, describes, grows and deletes topics.',
  declare(command) {
    command
      .option('--create', 'create a topic')
      .option('--list', 'list the topics')
      .option('--describe', 'show partitions and settings')
      .option('--alter', 'add partitions')
      .option('--delete', 'delete topics')
      .option('--topic <name>', 'the topic; except with --create, also a regular expression')
      .option('--partitions <count>', 'with --create or --alter', wholeNumber(1, LARGEST_INT))
      .option('--replication-factor <count>', 'with --create', wholeNumber(1, 32_767))
      .option('--config <name=value>', 'a setting of the new topic; may be repeated', pair)
      .option('--if-not-exists', 'with --create, accept a topic that is already there')
      .option('--if-exists', 'accept a topic that is missing')
      .option('--exclude-internal', "leave out Kafka's own topics")
      .option('--topics-with-overrides', 'describe only topics that have settings of their own')
      .option('--under-replicated-partitions', 'describe only partitions with a replica out of sync')
      .option('--unavailable-partitions', 'describe only partitions without a leader')
      .option('--under-min-isr-partitions', 'describe only partitions with too few replicas in sync')
      .option('--at-min-isr-partitions', 'describe only partitions with just enough replicas in sync');
    declareCluster(command);
  },
  run(_operands, options, context) {
    const action = chooseAction(options);
    return withSession({ ...options, clientId: 'kafka-topics' }, context, async (session) => {
      await action(session, options, context.terminal);
      return 0;
    });
  },
  complete: completeNames,
});
