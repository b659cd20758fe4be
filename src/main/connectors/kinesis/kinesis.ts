import type { SpecProblem } from '../../contracts/node-spec.ts';
import { defineReceiver } from '../../contracts/receiver-spec.ts';
import { formatNamed } from '../../formats/messages/index.ts';
import { messages } from '../../shared/messages/catalogs/kinesis.ts';
import { checkAccount } from '../aws/settings.ts';
import { payloadReader } from '../support/payloads.ts';
import { type KinesisSettings, kinesisSettings } from './settings.ts';

function check(settings: KinesisSettings): SpecProblem[] {
  const problems = checkAccount(settings);
  if (settings.checkpointInterval !== undefined && settings.applicationName === undefined) {
    problems.push({
      setting: 'checkpointInterval',
      message: messages.checkpointIntervalUnused,
      suggestion: messages.removeOrSetApplication,
      severity: 'warning',
    });
  }
  return problems;
}

export const kinesis = defineReceiver({
  type: 'kinesis',
  summary: 'Reads every shard of an Amazon Kinesis data stream.',
  details:
    "Spark's `KinesisInputDStream`. Records are `{ data, partitionKey, sequenceNumber, subSequenceNumber, shardId, timestamp }`, " +
    'with aggregated ones unpacked. After a split or a merge, parents are read to their end before their children.',
  settings: kinesisSettings,
  reliability: 'reliable',
  ownStatus: true,
  startsBehind: true,
  check,
  testConnection: async (values, { signal }) => (await import('./probe.ts')).testStream(values, signal),
  peek: async (...given) => (await import('./probe.ts')).peekStream(...given),
  lineReader:
    async ({ format }) =>
    (lines) =>
      lines.map((line, index) => ({
        data: formatNamed(format).fromLine(line),
        partitionKey: 'key',
        sequenceNumber: String(index),
        subSequenceNumber: 0,
        shardId: 'shardId-000000000000',
        timestamp: 0,
      })),

  async create(values, context) {
    const startedAt = Date.now();
    await (await import('./probe.ts')).failIfRefused(values);
    const { KinesisReceiver } = await import('./kinesis-receiver.ts');
    return new KinesisReceiver(values, await payloadReader(values.format, context), context, startedAt);
  },
});
