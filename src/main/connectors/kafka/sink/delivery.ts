import type { ConnectorContext } from '../../../contracts/connector.ts';
import { codeOf, TransientError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/kafka.ts';
import { Receipts } from '../../support/receipts.ts';
import type { KafkaClient } from '../client/client.ts';
import { groupOffsets } from '../client/groups.ts';
import { Producer } from '../client/producer.ts';
import type { PackedBatch } from '../client/record-packer.ts';
import { TransactionalProducer } from '../client/transactions.ts';

/** Writes one batch's records. It is called again with the same batch after a failure. */
export type Deliver = (batchId: number, batches: PackedBatch[]) => Promise<void>;

/** A batch that was cut off by an outage goes on where it stopped, so only a crash of Weir itself repeats records. */
export function idempotentDelivery(client: KafkaClient, topic: string): Deliver {
  let producer = new Producer(client, topic);
  let interrupted: number | undefined;
  return async (batchId, batches) => {
    const resumes = interrupted === batchId;
    if (interrupted !== undefined && !resumes) producer = new Producer(client, topic);
    interrupted = undefined;
    try {
      await producer.send(resumes ? [] : batches);
    } catch (error) {
      // The topic was deleted with what had been written to it, so the retry starts the batch again.
      if (codeOf(error) === 'UNKNOWN_TOPIC_OR_PARTITION') producer = new Producer(client, topic);
      else if (error instanceof TransientError) interrupted = batchId;
      throw error;
    }
  };
}

const RECEIPT = /^batch (\d+) of run (\S+)$/;

/**
 * Each batch is one transaction, which also commits offsets to a group named as the transactional id is. Their
 * metadata is a receipt with the batch id, so the cluster itself says which batches it has.
 */
export function transactionalDelivery(
  client: KafkaClient,
  topic: string,
  id: string,
  context: ConnectorContext,
): Deliver {
  const receipts = new Receipts(context);
  let session: { producer: TransactionalProducer; lastBatchId: number } | undefined;

  async function start(ownRuns: string[]): Promise<NonNullable<typeof session>> {
    // Starting settles the last transaction, so the receipts can be trusted only afterwards.
    const producer = await TransactionalProducer.start(client, topic, id);
    const batchIds = (await groupOffsets(client, id)).map((offset) => {
      const [, batchId, run] = RECEIPT.exec(offset.metadata) ?? [];
      return offset.topic === topic && run && ownRuns.includes(run) ? Number(batchId) : -1;
    });
    return { producer, lastBatchId: Math.max(-1, ...batchIds) };
  }

  return async (batchId, batches) => {
    const { run, runs } = await receipts.issue(batchId);
    // Even an empty batch starts the producer, to abort a transaction that a crash left open, which blocks readers.
    session ??= await start(runs);
    if (batches.length === 0) return;
    if (batchId <= session.lastBatchId) {
      context.notify('info', messages.batchAlreadyWritten({ topic, batchId }));
      return;
    }
    try {
      await session.producer.commit({
        batches,
        groupId: id,
        offsets: (written) => {
          const ends = written.length > 0 ? written : [{ topic, partition: batches[0]!.partition, offset: -1 }];
          // Not a message: the receipt is stored in Kafka, and `RECEIPT` reads it back.
          const metadata = `batch ${batchId} of run ${run}`;
          // The offset is one higher, past the commit marker, so that tools show this group without lag.
          return ends.map((end) => ({ ...end, offset: end.offset + 1, metadata }));
        },
      });
      session.lastBatchId = batchId;
    } catch (error) {
      session = undefined;
      throw error;
    }
    await receipts.stored();
  };
}
