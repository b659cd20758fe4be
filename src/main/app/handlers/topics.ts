import { z } from 'zod';
import { saveConnection, savedConnections, testSavedConnection } from '../../services/topics/connections.ts';
import { listSchemas } from '../../services/topics/schemas.ts';
import type { TopicCalls } from '../../shared/contract/topics.ts';
import { SCHEMA_FORMATS } from '../../shared/contract/topics.ts';
import type { SavedConnection } from '../../shared/topics/kafka-connection.ts';
import { effect, type Handlers, handler, nothing, text } from './handler.ts';

const LONGEST_PAGE = 500;
const MAX_PARTITIONS = 10_000;

const count = z.int().nonnegative();
const inCluster = z.strictObject({ connection: text.optional() });
const inTopic = inCluster.extend({ topic: text });
const position = z.strictObject({ partition: count, offset: count });
/** The connection store validates this, with messages that are meant for users. */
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
  keyFormat: z.enum(SCHEMA_FORMATS).optional(),
  valueFormat: z.enum(SCHEMA_FORMATS).optional(),
});

const resetTarget = z.union([
  z.strictObject({ to: z.enum(['earliest', 'latest', 'current']) }),
  z.strictObject({ to: z.literal('offset'), offset: count }),
  z.strictObject({ to: z.literal('time'), time: z.int() }),
  z.strictObject({ to: z.literal('shift'), by: z.int() }),
]);
const groupReset = inTopic.extend({ groupId: text, target: resetTarget, execute: z.boolean() });
const newTopic = inTopic.extend({ partitions: z.int().min(1).max(MAX_PARTITIONS) });
const uploadChunk = z.strictObject({ upload: text, base64: z.string(), last: z.boolean() });

export const topicHandlers: Handlers<TopicCalls> = {
  'broker.status': handler(nothing, ['broker'], (_, { broker }) => broker.status ?? null),
  'topics.list': handler(inCluster, ['topics'], ({ connection }, { topics }) => topics.list(connection)),
  'topics.describe': handler(inTopic, ['topics'], (argument, { topics }) => topics.describe(argument)),
  'topics.create': effect(newTopic, ['topics'], (argument, { topics }) => topics.create(argument)),
  'topics.delete': effect(inTopic, ['topics'], (argument, { topics }) => topics.delete(argument)),
  'topics.read': handler(messageQuery, ['topics'], (query, { topics }) => topics.read(query)),
  'topics.message': handler(inTopic.extend(position.shape), ['topics'], (argument, { topics }) =>
    topics.message(argument),
  ),
  'topics.produce': handler(newMessage, ['topics'], (argument, { topics }) => topics.produce(argument)),
  'topics.startUpload': handler(
    inTopic.extend({ keySeparator: text.optional() }),
    ['topics'],
    async (argument, { topics }) => ({ upload: await topics.uploads.start(argument) }),
  ),
  'topics.upload': handler(uploadChunk, ['topics'], ({ upload, base64, last }, { topics }) =>
    topics.uploads.add(upload, Buffer.from(base64, 'base64'), last),
  ),
  'topics.groups': handler(inTopic, ['topics'], (argument, { topics }) => topics.groups(argument)),
  'topics.resetGroup': handler(groupReset, ['topics'], (argument, { topics }) => topics.resetGroup(argument)),

  'schemas.list': handler(nothing, ['broker'], (_, { broker }) => listSchemas(broker)),

  'connections.list': handler(nothing, ['home'], async (_, { home }) => (await savedConnections(home)).list()),
  'connections.save': handler(
    z.strictObject({ connection, replaces: text.optional() }),
    ['home'],
    ({ connection, replaces }, { home }) => saveConnection(home, connection, replaces),
  ),
  'connections.remove': effect(z.strictObject({ name: text }), ['home'], async ({ name }, { home }) =>
    (await savedConnections(home)).remove(name),
  ),
  'connections.test': handler(z.strictObject({ connection }), ['home'], ({ connection }, { home }) =>
    testSavedConnection(home, connection),
  ),
};
