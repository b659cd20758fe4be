import { type KafkaClient, partitionsOf } from '../../connectors/kafka/client/client.ts';
import { commitOffsets, listGroups } from '../../connectors/kafka/client/groups.ts';
import { byPartitionName, groupBy, partitionName } from '../../connectors/kafka/client/partitions.ts';
import { createTopic, deleteTopic, describeTopic, topicConfigs } from '../../connectors/kafka/client/topics.ts';
import { RegistryClient } from '../../formats/schemas/registry-client.ts';
import type { CallArgument } from '../../shared/contract/index.ts';
import type {
  GroupInfo,
  InTopic,
  Message,
  MessagePage,
  MessageQuery,
  Position,
  TopicDetail,
  TopicSummary,
} from '../../shared/contract/topics.ts';
import { codeOf, InputError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/topics.ts';
import { boundsOf, withLeaders } from './bounds.ts';
import { ClientPool } from './client-pool.ts';
import type { TopicsDependencies } from './connections.ts';
import { FramedMessages } from './framed-messages.ts';
import { lookUpGroup, planReset, progressOf, requireInactive } from './groups.ts';
import { readMessage, readPage } from './read-page.ts';
import { TopicWriter } from './topic-writer.ts';
import { typedJsonEncoder } from './typed-json.ts';
import { Uploads } from './uploads.ts';

/** What a login may not see is left out of a view, and does not spoil the rest. */
function noneIfForbidden(error: unknown): never[] {
  if (codeOf(error)?.endsWith('_AUTHORIZATION_FAILED')) return [];
  throw error;
}

async function groupReading(client: KafkaClient, groupId: string, topic: string): Promise<GroupInfo[]> {
  const group = await lookUpGroup(client, groupId);
  const partitions = (await progressOf(client, group, topic)).map(({ partition, committed, end, lag, member }) => ({
    partition,
    committed,
    end,
    lag,
    consumer:
      member && messages.consumerOnHost({ clientId: member.clientId, host: member.clientHost.replace(/^\//, '') }),
  }));
  return partitions.length > 0 ? [{ groupId, state: group.state, members: group.members.length, partitions }] : [];
}

/** The topics view's work, on the embedded broker or a saved connection. The contract describes each call. */
export class Topics {
  readonly uploads: Uploads;
  readonly #pool: ClientPool;
  readonly #dependencies: TopicsDependencies;

  constructor(dependencies: TopicsDependencies) {
    this.#dependencies = dependencies;
    this.#pool = new ClientPool(dependencies);
    this.uploads = new Uploads(this.#pool);
  }

  list(connection: string | undefined): Promise<TopicSummary[]> {
    return this.#pool.use(connection, async (client) => {
      const topics = (await client.metadata()).topics.filter(({ internal }) => !internal);
      const bounds = groupBy(await boundsOf(client, withLeaders(topics)), ({ topic }) => topic);
      return topics.map(({ name, partitions }) => ({
        name,
        partitions: partitions.length,
        records: (bounds.get(name) ?? []).reduce((sum, { start, end }) => sum + end - start, 0),
      }));
    });
  }

  describe({ connection, topic }: InTopic): Promise<TopicDetail> {
    return this.#pool.use(connection, async (client) => {
      const described = await describeTopic(client, topic);
      const bounds = byPartitionName(await boundsOf(client, withLeaders([described])));
      const configs = await topicConfigs(client, topic).catch(noneIfForbidden);
      return {
        partitions: described.partitions.map((each) => {
          const { start, end } = bounds.get(partitionName({ topic, ...each })) ?? {};
          return { ...each, start, end };
        }),
        configs: configs.filter(({ source }) => source !== 'default').map(({ name, value }) => ({ name, value })),
      };
    });
  }

  create({ connection, topic, partitions }: CallArgument<'topics.create'>): Promise<void> {
    return this.#pool.use(connection, (client) => createTopic(client, topic, { partitions }));
  }

  delete({ connection, topic }: InTopic): Promise<void> {
    return this.#pool.use(connection, (client) => deleteTopic(client, topic));
  }

  read(query: MessageQuery): Promise<MessagePage> {
    return this.#pool.use(query.connection, (client) => readPage(client, query, this.#framed(query.connection)));
  }

  message({ connection, ...position }: InTopic & Position): Promise<Message | null> {
    return this.#pool.use(connection, (client) => readMessage(client, position, this.#framed(connection)));
  }

  produce({ connection, topic, ...message }: CallArgument<'topics.produce'>): Promise<Position | null> {
    return this.#pool.use(connection, async (client) => {
      const { keyFormat, valueFormat } = message;
      if (connection !== undefined && (keyFormat ?? valueFormat)) throw new InputError(messages.schemasOnlyEmbedded);
      const encode = await typedJsonEncoder(topic, { keyFormat, valueFormat }, this.#dependencies);
      const writer = new TopicWriter(client, topic);
      await writer.prepare();
      writer.add(encode(message), Date.now());
      const [end] = await writer.flush();
      return end ? { partition: end.partition, offset: end.offset - 1 } : null;
    });
  }

  groups({ connection, topic }: InTopic): Promise<GroupInfo[]> {
    return this.#pool.use(connection, async (client) => {
      const groups = await listGroups(client);
      const found = groups.map(({ groupId }) => groupReading(client, groupId, topic).catch(noneIfForbidden));
      return (await Promise.all(found)).flat();
    });
  }

  resetGroup({ connection, topic, groupId, target, execute }: CallArgument<'topics.resetGroup'>): Promise<Position[]> {
    return this.#pool.use(connection, async (client) => {
      await requireInactive(client, groupId);
      const offsets = await planReset(client, groupId, partitionsOf([await describeTopic(client, topic)]), target);
      if (execute) await commitOffsets(client, groupId, offsets);
      return offsets.map(({ partition, offset }) => ({ partition, offset }));
    });
  }

  close(): void {
    this.#pool.close();
  }

  /** Only the embedded broker has a registry that is known here. */
  #framed(connection: string | undefined): FramedMessages | undefined {
    if (connection !== undefined) return undefined;
    return new FramedMessages(async () => new RegistryClient(await this.#dependencies.broker.registry()));
  }
}
