import type { Statement } from 'better-sqlite3';
import type { Marker } from '../../formats/kafka-records/markers.ts';
import { reasonOf } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/broker.ts';
import type { Database } from '../database.ts';
import type { Offsets } from '../groups/offsets.ts';
import type { Topics } from '../log/topics.ts';
import type { Notify } from '../notices.ts';
import { KafkaError } from '../wire/errors.ts';

export interface Producer {
  producerId: number;
  producerEpoch: number;
}

export interface TransactionalProducer extends Producer {
  transactionalId: string;
}

export type Partition = [topic: string, partition: number];

/** The latest transaction of a transactional id. */
interface Transaction extends TransactionalProducer {
  /** An old epoch with which a producer may still call `init`, after a timeout or a lost response. Otherwise -1. */
  recoverableEpoch: number;
  timeoutMs: number;
  startedAt: number;
  status: 'none' | 'open' | Marker;
  /** While it is open, the partitions that it may write to. Once it has ended, those whose markers may be missing. */
  partitions: Partition[];
}

const MAX_TIMEOUT_MS = 15 * 60 * 1000;
const FORGET_AFTER_MS = 7 * 24 * 60 * 60 * 1000;
/** One below the largest, which is kept for fencing. */
const LAST_EPOCH = 0x7ffe;

function includes(partitions: Partition[], topic: string, partition: number): boolean {
  return partitions.some((each) => each[1] === partition && each[0] === topic);
}

/**
 * Hands out producer ids and ends transactions. The outcome is stored first, together with the transaction's group
 * offsets, and the markers follow. After a kill between the two, the next start writes the missing markers.
 */
export class TransactionCoordinator {
  readonly #database: Database;
  readonly #topics: Topics;
  readonly #offsets: Offsets;
  readonly #notify: Notify;
  readonly #put: Statement;
  readonly #transactions = new Map<string, Transaction>();
  readonly #idsByProducer = new Map<number, string>();
  readonly #timeouts = new Map<string, NodeJS.Timeout>();

  constructor(database: Database, topics: Topics, offsets: Offsets, notify: Notify) {
    this.#database = database;
    this.#topics = topics;
    this.#offsets = offsets;
    this.#notify = notify;
    this.#put = database.prepare('REPLACE INTO transactions VALUES (?, ?)');
    for (const state of database.prepare<[], string>('SELECT state FROM transactions').pluck().all()) {
      this.#remember(JSON.parse(state));
    }
    this.expire(Date.now());
  }

  newProducer(): Producer {
    const next = 'UPDATE cluster SET nextProducerId = nextProducerId + 1 RETURNING nextProducerId - 1';
    return { producerId: this.#database.prepare<[], number>(next).pluck().all()[0]!, producerEpoch: 0 };
  }

  /**
   * Fences the previous producer of this transactional id, and aborts its open transaction. The producer id in `claim`
   * is -1 unless the caller is that producer.
   */
  init(claim: TransactionalProducer, timeoutMs: number): Producer {
    const { transactionalId } = claim;
    if (!transactionalId) throw new KafkaError('INVALID_REQUEST');
    if (timeoutMs <= 0 || timeoutMs > MAX_TIMEOUT_MS) throw new KafkaError('INVALID_TRANSACTION_TIMEOUT');
    const previous = this.#withMarkersWritten(transactionalId);
    if (previous && claim.producerId >= 0) {
      const epochs = [previous.producerEpoch, previous.recoverableEpoch];
      if (
        claim.producerId !== previous.producerId ||
        claim.producerEpoch < 0 ||
        !epochs.includes(claim.producerEpoch)
      ) {
        throw new KafkaError('INVALID_PRODUCER_EPOCH');
      }
    }
    if (previous?.status === 'open') this.#fence(previous, claim.producerEpoch);
    const producer =
      previous && previous.producerEpoch < LAST_EPOCH
        ? { producerId: previous.producerId, producerEpoch: previous.producerEpoch + 1 }
        : this.newProducer();
    const recoverableEpoch = claim.producerId === producer.producerId ? claim.producerEpoch : -1;
    const fresh = { recoverableEpoch, timeoutMs, startedAt: Date.now(), status: 'none' as const, partitions: [] };
    this.#save({ transactionalId, ...producer, ...fresh });
    return producer;
  }

  /** Opens a transaction if none is open, and adds the partitions to it. */
  include(producer: TransactionalProducer, partitions: Partition[]): void {
    const transaction = this.#transactionOwnedBy(producer);
    const isOpen = transaction.status === 'open';
    const all = new Map([...transaction.partitions, ...partitions].map((each) => [each.join(' '), each]));
    if (isOpen && all.size === transaction.partitions.length) return;
    const startedAt = isOpen ? transaction.startedAt : Date.now();
    this.#save({ ...transaction, status: 'open', startedAt, recoverableEpoch: -1, partitions: [...all.values()] });
  }

  checkOpen(producer: TransactionalProducer): void {
    if (this.#transactionOwnedBy(producer).status !== 'open') throw new KafkaError('INVALID_TXN_STATE');
  }

  /** A transactional batch may only go where its open transaction's marker will follow. */
  checkWrite(producer: Producer, topic: string, partition: number): void {
    const transaction = this.#ofProducer(producer.producerId);
    if (!transaction) throw new KafkaError('INVALID_PRODUCER_ID_MAPPING', 'The producer has no transactional id.');
    if (transaction.producerEpoch !== producer.producerEpoch) {
      throw new KafkaError('INVALID_PRODUCER_EPOCH', 'A newer producer has this id, or the transaction timed out.');
    }
    if (transaction.status !== 'open' || !includes(transaction.partitions, topic, partition)) {
      throw new KafkaError('INVALID_TXN_STATE', 'The partition was not added to the transaction.');
    }
  }

  /** Repeating it, as a client does when the answer was lost, changes nothing. */
  end(producer: TransactionalProducer, marker: Marker): void {
    const transaction = this.#transactionOwnedBy(producer);
    if (transaction.status === 'open') this.#end(transaction, marker);
    else if (transaction.status !== marker) throw new KafkaError('INVALID_TXN_STATE');
  }

  /** Aborts the transactions that have run out of time, writes missing markers, and forgets ids long unused. */
  expire(now: number): void {
    for (const transactionalId of [...this.#transactions.keys()]) {
      this.#inBackground(transactionalId, (transaction) => {
        const age = now - transaction.startedAt;
        if (transaction.status === 'open' && age >= transaction.timeoutMs) this.#fence(transaction);
        else if (age > FORGET_AFTER_MS) this.#forget(transaction);
      });
    }
  }

  /** A power cut can leave a log with a transaction that nobody will end, which would hold up its readers for good. */
  abortHangingTransactions(topic: string, partition: number): void {
    const log = this.#topics.log(topic, partition);
    for (const producerId of log.producersInTransaction) {
      const transaction = this.#ofProducer(producerId);
      if (transaction && includes(transaction.partitions, topic, partition)) continue;
      log.appendMarker('abort', producerId, transaction?.producerEpoch ?? 0, Date.now());
      this.#notify(messages.hangingTransactionAborted({ producerId, topic, partition }));
    }
  }

  close(): void {
    for (const timeout of this.#timeouts.values()) clearTimeout(timeout);
  }

  #ofProducer(producerId: number): Transaction | undefined {
    return this.#transactions.get(this.#idsByProducer.get(producerId) ?? '');
  }

  #transactionOwnedBy({ transactionalId, producerId, producerEpoch }: TransactionalProducer): Transaction {
    const transaction = this.#withMarkersWritten(transactionalId);
    if (transaction?.producerId !== producerId) throw new KafkaError('INVALID_PRODUCER_ID_MAPPING');
    if (transaction.producerEpoch !== producerEpoch) throw new KafkaError('INVALID_PRODUCER_EPOCH');
    return transaction;
  }

