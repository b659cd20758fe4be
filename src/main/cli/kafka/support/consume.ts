import { setTimeout as sleep } from 'node:timers/promises';
import type { KafkaClient } from '../../../connectors/kafka/client/client.ts';
import { type Fetched, fetchBatches, recordsIn } from '../../../connectors/kafka/client/fetch.ts';
import { type Isolation, listOffsets } from '../../../connectors/kafka/client/offsets.ts';
import { type PartitionOffset, partitionName } from '../../../connectors/kafka/client/partitions.ts';
import type { FramedMessages } from '../../../services/topics/framed-messages.ts';
import { TransientError, WeirError } from '../../../shared/errors.ts';
import type { Terminal } from '../../command.ts';
import type { MessageFormat } from './message-format.ts';
import type { Subscription } from './subscription.ts';

/** The broker answers as soon as it has a message. This only bounds how late a rebalance or a new topic is noticed. */
const FETCH_WAIT = 500;

export interface ConsumeOptions {
  format: MessageFormat;
  framed: FramedMessages;
  isolation: Isolation;
  maxMessages: number;
  /** Milliseconds without a message after which it ends. */
  timeout: number;
  skipOnError: boolean;
}

/** Prints a subscription's messages as they arrive, and waits for a broker that goes away. */
export class ConsoleConsumer {
  processed = 0;
  readonly #client: KafkaClient;
  readonly #subscription: Subscription;
  readonly #options: ConsumeOptions;
  readonly #terminal: Terminal;
  #rotation = 0;

  constructor(client: KafkaClient, subscription: Subscription, options: ConsumeOptions, terminal: Terminal) {
    this.#client = client;
    this.#subscription = subscription;
    this.#options = options;
    this.#terminal = terminal;
  }

  /** Until Ctrl-C, the timeout or the last message that was asked for. */
  async run(): Promise<void> {
    const { maxMessages, timeout } = this.#options;
    const { interrupted } = this.#terminal;
    let deadline = performance.now() + timeout;
    let failing = false;
    while (!interrupted.aborted && this.processed < maxMessages) {
      try {
        const advanced = await this.#poll(Math.ceil(Math.max(0, Math.min(FETCH_WAIT, deadline - performance.now()))));
        if (failing) this.#terminal.err('Reading again.\n');
        failing = false;
        if (advanced) deadline = performance.now() + timeout;
        else if (performance.now() >= deadline) return;
      } catch (error) {
        if (interrupted.aborted) return;
        if (!(error instanceof TransientError) || performance.now() >= deadline) throw error;
        if (!failing) this.#terminal.err(`${error.message} Trying again.\n`);
        failing = true;
        await this.#pause(FETCH_WAIT);
      }
    }
  }

  #pause(milliseconds: number): Promise<void> {
    return sleep(milliseconds, undefined, { signal: this.#terminal.interrupted }).catch(() => {});
  }

  /** Says whether any partition moved on. */
  async #poll(wait: number): Promise<boolean> {
    const { isolation } = this.#options;
    const signal = this.#terminal.interrupted;
    const all = await this.#subscription.positions(signal);
    if (all.length === 0) return this.#pause(wait).then(() => false);
    // A broker fills a full response from the first partitions, so the order rotates to give each its share.
    const first = this.#rotation % all.length;
    const positions = [...all.slice(first), ...all.slice(0, first)];
    const answers = await fetchBatches(this.#client, positions, { wait, isolation, signal });
    if (!answers.some(({ offset, next, outOfRange }) => next > offset || outOfRange)) return false;
    this.#rotation++;
    try {
      for (const [at, fetched] of answers.entries()) {
        if (signal.aborted) break;
        await (fetched.outOfRange ? this.#rewind(positions[at]!) : this.#print(fetched, positions[at]!));
      }
    } finally {
      await this.#subscription.save();
    }
    return true;
  }

  async #rewind(position: PartitionOffset): Promise<void> {
    const { offset } = (await listOffsets(this.#client, [position], 'earliest'))[0]!;
    const cause = offset > position.offset ? 'those messages are no longer kept' : 'the topic has been made anew';
    this.#terminal.err(
      `Note: ${partitionName(position)} is read from offset ${offset} and not ${position.offset}: ${cause}.\n`,
    );
    position.offset = offset;
  }

  /** Moves `position` past exactly what it has printed or skipped. */
  async #print(fetched: Fetched, position: PartitionOffset): Promise<void> {
    const { format, framed, maxMessages, skipOnError } = this.#options;
    if (format.framedParts.length > 0) await framed.prepare(recordsIn(fetched), format.framedParts);
    const parts: Buffer[] = [];
    try {
      for (const batch of fetched.batches) {
        for (const record of recordsIn({ ...fetched, batches: [batch] })) {
          if (this.processed >= maxMessages) return;
          try {
            format.print(record, batch.logAppendTime, parts);
          } catch (error) {
            if (!(error instanceof WeirError)) throw error;
            const fault = `${partitionName(record)}, offset ${record.offset}: ${error.message}.`;
            if (!skipOnError) throw new WeirError(`${fault} Choose another, or add --skip-message-on-error.`);
            this.#terminal.err(`${fault} Skipped.\n`);
          }
          this.processed++;
          position.offset = record.offset + 1;
        }
      }
      position.offset = fetched.next;
    } finally {
      if (parts.length > 0) await this.#terminal.out(Buffer.concat(parts));
    }
  }
}
