import { setMaxListeners } from 'node:events';
import type { LookupFunction } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { reasonOf, TransientError, WeirError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/kafka.ts';
import { type BrokerAddress, formatAddress, parseAddress } from '../connections/brokers.ts';
import type { KafkaConnection } from '../connections/connection.ts';
import { check, connectionError, ERROR, missingTopic, stepOf } from './errors.ts';
import { BrokerLink } from './link.ts';
import { groupBy, partitionName, type TopicPartition } from './partitions.ts';

/** How long a reachable cluster is retried, as while it elects a leader or loads a coordinator. */
const RETRY_TIMEOUT = 20_000;
const MAX_BACKOFF = 500;

export interface ClientOptions {
  clientId?: string;
  /** Closes the client. */
  signal?: AbortSignal;
  /** For how many milliseconds a call goes on trying to reach a broker that has gone away. 2,000 by default. */
  reconnectTimeout?: number;
  /** Whether `flushEveryMessage` sets the topics in use to flush each record to disk. */
  syncToDisk?: boolean;
  /** Replaces the system's DNS lookup. */
  lookup?: LookupFunction;
}

export interface Broker extends BrokerAddress {
  nodeId: number;
}

export interface TopicMetadata {
  name: string;
  internal: boolean;
  /** In order. `leader` is -1 while there is none. */
  partitions: { partition: number; leader: number; replicas: number[]; isr: number[] }[];
}

interface ClusterMetadata {
  clusterId: string | null;
  brokers: Broker[];
  controller: Broker;
  /** By name. Those that do not exist are left out. */
  topics: TopicMetadata[];
}

/**
 * Holds the sockets to one cluster, and knows which broker to ask for what. It connects on first use and again after a
 * failure. The functions and classes in this folder work through it, and throw `TransientError` when a retry may help.
 */
export class KafkaClient {
  readonly #connection: () => Promise<KafkaConnection>;
  readonly #options: ClientOptions;
  readonly #closing = new AbortController();
  readonly #shared = new Map<string, Promise<BrokerLink>>();
  readonly #idle = new Map<string, BrokerLink[]>();
  readonly #leaders = new Map<string, Broker>();
  readonly #coordinators = new Map<string, Broker>();
  #brokers: Broker[] = [];
  /** False until the cluster has answered once. An address that never has is more likely wrong than restarting. */
  #retriesUnreachable: boolean;

  /** If `connection` is a function, it is called for each new socket, so another process can take over the broker. */
  constructor(connection: KafkaConnection | (() => Promise<KafkaConnection>), options: ClientOptions = {}) {
    this.#connection = typeof connection === 'function' ? connection : async () => connection;
    this.#retriesUnreachable = typeof connection === 'function';
    this.#options = options;
    setMaxListeners(0, this.#closing.signal);
    if (options.signal?.aborted) this.close();
    else options.signal?.addEventListener('abort', this.close);
  }

  get syncToDisk(): boolean {
    return this.#options.syncToDisk ?? false;
  }

  /** Calls in flight fail at once. */
  readonly close = (): void => {
    this.#options.signal?.removeEventListener('abort', this.close);
    this.#closing.abort(new WeirError(messages.clientClosed));
  };

  /** Describes all topics, unless some are named. `create` allows the broker to create missing topics automatically. */
  metadata(topics?: readonly string[], { create = false } = {}): Promise<ClusterMetadata> {
    return this.retry(() => this.#describe(topics, create));
  }

  /** Retries `attempt` after each `TransientError`, and looks up leaders and coordinators again first. */
  async retry<Result>(attempt: () => Promise<Result>, signal?: AbortSignal): Promise<Result> {
    const { reconnectTimeout = 2000 } = this.#options;
    let firstFailure: number | undefined;
    for (let backoff = 10; ; backoff = Math.min(backoff * 2, MAX_BACKOFF)) {
      try {
        return await attempt();
      } catch (error) {
        if (!(error instanceof TransientError)) throw error;
        this.#leaders.clear();
        this.#coordinators.clear();
        firstFailure ??= performance.now();
        const unreachableTimeout = this.#retriesUnreachable ? reconnectTimeout : 0;
        const missing = 'code' in error && error.code === 'UNKNOWN_TOPIC_OR_PARTITION';
        const timeout = stepOf(error) || missing ? unreachableTimeout : RETRY_TIMEOUT;
        if (performance.now() - firstFailure >= timeout) throw error;
      }
      await sleep(backoff, undefined, { signal: this.#closing.signal }).catch(() =>
        this.#closing.signal.throwIfAborted(),
      );
      signal?.throwIfAborted();
    }
  }

  /** Sorts `items` by the broker that leads their partition. */
  async byLeader<Item extends TopicPartition>(items: readonly Item[]): Promise<[Broker, Item[]][]> {
    const unknown = items.some((item) => !this.#leaders.has(partitionName(item)));
    const topics = unknown ? (await this.#describe([...new Set(items.map(({ topic }) => topic))], false)).topics : [];
    const groups = groupBy(items, (item) => {
      const leader = this.#leaders.get(partitionName(item));
      if (leader) return leader.nodeId;
      const topic = topics.find(({ name }) => name === item.topic);
      if (unknown && !topic) throw missingTopic(item.topic);
      if (topic && item.partition >= topic.partitions.length) {
        check(
          { errorCode: ERROR.unknownTopicOrPartition },
          messages.cannotFindPartition({ partition: partitionName(item) }),
        );
      }
      throw new TransientError(messages.noLeader({ partition: partitionName(item) }));
    });
    return [...groups.values()].map((group) => [this.#leaders.get(partitionName(group[0]!))!, group]);
  }

  async coordinator(kind: 'group' | 'transaction', id: string): Promise<Broker> {
    const key = `${kind} ${id}`;
    const known = this.#coordinators.get(key);
    if (known) return known;
    const link = await this.anyLink();
    const answer = await link.call('GroupCoordinator', { groupId: id, coordinatorType: kind === 'group' ? 0 : 1 });
    check(
      answer,
      kind === 'group'
        ? messages.cannotFindGroupCoordinator({ id })
        : messages.cannotFindTransactionCoordinator({ id }),
    );
    this.#coordinators.set(key, answer.coordinator);
    return answer.coordinator;
  }

  askCoordinator<Result>(
    kind: 'group' | 'transaction',
    id: string,
    request: (link: BrokerLink) => Promise<Result>,
  ): Promise<Result> {
    return this.retry(async () => request(await this.link(await this.coordinator(kind, id))));
  }

  /** The link that all quick requests to a broker share. */
  async link(broker: BrokerAddress): Promise<BrokerLink> {
    const name = formatAddress(broker);
    const opening = this.#shared.get(name);
    if (opening) {
      const link = await opening;
      if (!link.closed) return link;
      if (this.#shared.get(name) !== opening) return this.link(broker);
    }
    const opened = this.#open(broker);
    this.#shared.set(name, opened);
    opened.catch(() => this.#shared.delete(name));
    return opened;
  }

  async anyLink(): Promise<BrokerLink> {
    for (const opening of this.#shared.values()) {
      const link = await opening.catch(() => undefined);
      if (link && !link.closed) return link;
    }
    const others = this.#brokers.length > 1 ? this.#brokers : [];
    const failures: unknown[] = [];
    for (const address of [...(await this.#connection()).brokers.map(parseAddress), ...others]) {
      try {
        return await this.link(address);
      } catch (error) {
        if (!(error instanceof TransientError)) throw error;
        failures.push(error);
      }
    }
    throw failures[0];
  }

  /**
   * Runs `use` on a link of its own. A broker answers the requests on a socket in order, so one that it may delay, such
   * as a fetch or a join, would block the shared link.
   */
  async withOwnLink<Result>(
    broker: BrokerAddress,
    use: (link: BrokerLink) => Promise<Result>,
    signal?: AbortSignal,
  ): Promise<Result> {
    const name = formatAddress(broker);
    const idle = this.#idle.get(name) ?? [];
    this.#idle.set(name, idle);
    while (idle.at(-1)?.closed) idle.pop();
    const link = idle.pop() ?? (await this.#open(broker));
    const abort = (): void => link.close(signal?.reason);
    signal?.addEventListener('abort', abort);
    try {
      signal?.throwIfAborted();
      return await use(link);
    } finally {
      signal?.removeEventListener('abort', abort);
      idle.push(link);
    }
  }

  async #open(address: BrokerAddress): Promise<BrokerLink> {
    const { clientId = 'weir', lookup } = this.#options;
    const { signal } = this.#closing;
    signal.throwIfAborted();
    const { brokers, tls, sasl } = await this.#connection();
    try {
      return await BrokerLink.open(address, { clientId, lookup, signal, tls, sasl });
    } catch (error) {
      const name = formatAddress(address);
      if (!stepOf(error) || brokers.includes(name)) throw error;
      // Not a message: the step's name is a key, for which the window has a label.
      throw connectionError(
        'advertised listener',
        messages.badAdvertisedListener({ brokers, advertised: name, reason: reasonOf(error) }),
        error instanceof TransientError ? 'transient' : 'permanent',
      );
    }
  }

  async #describe(names: readonly string[] | undefined, create: boolean): Promise<ClusterMetadata> {
    const link = await this.anyLink();
    const answer = await link.call('Metadata', { topics: names ?? [], allowAutoTopicCreation: create });
    const { brokers, clusterId, controllerId } = answer;
    this.#retriesUnreachable = true;
    if (brokers.length === 0) throw new TransientError(messages.noBrokers);
    this.#brokers = brokers;
    const topics: TopicMetadata[] = [];
    // kafkajs sends an empty list of names as a request for all.
    for (const found of names?.length === 0 ? [] : answer.topicMetadata) {
      const { topic, topicErrorCode: errorCode } = found;
      if (errorCode === ERROR.unknownTopicOrPartition) continue;
      check({ errorCode }, messages.cannotLookUpTopic({ topic }));
      const partitions = found.partitionMetadata.map(({ partitionId: partition, leader, replicas, isr }) => {
        const broker = brokers.find(({ nodeId }) => nodeId === leader);
        if (broker) this.#leaders.set(partitionName({ topic, partition }), broker);
        else this.#leaders.delete(partitionName({ topic, partition }));
        return { partition, leader, replicas, isr };
      });
      topics.push({
        name: topic,
        internal: found.isInternal,
        partitions: partitions.sort((a, b) => a.partition - b.partition),
      });
    }
    const controller = brokers.find(({ nodeId }) => nodeId === controllerId) ?? brokers[0]!;
    return { clusterId, brokers, controller, topics: topics.sort((a, b) => (a.name < b.name ? -1 : 1)) };
  }
}

export function partitionsOf(topics: readonly TopicMetadata[]): TopicPartition[] {
  return topics.flatMap(({ name, partitions }) => partitions.map(({ partition }) => ({ topic: name, partition })));
}
