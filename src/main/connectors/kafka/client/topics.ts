import { codeOf, TransientError, WeirError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/kafka.ts';
import type { KafkaClient, TopicMetadata } from './client.ts';
import { check, missingTopic } from './errors.ts';
import type { BrokerLink } from './link.ts';

const ADMIN_TIMEOUT = 25_000;
const TOPIC_RESOURCE = 2;
const FLUSH_EACH = { name: 'flush.messages', value: '1' };
const CONFIG_SOURCES: Record<number, TopicConfig['source']> = { 1: 'topic', 5: 'default' };
/** Kafka's own default. */
const MAX_MESSAGE_BYTES = 1_048_588;

/** The broker chooses a default for each option that is left out. */
interface NewTopic {
  partitions?: number;
  replicationFactor?: number;
  configs?: Record<string, string>;
}

interface TopicConfig {
  name: string;
  /** Null when it is secret. */
  value: string | null;
  source: 'topic' | 'broker' | 'default';
}

async function controllerLink(client: KafkaClient, topic: string): Promise<BrokerLink> {
  return client.link((await client.metadata([topic])).controller);
}

/** Brokers learn of a change a moment after the controller has made it. */
function awaitChange(client: KafkaClient, topic: string, done: (found?: TopicMetadata) => boolean): Promise<void> {
  return client.retry(async () => {
    const [found] = (await client.metadata([topic])).topics;
    if (!done(found)) throw new TransientError(messages.changeNotPropagated({ topic }));
  });
}

/** Returns once the topic can be used. Fails with the code `TOPIC_ALREADY_EXISTS` if it was there. */
export async function createTopic(client: KafkaClient, topic: string, options: NewTopic = {}): Promise<void> {
  const { partitions: numPartitions = -1, replicationFactor = -1, configs = {} } = options;
  const configEntries = Object.entries(configs).map(([name, value]) => ({ name, value }));
  await client.retry(async () => {
    const topics = [{ topic, numPartitions, replicationFactor, configEntries }];
    const link = await controllerLink(client, topic);
    const { topicErrors } = await link.call('CreateTopics', { topics, timeout: ADMIN_TIMEOUT });
    check(topicErrors[0], messages.cannotCreateTopic({ topic }));
  });
  await awaitChange(client, topic, (found) => found !== undefined);
}

/** Creates the topic unless it is there, and says whether it did. */
export async function ensureTopic(client: KafkaClient, topic: string, options: NewTopic): Promise<boolean> {
  if ((await client.metadata([topic])).topics.length > 0) return false;
  try {
    await createTopic(client, topic, options);
    return true;
  } catch (error) {
    if (codeOf(error) !== 'TOPIC_ALREADY_EXISTS') throw error;
    await awaitChange(client, topic, (found) => found !== undefined);
    return false;
  }
}

/** With `create`, a broker that makes topics on first use makes this one, as it would for any producer. */
export function describeTopic(client: KafkaClient, topic: string, { create = false } = {}): Promise<TopicMetadata> {
  const describe = async (): Promise<TopicMetadata> => {
    const [found] = (await client.metadata([topic], { create })).topics;
    if (!found) throw missingTopic(topic);
    return found;
  };
  return create ? client.retry(describe) : describe();
}

export async function growTopic(client: KafkaClient, topic: string, count: number): Promise<void> {
  await describeTopic(client, topic);
  await client.retry(async () => {
    const link = await controllerLink(client, topic);
    const { topicErrors } = await link.call('CreatePartitions', {
      topicPartitions: [{ topic, count }],
      timeout: ADMIN_TIMEOUT,
    });
    check(topicErrors[0], messages.cannotAddPartitions({ topic, count }));
  });
  await awaitChange(client, topic, (found) => !found || found.partitions.length >= count);
}

export async function deleteTopic(client: KafkaClient, topic: string): Promise<void> {
  await describeTopic(client, topic);
  await client.retry(async () => {
    const link = await controllerLink(client, topic);
    const { topicErrors } = await link.call('DeleteTopics', { topics: [topic], timeout: ADMIN_TIMEOUT });
    check(topicErrors[0], messages.cannotDeleteTopic({ topic }));
  });
  // A client that still uses the topic may have created it again already, so only a few checks are made.
  let checks = 0;
  await awaitChange(client, topic, (found) => !found || ++checks > 7);
}

export function topicConfigs(client: KafkaClient, topic: string): Promise<TopicConfig[]> {
  return client.retry(async () => {
    const link = await client.anyLink();
    const [resource] = (await link.call('DescribeConfigs', { resources: [{ type: TOPIC_RESOURCE, name: topic }] }))
      .resources;
    check(resource, messages.cannotReadConfigs({ topic }));
    return resource!.configEntries.map(({ configName: name, configValue: value, configSource }) => ({
      name,
      value,
      source: CONFIG_SOURCES[configSource] ?? 'broker',
    }));
  });
}

/** If the client has `syncToDisk`, sets these topics to flush what they hold, and every later record, to disk. */
export async function flushEveryMessage(client: KafkaClient, used: readonly { topic: string }[]): Promise<void> {
  if (!client.syncToDisk) return;
  for (const topic of new Set(used.map((each) => each.topic))) {
    const own = (await topicConfigs(client, topic)).filter(({ source }) => source === 'topic');
    if (own.some(({ name, value }) => name === FLUSH_EACH.name && value === FLUSH_EACH.value)) continue;
    const configEntries = [...own.filter(({ name }) => name !== FLUSH_EACH.name), FLUSH_EACH];
    await client.retry(async () => {
      const link = await client.anyLink();
      const { resources } = await link.call('AlterConfigs', {
        resources: [{ type: TOPIC_RESOURCE, name: topic, configEntries }],
      });
      check(resources[0], messages.cannotSetConfig({ name: FLUSH_EACH.name, topic }));
    });
  }
}

/** The topic's settings that readers and writers depend on. Kafka's defaults apply if the login may not see them. */
export async function topicLimits(
  client: KafkaClient,
  topic: string,
): Promise<{ compacted: boolean; maxBatchBytes: number }> {
  const configs = await topicConfigs(client, topic).catch((error: unknown) => {
    if (error instanceof TransientError || !(error instanceof WeirError)) throw error;
    return [];
  });
  const setting = (name: string): string => configs.find((config) => config.name === name)?.value ?? '';
  return {
    compacted: setting('cleanup.policy').includes('compact'),
    maxBatchBytes: Number(setting('max.message.bytes')) || MAX_MESSAGE_BYTES,
  };
}
