import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { reasonOf } from '../shared/errors.ts';
import { messages } from '../shared/messages/catalogs/broker.ts';
import { type Database, openDatabase } from './database.ts';
import { Groups } from './groups/groups.ts';
import { Offsets } from './groups/offsets.ts';
import { Topics } from './log/topics.ts';
import type { Notify } from './notices.ts';
import { TransactionCoordinator } from './transactions/coordinator.ts';

/** A cluster of one node: everything that requests act on. Only one may be open on a folder. */
export class Cluster {
  readonly id: string;
  readonly topics: Topics;
  readonly offsets: Offsets;
  readonly groups: Groups;
  readonly transactions: TransactionCoordinator;

  readonly #database: Database;
  readonly #notify: Notify;

  constructor(folder: string, notify: Notify) {
    this.#database = openDatabase(folder);
    this.#notify = notify;
    this.id = this.#database.prepare<[], string>('SELECT id FROM cluster').pluck().get()!;
    this.topics = new Topics(join(folder, 'topics'), this.#database, notify);
    this.offsets = new Offsets(this.#database);
    this.groups = new Groups(this.offsets);
    this.transactions = new TransactionCoordinator(this.#database, this.topics, this.offsets, notify);
  }

  /** Applies retention and forgets what has expired. Requests are served between one topic and the next. */
  async runMaintenance(now: number): Promise<void> {
    this.groups.forgetEmpty(now);
    this.transactions.expire(now);
    for (const { name } of this.topics.all()) {
      for (let partition = 0; this.topics.has(name, partition); partition++) {
        try {
          this.transactions.abortHangingTransactions(name, partition);
          this.topics.log(name, partition).applyRetention(now);
        } catch (error) {
          this.#notify(messages.retentionFailed({ topic: name, partition, reason: reasonOf(error) }));
        }
      }
      await setImmediate();
      if (!this.#database.open) return;
    }
  }

  close(): void {
    this.groups.close();
    this.transactions.close();
    this.topics.close();
    this.#database.close();
  }
}
