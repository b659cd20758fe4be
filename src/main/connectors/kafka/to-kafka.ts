import { defineSink } from '../../contracts/sink.ts';
import { COMPRESSIONS } from '../../formats/kafka-records/compression.ts';
import { messages } from '../../shared/messages/catalogs/kafka.ts';
import { choice, flag, optional, refine, text } from '../../shared/pipeline/settings.ts';
import { type PackedBatch, RecordPacker } from './client/record-packer.ts';
import {
  checkCluster,
  clientFor,
  clusterSettings,
  partitionsSetting,
  readTopicName,
  testCluster,
} from './cluster-settings.ts';
import { packRecord } from './sink/outgoing-records.ts';
import type { KafkaTicket } from './sink/topic-sink.ts';

const settings = {
  topic: refine(text({ help: 'The topic to write to.', example: 'topic2', picks: 'topic' }), readTopicName),
  ...clusterSettings,
  compression: choice(COMPRESSIONS, { help: 'How record batches are compressed.', default: 'none' }),
  transactional: flag({
    help: 'Writes each batch in one transaction with its id, which is exactly once for readers of committed records.',
    default: false,
  }),
  transactionalId: optional(
    text({ help: 'Must be unique in the cluster. By default weir.PIPELINE.NODE.', example: 'team-a.relay' }),
  ),
  batchIdHeader: optional(
    text({ help: 'A header that gets the batch id, by which readers can know a repeated batch.', example: 'batch-id' }),
  ),
  partitions: partitionsSetting,
};

export const toKafka = defineSink<typeof settings, KafkaTicket, PackedBatch[]>({
  type: 'toKafka',
  summary: 'Writes records to a Kafka topic.',
  details:
    'Takes text, bytes, `[key, value]` or `{ key, value, headers }`, and writes other objects as JSON. A null value ' +
    "is a tombstone. A key goes to the same partition as with Kafka's Java client.",
  settings,
  guarantee: ({ transactional }) => (transactional ? 'exactly once' : 'at least once'),
  testConnection: (values, context) => testCluster(values, context, [values.topic]),

  check(values) {
    const problems = checkCluster(values);
    if (values.transactionalId !== undefined && !values.transactional) {
      const message = messages.idWithoutTransactions;
      problems.push({
        setting: 'transactionalId',
        message,
        suggestion: messages.addTransactional,
      });
    }
    return problems;
  },

  async open(values, context) {
    const { TopicSink } = await import('./sink/topic-sink.ts');
    const { idempotentDelivery, transactionalDelivery } = await import('./sink/delivery.ts');
    const { topic, transactional, transactionalId = `weir.${context.pipeline}.${context.node}` } = values;
    const client = await clientFor(values, context);
    const deliver = transactional
      ? transactionalDelivery(client, topic, transactionalId, context)
      : idempotentDelivery(client, topic);
    const sink = new TopicSink(client, values, deliver);
    await sink.prepare();
    return sink;
  },

  writer: ({ compression, batchIdHeader }) => ({
    open({ batchId, index, ticket }) {
      const packer = new RecordPacker({ ...ticket, compression, rotation: ticket.rotation + index });
      const extraHeaders = batchIdHeader === undefined ? undefined : [[batchIdHeader, String(batchId)] as const];
      const packOptions = { now: Date.now(), needsKey: ticket.compacted, extraHeaders };
      return { write: (record) => packRecord(packer, record, packOptions), finish: () => packer.finish() };
    },
  }),
});
