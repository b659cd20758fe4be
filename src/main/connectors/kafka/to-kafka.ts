import type { Encoder } from '../../contracts/format.ts';
import { defineSink } from '../../contracts/sink.ts';
import { COMPRESSIONS } from '../../formats/kafka-records/compression.ts';
import { FORMAT_NAMES, formatNamed, ownFormatSettings } from '../../formats/messages/index.ts';
import { warning } from '../../formats/messages/warnings.ts';
import { checkSchemas } from '../../formats/schemas/settings.ts';
import { messages as formatMessages } from '../../shared/messages/catalogs/formats.ts';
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
  keyFormat: choice(FORMAT_NAMES, {
    help: 'How keys are written. Under text, bytes stay as they are and other objects become JSON.',
    default: 'text',
  }),
  valueFormat: choice(FORMAT_NAMES, {
    help: 'How values are written. Null is a tombstone in every format.',
    default: 'text',
  }),
  ...ownFormatSettings,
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
    const problems = [...checkCluster(values), ...checkSchemas(values)];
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

  async writer(settings, context) {
    const { topic, compression, batchIdHeader } = settings;
    const encoderOf = async (part: 'key' | 'value'): Promise<Encoder> => {
      const setting = `${part}Format` as const;
      return formatNamed(settings[setting]).encoder(settings, { topic, part, setting }, context);
    };
    const [keys, values] = [await encoderOf('key'), await encoderOf('value')];
    const onHalfCharacter = warning(context, formatMessages.halfCharacter);
    return {
      async open({ batchId, index, ticket }) {
        await keys.prepare?.();
        await values.prepare?.();
        const packer = new RecordPacker({ ...ticket, compression, rotation: ticket.rotation + index });
        const extraHeaders = batchIdHeader === undefined ? undefined : [[batchIdHeader, String(batchId)] as const];
        const packOptions = {
          keys,
          values,
          onHalfCharacter,
          now: Date.now(),
          needsKey: ticket.compacted,
          extraHeaders,
        };
        return { write: (record) => packRecord(packer, record, packOptions), finish: () => packer.finish() };
      },
    };
  },
});
