import type { KafkaClient } from '../../connectors/kafka/client/client.ts';
import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/topics.ts';
import { clientOf, clusterNamed, type TopicsDependencies } from './connections.ts';

const IDLE_LIFETIME = 30_000;

interface Entry {
  client: KafkaClient;
  users: number;
  expiry?: NodeJS.Timeout;
}

/** Keeps a cluster's sockets open from one call to the next. A connection that has been edited gets a new client. */
export class ClientPool {
  readonly #dependencies: TopicsDependencies;
  readonly #entries = new Map<string, Entry>();
  #closed = false;

  constructor(dependencies: TopicsDependencies) {
    this.#dependencies = dependencies;
  }

  /** The client stays open until `release`. */
  async lease(connection: string | undefined): Promise<{ client: KafkaClient; release(): void }> {
    const cluster = await clusterNamed(this.#dependencies.home, connection);
    if (this.#closed) throw new WeirError(messages.closing);
    const key = JSON.stringify(cluster);
    const entry = this.#entries.get(key) ?? { client: clientOf(cluster, this.#dependencies), users: 0 };
    this.#entries.set(key, entry);
    clearTimeout(entry.expiry);
    entry.users++;
    const expire = (): void => {
      this.#entries.delete(key);
      entry.client.close();
    };
    const release = (): void => {
      if (--entry.users === 0) entry.expiry = setTimeout(expire, IDLE_LIFETIME).unref();
    };
    return { client: entry.client, release };
  }

  async use<Result>(connection: string | undefined, work: (client: KafkaClient) => Promise<Result>): Promise<Result> {
    const { client, release } = await this.lease(connection);
    try {
      return await work(client);
    } finally {
      release();
    }
  }

  close(): void {
    this.#closed = true;
    for (const { client } of this.#entries.values()) client.close();
  }
}
