import { z } from 'zod';
import type { Services } from '../../services/index.ts';
import { saveConnection, savedConnections, testSavedConnection } from '../../services/topics/connections.ts';
import type { TopicCalls } from '../../shared/contract/topics.ts';
import type { SavedConnection } from '../../shared/topics/kafka-connection.ts';
import { type Emit, effect, type Handlers, nothing, text } from './handler.ts';

const LONGEST_PAGE = 500;
const MOST_PARTITIONS = 10_000;

const count = z.int().nonnegative();
const inCluster = z.strictObject({ connection: text.optional() });
const inTopic = inCluster.extend({ topic: text });
const position = z.strictObject({ partition: count, offset: count });
/** The store checks it, in words that are meant for people. */
const connection = z.custom<SavedConnection>();

const messageQuery = inTopic.extend({
  partition: count.optional(),
  from: z.union([
    z.enum(['earliest', 'latest']),
    z.strictObject({ offset: count }),
    z.strictObject({ time: z.int() }),
    z.array(position),
  ]),
  direction: z.enum(['newer', 'older']),
  search: z.string().max(4096).optional(),
  limit: z.int().min(1).max(LONGEST_PAGE),
  follow: z.boolean().optional(),
});

const newMessage = inTopic.extend({
  key: z.string().nullable(),
  value: z.string().nullable(),
  headers: z.array(z.tuple([z.string(), z.string()])),
  partition: count.optional(),
});

const resetTarget = z.union([
  z.strictObject({ to: z.enum(['earliest', 'latest', 'current']) }),
  z.strictObject({ to: z.literal('offset'), offset: count }),
  z.strictObject({ to: z.literal('time'), time: z.int() }),
  z.strictObject({ to: z.literal('shift'), by: z.int() }),
]);

export function topicHandlers({ home, broker, topics }: Services, emit: Emit): Handlers<TopicCalls> {
  broker.onChange((status) => emit('broker.changed', status));
  return {
    'broker.status': { argument: nothing, run: () => broker.status ?? null },
    'topics.list': { argument: inCluster, run: ({ connection }) => topics.list(connection) },
    'topics.describe': { argument: inTopic, run: (argument) => topics.describe(argument) },
    'topics.create': effect(inTopic.extend({ partitions: z.int().min(1).max(MOST_PARTITIONS) }), (argument) =>
      topics.create(argument),
    ),
    'topics.delete': effect(inTopic, (argument) => topics.delete(argument)),
    'topics.read': { argument: messageQuery, run: (query) => topics.read(query) },
    'topics.message': { argument: inTopic.extend(position.shape), run: (argument) => topics.message(argument) },
    'topics.produce': { argument: newMessage, run: (argument) => topics.produce(argument) },
    'topics.startUpload': {
      argument: inTopic.extend({ keySeparator: text.optional() }),
      run: async (argument) => ({ upload: await topics.uploads.start(argument) }),
    },
    'topics.upload': {
      argument: z.strictObject({ upload: text, base64: z.string(), last: z.boolean() }),
      run: ({ upload, base64, last }) => topics.uploads.add(upload, Buffer.from(base64, 'base64'), last),
    },
    'topics.groups': { argument: inTopic, run: (argument) => topics.groups(argument) },
    'topics.resetGroup': {
      argument: inTopic.extend({ groupId: text, target: resetTarget, execute: z.boolean() }),
      run: (argument) => topics.resetGroup(argument),
    },

    'connections.list': { argument: nothing, run: async () => (await savedConnections(home)).list() },
    'connections.save': {
      argument: z.strictObject({ connection, replaces: text.optional() }),
      run: ({ connection, replaces }) => saveConnection(home, connection, replaces),
    },
    'connections.remove': effect(z.strictObject({ name: text }), async ({ name }) =>
      (await savedConnections(home)).remove(name),
    ),
    'connections.test': {
      argument: z.strictObject({ connection }),
      run: ({ connection }) => testSavedConnection(home, connection),
    },
  };
}
