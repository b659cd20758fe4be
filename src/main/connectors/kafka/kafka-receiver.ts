import { defineReceiver } from '../../contracts/receiver-spec.ts';
import { checkSchemas } from '../../formats/schemas/settings.ts';
import { TransientError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/kafka.ts';
import { choice, isPlainObject, json, list, mustBe, text } from '../../shared/pipeline/settings.ts';
import {
  checkCluster,
  clientFor,
  clusterSettings,
  partitionsSetting,
  readTopicName,
  testCluster,
} from './cluster-settings.ts';
import type { GroupOptions } from './receiver/group-receiver.ts';
import { lostOffsetsSetting } from './source/lost-offsets.ts';
import { pairFormatSettings, RecordDecoder } from './source/records.ts';

const MAX_THREADS = 64;
const topicList = list({ help: 'Topics, with one thread each.' });

function readTopicMap(raw: unknown): GroupOptions['topics'] {
  const entries = isPlainObject(raw)
    ? Object.entries(raw)
    : [...new Set(topicList.read(raw) as string[])].map((topic) => [topic, 1] as const);
  const expected = messages.topicsWithThreads({ max: MAX_THREADS });
  const refuse = (): never => mustBe(expected, raw, messages.writeTopicMap);
  if (entries.length === 0) refuse();
  return entries.map(([topic, threads]) =>
    typeof threads === 'number' && Number.isInteger(threads) && threads >= 1 && threads <= MAX_THREADS
      ? { topic: readTopicName(topic), threads }
      : refuse(),
  );
}

function pairOf(record: unknown): unknown[] {
  const { key, value } = record as Record<string, unknown>;
  return [key, value];
}

export const kafkaReceiver = defineReceiver({
  type: 'kafkaReceiver',
  summary: 'Receives Kafka topics as members of a consumer group.',
  details:
    "Spark's older `createStream`. Records are `[key, value]`. It shares partitions with the group's other consumers, " +
    'where `kafka` reads them all, and exactly once.',
  reliability: 'reliable',
  ownStatus: true,
  startsBehind: true,
  settings: {
    topics: json(
      {
        help: 'Each topic with its number of threads, which are members of the group. A list gives each one.',
        example: { topic1: 2 },
      },
      readTopicMap,
    ),
    groupId: text({ help: 'The consumer group, which keeps the offsets.', example: 'my-group' }),
    ...clusterSettings,
    startAt: choice(['latest', 'earliest'], {
      help: 'Where to begin when the group has no offset.',
      default: 'latest',
    }),
    ...pairFormatSettings,
    onLostOffsets: lostOffsetsSetting,
    partitions: partitionsSetting,
  },
  check: (values) => [...checkCluster(values), ...checkSchemas(values)],
  testConnection: (values, context) =>
    testCluster(
      values,
      context,
      values.topics.map(({ topic }) => topic),
    ),

  async create(values, context) {
    const { GroupReceiver } = await import('./receiver/group-receiver.ts');
    const receiver = new GroupReceiver(await clientFor(values, context), { ...values, notify: context.notify });
    // If the cluster is unreachable, the receiver retries with its own back-off once it starts.
    await receiver.prepare().catch((error: unknown) => {
      if (!(error instanceof TransientError)) throw error;
    });
    return receiver;
  },

  async peek(values, context, limit, { emit, reject }) {
    const { peekNewest } = await import('./source/peek.ts');
    const subscription = { topics: values.topics.map(({ topic }) => topic) };
    const output = { emit: (record: unknown) => emit(pairOf(record)), reject };
    return peekNewest(
      await clientFor(values, context),
      subscription,
      new RecordDecoder(values, context),
      limit,
      output,
    );
  },
  async lineReader(values) {
    const read = (await import('./source/peek.ts')).producedLines('topic', values);
    return (lines) => read(lines).map(pairOf);
  },

  decoder: async (values, context) => (await import('./receiver/stored-batches.ts')).pairDecoder(values, context),
});