  /** The id's transaction, after writing any markers that a kill or a full disk left unwritten. */
  #withMarkersWritten(transactionalId: string): Transaction | undefined {
    const transaction = this.#transactions.get(transactionalId);
    if (transaction && transaction.status !== 'open' && transaction.partitions.length > 0) {
      this.#writeMarkers(transaction, 'missing');
    }
    return this.#transactions.get(transactionalId);
  }

  #end(transaction: Transaction, marker: Marker): void {
    const ended = { ...transaction, status: marker };
    this.#database.transaction(() => {
      this.#offsets.settle(ended.producerId, marker === 'commit');
      this.#put.run(ended.transactionalId, JSON.stringify(ended));
    })();
    this.#remember(ended);
    this.#writeMarkers(ended, 'all');
  }

  #writeMarkers(transaction: Transaction, which: 'all' | 'missing'): void {
    const { producerId, producerEpoch, status } = transaction;
    for (const [topic, partition] of transaction.partitions) {
      if (!this.#topics.has(topic, partition)) continue;
      const log = this.#topics.log(topic, partition);
      if (which === 'missing' && !log.producersInTransaction.includes(producerId)) continue;
      log.appendMarker(status === 'commit' ? 'commit' : 'abort', producerId, producerEpoch, Date.now());
    }
    this.#save({ ...transaction, partitions: [] });
  }

  /** Aborts in a new epoch, so that the producer cannot go on as if its earlier writes still stood. */
  #fence(transaction: Transaction, recoverableEpoch = transaction.producerEpoch): void {
    const producerEpoch = Math.min(transaction.producerEpoch, LAST_EPOCH) + 1;
    this.#end({ ...transaction, producerEpoch, recoverableEpoch }, 'abort');
  }

  /** Runs `action` outside any request. A failure goes to the notices, and the next `expire` tries again. */
  #inBackground(transactionalId: string, action: (transaction: Transaction) => void): void {
    try {
      action(this.#withMarkersWritten(transactionalId)!);
    } catch (error) {
      this.#notify(messages.transactionNotEnded({ id: JSON.stringify(transactionalId), reason: reasonOf(error) }));
    }
  }

  #save(transaction: Transaction): void {
    this.#put.run(transaction.transactionalId, JSON.stringify(transaction));
    this.#remember(transaction);
  }

  #remember(transaction: Transaction): void {
    const { transactionalId, startedAt, timeoutMs } = transaction;
    this.#idsByProducer.delete(this.#transactions.get(transactionalId)?.producerId ?? -1);
    this.#idsByProducer.set(transaction.producerId, transactionalId);
    this.#transactions.set(transactionalId, transaction);
    clearTimeout(this.#timeouts.get(transactionalId));
    this.#timeouts.delete(transactionalId);
    if (transaction.status !== 'open') return;
    const timeOut = (): void => this.#inBackground(transactionalId, (open) => this.#fence(open));
    const remaining = Math.max(0, Math.min(timeoutMs, startedAt + timeoutMs - Date.now()));
    this.#timeouts.set(transactionalId, setTimeout(timeOut, remaining));
  }

  #forget({ transactionalId, producerId }: Transaction): void {
    this.#database.prepare('DELETE FROM transactions WHERE id = ?').run(transactionalId);
    this.#transactions.delete(transactionalId);
    this.#idsByProducer.delete(producerId);
  }
}
