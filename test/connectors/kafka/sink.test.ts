import fc from 'fast-check';
import { Partitioners } from 'kafkajs';
import { expect, test } from 'vitest';
import { partitionForKey } from '../../../src/main/connectors/kafka/client/partitioner.ts';
import { createTopic, describeTopic } from '../../../src/main/connectors/kafka/client/topics.ts';
import { COMPRESSIONS } from '../../../src/main/formats/kafka-records/compression.ts';
import { TransientError } from '../../../src/main/shared/errors.ts';
import { testBroker } from '../../support/broker.ts';
import { tempFolder } from '../../support/folders.ts';
import { connect, consume, numbered, openSink, openSource, valuesOf } from './nodes.ts';
import { API, proxyTo } from './proxy.ts';

async function writing(settings = {}) {
  const broker = await testBroker();
  const proxy = await proxyTo(broker);
  const client = connect(broker.address);
  return {
    broker,
    proxy,
    client,
    sink: await openSink({ ...proxy, dataDir: tempFolder() }, { topic: 't', ...settings }),
  };
}

/** Lets the broker do the next request of this kind, and hangs up before the client learns of it. */
function loseNextAnswer(proxy, kind) {
  let lost = false;
  proxy.answer = (api) => {
    if (api !== kind || lost) return true;
    lost = true;
    return false;
  };
  return () => lost;
}

/** Once the broker has done a request of this kind, no answer gets through until `proxy.answer` is set again. */
function goDarkAfter(proxy, kind) {
  let dark = false;
  proxy.answer = (api) => {
    dark ||= api === kind;
    return !dark;
  };
}

test.each([
  ['text', 'é', null, 'é'],
  ['a number', 1.5, null, '1.5'],
  ['bytes', Uint8Array.of(104, 105), null, 'hi'],
  ['a pair', ['k', { a: 1 }], 'k', '{"a":1}'],
  ['a tombstone', [7, null], '7', null],
  ['a longer array', [1, 2, 3], null, '[1,2,3]'],
  ['a message', { key: 'k', value: '' }, 'k', ''],
  ['a message with only a value', { value: 'v' }, null, 'v'],
  ['data that has a value', { value: 21, timestamp: 5 }, null, '{"value":21,"timestamp":5}'],
  [
    'data that JSON lacks',
    { n: 2n, set: new Set([1]), map: new Map([['a', 1]]) },
    null,
    '{"n":2,"set":[1],"map":{"a":1}}',
  ],
])('writes %s', async (_, record, key, value) => {
  const { client, sink } = await writing();
  await sink.write(1, [record]);
  const written = await consume(client, 't');
  expect(written.map((each) => [each.key?.toString() ?? null, valuesOf([each])[0]])).toEqual([[key, value]]);
});

test.each(COMPRESSIONS)("a source's records pass through unchanged under compression %s", async (compression) => {
  const { broker, sink } = await writing({ compression });
  const headers = { one: 'é', many: ['a', null] };
  const record = { key: 'k', value: 'v', topic: 't', partition: 0, offset: 0, timestamp: 1234, headers };
  await sink.write(1, [record]);
  expect((await (await openSource(broker, { topics: 't', startAt: 'earliest' })).next()).records).toEqual([record]);
});

test.each([
  [undefined, 'returns a value'],
  [() => 1, 'a function cannot be written'],
  [{ key: 'k', value: 'v', headers: 'h' }, 'headers must be an object'],
  [{ key: 'k', value: 'v', timestamp: 'noon' }, 'timestamp must be a Date'],
])('refuses the record %o, and its batch writes nothing', async (record, fault) => {
  const { client, sink } = await writing();
  await expect(sink.write(1, numbered(2000, 'x'.repeat(1000)), [record])).rejects.toThrow(fault);
  expect(await consume(client, 't')).toEqual([]);
});

test('a compacted topic refuses a record without a key', async () => {
  const broker = await testBroker();
  await createTopic(connect(broker.address), 't', { configs: { 'cleanup.policy': 'compact' } });
  await expect((await openSink(broker, { topic: 't' })).write(1, ['a'])).rejects.toThrow(
    'only records that have a key',
  );
});

