import { expect, test } from 'vitest';
import { parseBrokers } from '../../../src/main/connectors/kafka/connections/brokers.ts';
import { kafka } from '../../../src/main/connectors/kafka/kafka.ts';
import { kafkaReceiver } from '../../../src/main/connectors/kafka/kafka-receiver.ts';
import { toKafka } from '../../../src/main/connectors/kafka/to-kafka.ts';
import { checked } from './nodes.ts';

test.each([
  ['m1:9092，m2:9092， m3:9092', ['m1:9092', 'm2:9092', 'm3:9092']],
  [' PLAINTEXT://a:1 SASL_SSL://b:2/ ,, a:1;', ['a:1', 'b:2']],
  ['ａ：９０９３、b : 7', ['a:9093', 'b:7']],
  [
    ['kafka', '[::1]:9093', 'my_host.local:1'],
    ['kafka:9092', '[::1]:9093', 'my_host.local:1'],
  ],
])('reads the broker list %j', (written, brokers) => {
  expect(parseBrokers(written)).toEqual(brokers);
});

test.each([
  ['m1:2181,m2:2181', 'ZooKeeper address. Weir talks to the brokers themselves: give theirs, such as "m1:9092".'],
  ['zk:12181/kafka', 'ZooKeeper address'],
  ['a:65536', '"a:65536", which is not an address'],
  ['a:port', 'not an address'],
  ['::1', 'not an address'],
  [' , ', 'is empty'],
  [
    'SASL_SSL://me:hunter2@a:1',
    /^The broker list holds a user name or password\. Put the login in a saved connection\.$/,
  ],
])('refuses the broker list %j', (written, fault) => {
  expect(() => parseBrokers(written)).toThrow(fault);
});

test.each([
  ['2026-01-31T09:00:00Z', Date.UTC(2026, 0, 31, 9)],
  ['2026-01-31T09:00+08:00', Date.UTC(2026, 0, 31, 1)],
  ['2026-01-31 09:00', new Date(2026, 0, 31, 9).getTime()],
  ['2026-01-31', new Date(2026, 0, 31).getTime()],
  [1_800_000_000_000, 1_800_000_000_000],
])('reads the starting time %j', (startAt, time) => {
  expect(checked(kafka, { topics: 't', startAt })).toMatchObject({ values: { startAt: time }, problems: [] });
});

test.each([
  [kafka, {}, '"topics" is missing.'],
  [kafka, { topics: 't', pattern: 't' }, '"topics" and "pattern" each say what to read.'],
  [kafka, { topics: '../x' }, 'must be a topic\'s name, not "../x".'],
  [kafka, { pattern: 'a)(b' }, 'is not a regular expression'],
  [kafka, { pattern: 't', partitions: 2 }, 'a pattern names none'],
  [kafka, { assign: { t: [-1] } }, 'Write it like { "topic1": [0, 1] }.'],
  [kafka, { topics: 't', startAt: 'earlist' }, 'Did you mean "earliest"?'],
  [kafka, { topics: 't', startAt: 42 }, 'must be a time in milliseconds since 1970, not 42.'],
  [kafka, { topics: 't', startAt: '2026-02-31' }, 'must be a place to start'],
  [kafka, { topics: 't', startAt: { t: { first: 1 } } }, "each partition's number"],
  [kafka, { topics: 't', startAt: { t: { 0: 1.5 } } }, 'must be an offset'],
  [kafka, { topics: 't', startAt: { u: { 0: 1 } } }, 'an offset for u-0, which this node does not read'],
  [kafka, { topics: 't', brokers: 'localhost:2181' }, '"brokers" has "localhost:2181", which is a ZooKeeper address.'],
  [kafkaReceiver, { topics: { t: 0 }, groupId: 'g' }, 'each with 1 to 64 threads'],
  [kafkaReceiver, { topics: 't', groupId: 'g', brokers: 'm1:2181，m2:2181' }, 'Weir talks to the brokers themselves'],
  [toKafka, { topic: 't', brokers: 'a', connection: 'b' }, 'both name a cluster'],
  [toKafka, { topic: 't', transactionalId: 'x' }, 'Add "transactional": true'],
])('refuses settings, case %#', (spec, written, fault) => {
  expect(checked(spec, written).problems).toEqual([expect.stringContaining(fault)]);
});

test('the guarantee of toKafka follows its transactional setting', () => {
  expect([false, true].map((transactional) => toKafka.guarantee({ transactional }))).toEqual([
    'at least once',
    'exactly once',
  ]);
});
