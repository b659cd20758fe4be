import { DEFINITIONS, definitionOf } from '../log/topic-config.ts';
import type { Topics } from '../log/topics.ts';
import { attempt, KafkaError } from '../wire/errors.ts';
import {
  array,
  between,
  boolean,
  int8,
  int16,
  list,
  nullableArray,
  nullableString,
  since,
  string,
  unused,
} from '../wire/schema.ts';
import { defineApi, NODE_ID, throttleTime } from './api.ts';

export const TOPIC_RESOURCE = 2;
const BROKER_RESOURCE = 4;
const SOURCE = { topic: 1, default: 5 };

const BROKER_SETTINGS = new Map(
  Object.entries({
    'auto.create.topics.enable': 'true',
    'default.replication.factor': '1',
    'delete.topic.enable': 'true',
    'log.cleanup.policy': definitionOf('cleanup.policy').default,
    'log.retention.bytes': definitionOf('retention.bytes').default,
    'log.retention.ms': definitionOf('retention.ms').default,
    'log.segment.bytes': definitionOf('segment.bytes').default,
    'message.max.bytes': definitionOf('max.message.bytes').default,
    'node.id': String(NODE_ID),
    'num.partitions': '1',
  }),
);

interface Entry {
  name: string;
  value: string;
  readOnly: boolean;
  isDefault: boolean;
  source: number;
}

function entriesOf(type: number, resource: string, topics: Topics): Entry[] {
  if (type === BROKER_RESOURCE) {
    return [...BROKER_SETTINGS].map(([name, value]) => ({
      name,
      value,
      readOnly: true,
      isDefault: true,
      source: SOURCE.default,
    }));
  }
  if (type !== TOPIC_RESOURCE) throw new KafkaError('INVALID_REQUEST', 'Only topics and the broker have settings.');
  const { settings } = topics.get(resource);
  return [...DEFINITIONS].map(([name, definition]) => {
    const isDefault = settings[name] === undefined;
    const source = isDefault ? SOURCE.default : SOURCE.topic;
    return { name, value: settings[name] ?? definition.default, readOnly: false, isDefault, source };
  });
}

export const describeConfigs = defineApi({
  key: 32,
  versions: [0, 2],
  request: { resources: list({ type: int8, name: string, keys: nullableArray(string) }) },
  response: {
    throttle: throttleTime(),
    resources: list({
      errorCode: int16,
      errorMessage: nullableString,
      type: int8,
      name: string,
      entries: list({
        name: string,
        value: string,
        readOnly: boolean,
        isDefault: between(0, 0, boolean, false),
        source: since(1, int8, -1),
        isSensitive: unused(boolean, false),
        synonyms: unused(array(string), [], 1),
      }),
    }),
  },
  handle: ({ resources }, { topics }) => ({
    resources: resources.map(({ type, name, keys }) => {
      const { entries, ...outcome } = attempt(() => ({ entries: entriesOf(type, name, topics) }), { entries: [] });
      return { ...outcome, type, name, entries: entries.filter((entry) => !keys?.length || keys.includes(entry.name)) };
    }),
  }),
});
