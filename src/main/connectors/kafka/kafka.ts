import type { ConnectorContext } from '../../contracts/connector.ts';
import type { SpecProblem } from '../../contracts/node-spec.ts';
import { defineSource } from '../../contracts/source.ts';
import { integer, json, list, optional, refine, type SettingValues, text } from '../../shared/pipeline/settings.ts';
import { partitionName } from './client/partitions.ts';
import {
  checkCluster,
  clientFor,
  clusterSettings,
  onExecutors,
  partitionsSetting,
  readTopicName,
  resolveConnection,
  testCluster,
} from './cluster-settings.ts';
import type { DirectSource } from './source/direct-source.ts';
import { lostOffsetsSetting } from './source/lost-offsets.ts';
import type { OffsetRange } from './source/offset-ranges.ts';
import type { KafkaPosition } from './source/partition-survey.ts';
import { formatSettings } from './source/records.ts';
import { readStartAt } from './source/start-at.ts';
import { matcherOf, namedTopics, readAssign, readPattern } from './source/subscription.ts';

const settings = {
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
    const suggestion = 'Add "topics": ["topic1"], or use "pattern" or "assign".';
    return [{ setting: 'topics', message: '"topics" is missing.', suggestion }];
  }
  if (given.length > 1) {
    const message = `${given.map((name) => `"${name}"`).join(' and ')} each say what to read.`;
    return [{ setting: given[1], message, suggestion: 'Keep one of them.' }];
  }
  const subscribed = matcherOf(values);
  const problems: SpecProblem[] = (Array.isArray(startAt) ? startAt : [])
    .filter((offset) => !subscribed(offset))
    .map((offset) => ({
      setting: 'startAt',
      message: `"startAt" has an offset for ${partitionName(offset)}, which this node does not read.`,
      suggestion: `Remove it, or add it to "${given[0]}".`,
    }));
  if (pattern !== undefined && partitions !== undefined) {
    const message = '"partitions" creates missing topics, and a pattern names none.';
    problems.push({ setting: 'partitions', message, suggestion: 'Remove "partitions".' });
  }
  return problems;
}

async function open(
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
  ...onExecutors,
  check: (values) => [...checkCluster(values), ...checkSubscription(values)],
  testConnection: (values, context) => testCluster(values, context, namedTopics(values)),

  open,
  spark: {
    artifact: 'spark-streaming-kafka-0-10',
    remarks: ({ connection, onLostOffsets }) => [
      ...(connection
        ? [{ kind: 'caution', text: "keeps its login in Spark's checkpoint. Let only its owner read that." } as const]
        : []),
      ...(onLostOffsets === 'fail'
        ? []
        : [{ kind: 'caution', text: 'fails there on a lost offset, whatever "onLostOffsets" says.' } as const]),
    ],
    async open(values, context) {
      const { directStream } = await import('./source/spark-stream.ts');
      const connection = await resolveConnection(values, context);
      return directStream(await open(values, context, undefined), connection, values);
    },
    reader: async (values) => (await import('./source/framed-records.ts')).framedRecords(values),
  },

  async peek(values, context, limit, output) {
    const { peekNewest } = await import('./source/peek.ts');
    return peekNewest(await clientFor(values, context), values, values, limit, output);
  },
  lineReader: async (values) => (await import('./source/peek.ts')).producedLines(values.topics?.[0] ?? 'topic', values),

  async reader(values, context) {
    const { RangeReader } = await import('./source/range-reader.ts');
    return new RangeReader(await clientFor(values, context), { ...values, notify: context.notify });
  },
});
