import type { Statement } from 'better-sqlite3';
import type { Database } from '../database.ts';

export interface CommittedOffset {
  topic: string;
  partition: number;
  offset: number;
  metadata: string;
}

/** Stands in for the producer id of an offset that no open transaction holds. */
const COMMITTED = -1;

/** Groups' offsets on disk. They are kept until their group or topic is deleted. */
export class Offsets {
  readonly #database: Database;
  readonly #statements = new Map<string, Statement>();

  constructor(database: Database) {
    this.#database = database;
  }

  /** Saves the offsets atomically. With a producer id, they stay hidden until `settle` commits its transaction. */
  save(groupId: string, protocolType: string, offsets: CommittedOffset[], producerId = COMMITTED): void {
    if (offsets.length === 0) return;
    this.#database.transaction(() => {
      this.#sql(
        `INSERT INTO groups VALUES (?, ?) ON CONFLICT DO UPDATE SET protocolType = excluded.protocolType
         WHERE excluded.protocolType NOT IN ('', protocolType)`,
      ).run(groupId, protocolType);
      const put = this.#sql('REPLACE INTO offsets VALUES (?, ?, ?, ?, ?, ?)');
      for (const { topic, partition, offset, metadata } of offsets) {
        put.run(producerId, groupId, topic, partition, offset, metadata);
      }
    })();
  }

  /** Call it in the database transaction that records how the producer's transaction ended. */
  settle(producerId: number, committed: boolean): void {
    if (committed) {
      this.#sql(
        'REPLACE INTO offsets SELECT ?, groupId, topic, partition, offset, metadata FROM offsets WHERE producerId = ?',
      ).run(COMMITTED, producerId);
    }
    this.#sql('DELETE FROM offsets WHERE producerId = ?').run(producerId);
  }

  committed(groupId: string): CommittedOffset[] {
    return this.#select('producerId = -1', groupId);
  }

  /** The offsets that open transactions hold. */
  pending(groupId: string): CommittedOffset[] {
    return this.#select('producerId >= 0', groupId);
  }

  /** The groups that have committed, with their protocol types. */
  groups(): Map<string, string> {
    return new Map(this.#sql('SELECT id, protocolType FROM groups').raw().all() as [string, string][]);
  }

  protocolTypeOf(groupId: string): string | undefined {
    return this.#sql('SELECT protocolType FROM groups WHERE id = ?').pluck().get(groupId) as string | undefined;
  }

  deleteOffset(groupId: string, topic: string, partition: number): void {
    this.#sql('DELETE FROM offsets WHERE groupId = ? AND topic = ? AND partition = ?').run(groupId, topic, partition);
  }

  deleteGroup(groupId: string): void {
    this.#sql('DELETE FROM offsets WHERE groupId = ?').run(groupId);
    this.#sql('DELETE FROM groups WHERE id = ?').run(groupId);
  }

  deleteTopic(topic: string): void {
    this.#sql('DELETE FROM offsets WHERE topic = ?').run(topic);
  }

  #select(condition: string, groupId: string): CommittedOffset[] {
    const query = `SELECT topic, partition, offset, metadata FROM offsets WHERE ${condition} AND groupId = ?`;
    return this.#sql(query).all(groupId) as CommittedOffset[];
  }

  #sql(text: string): Statement {
    const statement = this.#statements.get(text) ?? this.#database.prepare(text);
    this.#statements.set(text, statement);
    return statement;
  }
}
