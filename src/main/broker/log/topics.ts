import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { syncFolderAndParents } from '../../base/sync-folder.ts';
import { reasonOf } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/broker.ts';
import type { Database } from '../database.ts';
import type { Notify } from '../notices.ts';
import { KafkaError } from '../wire/errors.ts';
import { OpenFiles } from './open-files.ts';
import { PartitionLog } from './partition-log.ts';
import { logConfigOf, type Settings } from './topic-config.ts';

/** The limit for all topics together. */
const MAX_PARTITIONS = 10_000;

export interface Topic {
  readonly name: string;
  readonly folder: string;
  readonly partitions: number;
  readonly settings: Settings;
}

function checkName(name: string): void {
  if (/^[a-zA-Z0-9._-]{1,249}$/.test(name) && name !== '.' && name !== '..') return;
  // Not a message: it is part of a wire error, which any Kafka client may read.
  const rule = "use 1 to 249 ASCII letters, digits, '.', '_' and '-', and not '.' or '..' alone";
  throw new KafkaError('INVALID_TOPIC_EXCEPTION', `Topic name '${name.slice(0, 300)}' is invalid: ${rule}.`);
}

/**
 * A topic's folder name is short, has no dots and ends in random digits. So it is never a device name on Windows, is
 * unique on file systems that ignore case, and is not shared with an earlier topic of the same name.
 */
function folderFor(name: string): string {
  return `${name.slice(0, 40).replaceAll('.', '_')}-${randomBytes(6).toString('hex')}`;
}

/** The topics, and their partitions' logs. A log is read from disk when it is first used. */
export class Topics {
  readonly #root: string;
  readonly #database: Database;
  readonly #notify: Notify;
  readonly #files = new OpenFiles();
  readonly #topics = new Map<string, Topic>();
  readonly #logs = new Map<string, Map<number, PartitionLog>>();
  #partitionCount = 0;
  #syncing = false;

  constructor(root: string, database: Database, notify: Notify) {
    this.#root = root;
    this.#database = database;
    this.#notify = notify;
    type Row = Omit<Topic, 'settings'> & { settings: string };
    for (const row of database.prepare<[], Row>('SELECT * FROM topics WHERE name IS NOT NULL').all()) {
      const topic = { ...row, settings: JSON.parse(row.settings) };
      this.#syncDatabaseIfNeeded(topic);
      this.#remember(topic);
    }
    this.#removeDeletedFolders();
  }

  all(): Topic[] {
    return [...this.#topics.values()];
  }

  has(name: string, partition = 0): boolean {
    return partition >= 0 && partition < (this.#topics.get(name)?.partitions ?? 0);
  }

  get(name: string): Topic {
    const topic = this.#topics.get(name);
    if (topic) return topic;
    checkName(name);
    throw new KafkaError('UNKNOWN_TOPIC_OR_PARTITION', `Topic '${name}' does not exist.`);
  }

  log(name: string, partition: number): PartitionLog {
    const open = this.#logs.get(name)?.get(partition);
    if (open) return open;
    const { folder, settings } = this.get(name);
    if (!this.has(name, partition)) {
      throw new KafkaError('UNKNOWN_TOPIC_OR_PARTITION', `Topic '${name}' has no partition ${partition}.`);
    }
    const path = join(this.#root, folder, String(partition));
    const log = new PartitionLog(path, logConfigOf(settings), this.#files, this.#notify);
    this.#logs.get(name)!.set(partition, log);
    return log;
  }

  create(name: string, partitions = 1, settings: Settings = {}, validateOnly = false): void {
    checkName(name);
    if (this.has(name)) throw new KafkaError('TOPIC_ALREADY_EXISTS', `Topic '${name}' already exists.`);
    if (partitions < 1) throw new KafkaError('INVALID_PARTITIONS', 'Number of partitions must be larger than 0.');
    this.#checkPartitionLimit(partitions);
    if (!validateOnly) this.#save({ name, folder: folderFor(name), partitions, settings });
  }

  grow(name: string, partitions: number, validateOnly: boolean): void {
    const topic = this.get(name);
    if (partitions <= topic.partitions) {
      throw new KafkaError(
        'INVALID_PARTITIONS',
        `Topic '${name}' already has ${topic.partitions} partition(s), and their number can only rise.`,
      );
    }
    this.#checkPartitionLimit(partitions - topic.partitions);
    if (!validateOnly) this.#save({ ...topic, partitions });
  }

  configure(name: string, settings: Settings): void {
    this.#save({ ...this.get(name), settings });
    for (const log of this.#logs.get(name)!.values()) log.config = logConfigOf(settings);
    for (let partition = 0; this.has(name, partition); partition++) {
      this.log(name, partition).applyRetention(Date.now());
      this.log(name, partition).flush();
    }
  }

  delete(name: string): void {
    const { folder, partitions } = this.get(name);
    this.#database.prepare('UPDATE topics SET name = NULL WHERE folder = ?').run(folder);
    this.#partitionCount -= partitions;
    for (const log of this.#logs.get(name)!.values()) log.close();
    this.#topics.delete(name);
    this.#logs.delete(name);
    this.#removeDeletedFolders();
  }

  close(): void {
    for (const log of [...this.#logs.values()].flatMap((logs) => [...logs.values()])) {
      try {
        log.saveSummary();
      } catch (error) {
        this.#notify(messages.summaryNotSaved({ reason: reasonOf(error) }));
      }
      log.close();
    }
  }

  #checkPartitionLimit(added: number): void {
    const total = this.#partitionCount + added;
    if (total > MAX_PARTITIONS) {
      throw new KafkaError(
        'INVALID_PARTITIONS',
        `That would make ${total} partitions, and the embedded broker holds at most ${MAX_PARTITIONS}.`,
      );
    }
  }

  /**
   * Once any topic flushes its records to disk, the database is synced too, since it holds the topics, transactions and
   * group offsets that those records need.
   */
  #syncDatabaseIfNeeded({ settings }: Topic): void {
    if (logConfigOf(settings).flushMessages === Infinity || this.#syncing) return;
    this.#database.pragma('synchronous = FULL');
    this.#database.pragma('fullfsync = ON');
    syncFolderAndParents(dirname(this.#root));
    this.#syncing = true;
  }

  #save(topic: Topic): void {
    this.#syncDatabaseIfNeeded(topic);
    this.#database
      .prepare('REPLACE INTO topics VALUES (:folder, :name, :partitions, :settings)')
      .run({ ...topic, settings: JSON.stringify(topic.settings) });
    this.#remember(topic);
  }

  #remember(topic: Topic): void {
    this.#partitionCount += topic.partitions - (this.#topics.get(topic.name)?.partitions ?? 0);
    this.#topics.set(topic.name, topic);
    if (!this.#logs.has(topic.name)) this.#logs.set(topic.name, new Map());
  }

  #removeDeletedFolders(): void {
    const deleted = this.#database.prepare<[], string>('SELECT folder FROM topics WHERE name IS NULL').pluck().all();
    for (const folder of deleted) {
      try {
        rmSync(join(this.#root, folder), { recursive: true, force: true });
        this.#database.prepare('DELETE FROM topics WHERE folder = ?').run(folder);
      } catch (error) {
        this.#notify(messages.folderNotRemoved({ reason: reasonOf(error) }));
      }
    }
  }
}
