import type { ConnectorContext } from '../../contracts/connector.ts';
import type { SpecProblem } from '../../contracts/node-spec.ts';
import { defineSource } from '../../contracts/source.ts';
import { checkSchemas } from '../../formats/schemas/settings.ts';
import { messages } from '../../shared/messages/catalogs/kafka.ts';
import { integer, json, list, optional, refine, type SettingValues, text } from '../../shared/pipeline/settings.ts';
import { partitionName } from './client/partitions.ts';
import {
  checkCluster,
  clientFor,
  clusterSettings,
  partitionsSetting,
  readTopicName,
  testCluster,
} from './cluster-settings.ts';
import type { DirectSource } from './source/direct-source.ts';
import { lostOffsetsSetting } from './source/lost-offsets.ts';
import type { OffsetRange } from './source/offset-ranges.ts';
import type { KafkaPosition } from './source/partition-discovery.ts';
import { formatSettings, RecordDecoder } from './source/records.ts';
import { readStartAt } from './source/start-at.ts';
import { matcherOf, namedTopics, readAssign, readPattern } from './source/subscription.ts';

export const settings = {
  topics: optional(
    refine(list({ help: 'The topics to read.', example: ['topic1'], picks: 'topic' }), (names) =>
      names.map(readTopicName),
    ),
  ),
  pattern: optional(
    refine(
      text({
        help: 'In place of topics: a regular expression that whole names match, new ones too.',
        example: 'logs-.*',
      }),
      readPattern,
    ),
  ),
  assign: optional(
    json({ help: 'In place of topics: just these partitions.', example: { topic1: [0, 1] } }, readAssign),
  ),
  ...clusterSettings,
  groupId: optional(
    text({
      help: 'Commits offsets to this consumer group, and starts from them when there is no checkpoint.',
      example: 'my-group',
    }),
  ),
  startAt: json(
    {
      help: 'Where a new run begins: "latest", "earliest", a time such as "2026-01-31T09:00:00Z", or offsets such as { "topic1": { "0": 42 } }.',
      default: 'latest',
    },
    readStartAt,
  ),
  maxRatePerPartition: optional(
    integer({ help: 'The most records a second from each partition.', min: 1, example: 1000 }),
  ),
  ...formatSettings,
  onLostOffsets: lostOffsetsSetting,
  partitions: partitionsSetting,
};

function checkSubscription(values: SettingValues<typeof settings>): SpecProblem[] {
  const { pattern, partitions, startAt } = values;
  const given = (['topics', 'pattern', 'assign'] as const).filter((name) => values[name] !== undefined);
  if (given.length === 0) {
    const suggestion = messages.addTopics;
    return [{ setting: 'topics', message: messages.topicsMissing, suggestion }];
  }
  if (given.length > 1) {
    const message =
      given.length === 2
        ? messages.twoSubscriptions({ first: given[0]!, second: given[1]! })
        : messages.threeSubscriptions;
    return [{ setting: given[1], message, suggestion: messages.keepOne }];
  }
  const subscribed = matcherOf(values);
  const problems: SpecProblem[] = (Array.isArray(startAt) ? startAt : [])
    .filter((offset) => !subscribed(offset))
    .map((offset) => ({
      setting: 'startAt',
      message: messages.offsetNotRead({ partition: partitionName(offset) }),
      suggestion: messages.removeOrSubscribe({ setting: given[0]! }),
    }));
  if (pattern !== undefined && partitions !== undefined) {
    const message = messages.partitionsWithPattern;
    problems.push({ setting: 'partitions', message, suggestion: messages.removePartitions });
  }
  return problems;
}

export async function openDirectSource(
  values: SettingValues<typeof settings>,
  context: ConnectorContext,
  saved: KafkaPosition | undefined,
): Promise<DirectSource> {
  const { DirectSource } = await import('./source/direct-source.ts');
  const { topics, pattern, assign } = values;
  const subscription = topics ? { topics } : assign ? { assign } : { pattern };
  const options = { ...values, subscription, notify: context.notify };
  return DirectSource.open(await clientFor(values, context), options, context, saved);
}

export const kafka = defineSource<typeof settings, OffsetRange, KafkaPosition>({
  type: 'kafka',
  summary: 'Reads Kafka topics, a range of offsets from each partition in every batch.',
  details:
    "Spark's direct stream. Records are `{ key, value, topic, partition, offset, timestamp, headers }`, and only " +
    'committed ones are read. A topic that does not exist yet is waited for, and then read from its beginning.',
  settings,
  example: { topics: ['topic1'] },
  rereadable: true,
  check: (values) => [...checkCluster(values), ...checkSchemas(values), ...checkSubscription(values)],
  testConnection: (values, context) => testCluster(values, context, namedTopics(values)),

  open: openDirectSource,

  async peek(values, context, limit, output) {
    const { peekNewest } = await import('./source/peek.ts');
    return peekNewest(await clientFor(values, context), values, new RecordDecoder(values, context), limit, output);
  },
  lineReader: async (values) => (await import('./source/peek.ts')).producedLines(values.topics?.[0] ?? 'topic', values),

  async reader(values, context) {
    const { RangeReader } = await import('./source/range-reader.ts');
    const decoder = new RecordDecoder(values, context);
    return new RangeReader(await clientFor(values, context), decoder, { ...values, notify: context.notify });
  },
});
