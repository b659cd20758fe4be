import kafkajs from 'kafkajs';
import { expect, onTestFinished, test } from 'vitest';
import { testBroker } from '../support/broker.ts';

const { Kafka, logLevel, Partitioners, CompressionTypes, ConfigResourceTypes } = kafkajs;

async function setUp() {
  const broker = await testBroker();
  const kafka = new Kafka({ brokers: [broker.address], logLevel: logLevel.NOTHING });

  async function connected(client) {
    onTestFinished(() => client.disconnect());
    await client.connect();
    return client;
  }

  async function consume(topic, groupId) {
    const consumer = await connected(kafka.consumer({ groupId, maxWaitTimeInMs: 50, heartbeatInterval: 50 }));
    const member = { consumer, messages: [], partitions: [] };
    consumer.on(consumer.events.GROUP_JOIN, ({ payload }) => {
      member.partitions = payload.memberAssignment[topic] ?? [];
    });
    await consumer.subscribe({ topic, fromBeginning: true });
    await consumer.run({ eachMessage: async ({ message }) => void member.messages.push(message) });
    return member;
  }

  const producer = (options?) =>
    connected(kafka.producer({ createPartitioner: Partitioners.DefaultPartitioner, ...options }));
  return { admin: await connected(kafka.admin()), producer, consume };
}

const eventually = (read) => expect.poll(read, { timeout: 50_000 });
const valuesOf = ({ messages }) => messages.map(({ value }) => String(value));

test('keys, headers, timestamps and tombstones pass through a topic that is created on first use', async () => {
  const { admin, producer, consume } = await setUp();
  const messages = [
    { key: 'clé', value: '你好', headers: { trace: 'a1' }, timestamp: '1000' },
    { key: 'clé', value: null, timestamp: '3000' },
  ];
  await (await producer()).send({ topic: 'fresh', messages, compression: CompressionTypes.GZIP });
  const reader = await consume('fresh', 'readers');
  await eventually(() => reader.messages).toMatchObject([
    {
      offset: '0',
      key: Buffer.from('clé'),
      value: Buffer.from('你好'),
      headers: { trace: Buffer.from('a1') },
      timestamp: '1000',
    },
    { offset: '1', value: null, timestamp: '3000' },
  ]);
  expect(await admin.fetchTopicOffsetsByTimestamp('fresh', 2000)).toEqual([{ partition: 0, offset: '1' }]);
});

test('members share partitions, and one takes over from the offsets of another that leaves', async () => {
  const { admin, producer, consume } = await setUp();
  await admin.createTopics({ topics: [{ topic: 'work', numPartitions: 2 }] });
  const [first, second] = [await consume('work', 'team'), await consume('work', 'team')];
  await eventually(() => [first.partitions.length, second.partitions.length]).toEqual([1, 1]);
  const sender = await producer();
  const send = (tag) =>
    sender.send({ topic: 'work', messages: [0, 1].map((partition) => ({ partition, value: tag + partition })) });

  await send('a');
  const committed = async () => (await admin.fetchOffsets({ groupId: 'team', topics: ['work'] }))[0].partitions;
  await eventually(committed).toMatchObject([{ offset: '1' }, { offset: '1' }]);
  expect((await admin.describeGroups(['team'])).groups).toMatchObject([{ state: 'Stable', members: [{}, {}] }]);
  await second.consumer.disconnect();
  await send('b');
  await eventually(() => [...valuesOf(first), ...valuesOf(second)].sort()).toEqual(['a0', 'a1', 'b0', 'b1']);

  await first.consumer.disconnect();
  expect((await admin.listGroups()).groups).toEqual([{ groupId: 'team', protocolType: 'consumer' }]);
  await admin.deleteGroups(['team']);
  expect((await admin.listGroups()).groups).toEqual([]);
});

test('a reader sees committed transactions only, and their offsets go with them', async () => {
  const { admin, producer, consume } = await setUp();
  const sender = await producer({ transactionalId: 'relay', maxInFlightRequests: 1, idempotent: true });
  for (const [offset, end] of ['commit', 'abort', 'commit', 'abort'].entries()) {
    const transaction = await sender.transaction();
    await transaction.send({ topic: 'out', messages: [{ value: `${end} ${offset}` }] });
    const topics = [{ topic: 'out', partitions: [{ partition: 0, offset: String(offset) }] }];
    await transaction.sendOffsets({ consumerGroupId: 'input', topics });
    await transaction[end]();
  }
  await (await producer()).send({ topic: 'out', messages: [{ value: 'last' }] });
  const reader = await consume('out', 'readers');
  await eventually(() => valuesOf(reader)).toEqual(['commit 0', 'commit 2', 'last']);
  expect(await admin.fetchOffsets({ groupId: 'input' })).toMatchObject([{ partitions: [{ offset: '2' }] }]);
});

test('topics are created, grown, configured, trimmed and deleted', async () => {
  const { admin, producer } = await setUp();
  const configEntries = [{ name: 'retention.ms', value: '60000000' }];
  expect(
    await admin.createTopics({ topics: [{ topic: 't', numPartitions: 2, replicationFactor: 3, configEntries }] }),
  ).toBe(true);
  expect(await admin.createTopics({ topics: [{ topic: 't' }] })).toBe(false);
  await admin.createPartitions({ topicPartitions: [{ topic: 't', count: 3 }] });
  expect((await admin.fetchTopicMetadata({ topics: ['t'] })).topics[0].partitions).toHaveLength(3);

  const resource = { type: ConfigResourceTypes.TOPIC, name: 't' };
  async function settings() {
    const { resources } = await admin.describeConfigs({ resources: [resource], includeSynonyms: false });
    return resources[0].configEntries
      .filter(({ isDefault }) => !isDefault)
      .map((each) => [each.configName, each.configValue]);
  }
  expect(await settings()).toEqual([['retention.ms', '60000000']]);
  await admin.alterConfigs({ resources: [{ ...resource, configEntries: [{ name: 'segment.ms', value: '5000' }] }] });
  expect(await settings()).toEqual([['segment.ms', '5000']]);

  await (await producer()).send({ topic: 't', messages: ['a', 'b', 'c'].map((value) => ({ value, partition: 0 })) });
  await admin.deleteTopicRecords({ topic: 't', partitions: [{ partition: 0, offset: '2' }] });
  expect(await admin.fetchTopicOffsets('t')).toContainEqual({ partition: 0, low: '2', high: '3', offset: '3' });
  await admin.deleteTopics({ topics: ['t'] });
  expect(await admin.listTopics()).toEqual([]);
});