test('creates the topic, keeps each key in order on its partition, and spreads records without one', async () => {
  const { client, sink } = await writing({ partitions: 3 });
  expect((await describeTopic(client, 't')).partitions).toHaveLength(3);
  for (const batchId of [1, 2, 3]) await sink.write(batchId, ['loose', ['k', `${batchId}a`]], [['k', `${batchId}b`]]);
  const written = await consume(client, 't');
  const keyed = written.filter(({ key }) => key);
  expect(valuesOf(keyed)).toEqual(['1a', '1b', '2a', '2b', '3a', '3b']);
  expect(new Set(keyed.map(({ partition }) => partition))).toEqual(new Set([partitionForKey('k', 3)]));
  expect(written.filter(({ key }) => !key).map(({ partition }) => partition)).toEqual([0, 1, 2]);
});

test("keys are hashed as by kafkajs's port of the Java partitioner", () => {
  const partitionMetadata = Array.from({ length: 1009 }, (_, partitionId) => ({ partitionId, leader: 1 }));
  const theirs = (key) =>
    Partitioners.DefaultPartitioner()({ topic: 't', partitionMetadata, message: { key: Buffer.from(key) } });
  const keys = fc.oneof(fc.string({ unit: 'binary' }), fc.uint8Array(), fc.constant('長'.repeat(1025)));
  fc.assert(
    fc.property(keys, (key) => partitionForKey(key, 1009) === theirs(key)),
    { seed: 2, numRuns: 500 },
  );
});

test('a write whose answer is lost is not doubled', async () => {
  const { client, proxy, sink } = await writing();
  const wasLost = loseNextAnswer(proxy, API.produce);
  await sink.write(1, ['a', 'b']);
  await sink.write(2, ['c']);
  expect(wasLost()).toBe(true);
  expect(valuesOf(await consume(client, 't'))).toEqual(['a', 'b', 'c']);
});

test('an outage in the middle of a commit is transient, and the batch goes on where it stopped', async () => {
  const { broker, client, proxy, sink } = await writing();
  const records = numbered(2000, 'x'.repeat(1000));
  goDarkAfter(proxy, API.produce);
  await expect(sink.write(1, records)).rejects.toBeInstanceOf(TransientError);
  const { length } = await consume(client, 't');
  expect(length > 0 && length < records.length).toBe(true);
  await broker.restart();
  proxy.answer = () => true;
  await sink.write(1, records);
  expect(valuesOf(await consume(client, 't'))).toEqual(records);
});

test.each([
  ['before', API.addOffsetsToTxn, ['a', 'b', 'a', 'b']],
  ['after', API.endTxn, ['a', 'b']],
])('a transactional batch that is cut off %s its commit is there once', async (_, api, uncommitted) => {
  const { client, proxy, sink } = await writing({ transactional: true });
  goDarkAfter(proxy, api);
  await expect(sink.write(1, ['a', 'b'])).rejects.toBeInstanceOf(TransientError);
  proxy.answer = () => true;
  await sink.write(1, ['a', 'b']);
  expect(valuesOf(await consume(client, 't'))).toEqual(['a', 'b']);
  expect(valuesOf(await consume(client, 't', 'uncommitted'))).toEqual(uncommitted);
});

test('the batch id header replaces the one that a relayed record brings', async () => {
  const { client, sink } = await writing({ batchIdHeader: 'batch' });
  await sink.write(7, [{ value: 'v', headers: { batch: '3', other: 'o' } }]);
  expect((await consume(client, 't'))[0].headers.map(String)).toEqual(['other,o', 'batch,7']);
});

test("a transactional output does not take another data folder's batch for its own", async () => {
  const { broker, client, sink } = await writing({ transactional: true });
  await sink.write(1, ['mine']);
  const other = await openSink({ ...broker, dataDir: tempFolder() }, { topic: 't', transactional: true });
  await other.write(1, ['theirs']);
  expect(valuesOf(await consume(client, 't'))).toEqual(['mine', 'theirs']);
});
