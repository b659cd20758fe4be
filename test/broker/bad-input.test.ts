import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { APIS, answer } from '../../src/main/broker/apis/index.ts';
import { Cluster } from '../../src/main/broker/cluster.ts';
import { BadRequestError } from '../../src/main/broker/wire/errors.ts';
import { FrameQueue } from '../../src/main/broker/wire/frames.ts';
import { batchesIn, updateCrc } from '../../src/main/formats/kafka-records/batch.ts';
import { COMPRESSIONS } from '../../src/main/formats/kafka-records/compression.ts';
import { testBroker } from '../support/broker.ts';
import { tempFolder } from '../support/folders.ts';
import { batchOf, decodeResponse, encodeRequest, errorOf, framed, KEY, valuesIn, wireClient } from './wire-client.ts';

const seed = Number(process.env.FUZZ_SEED ?? 1);
const numRuns = Number(process.env.FUZZ_RUNS ?? 10_000);

/** One value fits most requests, since each takes the fields that it knows by name. */
function sampleRequest(name) {
  const member = { memberId: '', groupInstanceId: null, assignment: Buffer.of(1) };
  const partition = {
    partition: 0,
    offset: 0,
    timestamp: 1,
    maxBytes: 999,
    metadata: 'm',
    records: batchOf(['a'], { timestamp: 1 }),
  };
  const changes = [{ name: 'segment.ms', operation: 0, value: '99999' }];
  const byNumber = ['offsetFetch', 'addPartitionsToTxn', 'offsetDelete'].includes(name);
  const partitions = name === 'createTopics' ? 2 : [byNumber ? 0 : partition];
  const topic = { name: 't', partitions, count: 3, replicationFactor: 1, assignments: [], configs: changes };
  return {
    ...member,
    ...{ acks: 1, maxWaitMs: 0, minBytes: 1, maxBytes: 999, isolationLevel: 1, autoCreate: true, requireStable: true },
    ...{ groupId: 'g', groupIds: ['g'], generationId: -1, sessionTimeoutMs: 9000, rebalanceTimeoutMs: 9000 },
    ...{
      protocolType: 'consumer',
      protocols: [{ name: 'range', metadata: Buffer.of(1) }],
      states: ['Empty'],
      types: [],
    },
    ...{ transactionalId: 'x', producerId: 0, producerEpoch: 0, timeoutMs: 9000, committed: true },
    members: [member],
    assignments: [member],
    names: ['other'],
    resources: [{ type: 2, name: 't', keys: null, changes }],
    topics: [name === 'metadata' ? 't' : topic],
  };
}

const samples = Object.entries(KEY).flatMap(([name, key]) => {
  const [min, max] = APIS.get(key).versions;
  return Array.from({ length: max - min + 1 }, (_, step) => {
    return { name, version: min + step, bytes: encodeRequest(name, sampleRequest(name), min + step) };
  });
});

const edits = fc.array(
  fc.record({
    at: fc.noBias(fc.nat(10_000)),
    remove: fc.constantFrom(null, null, null, 0, 1, 1000),
    put: fc.oneof(
      fc.uint8Array({ minLength: 1, maxLength: 4 }),
      fc.constantFrom([0], [1], [0x80], [0xff, 0xff], [0x7f, 0xff, 0xff, 0xff], Array(8).fill(0xff), [
        0x7f,
        ...Array(7).fill(0xff),
      ]),
    ),
  }),
  { minLength: 1, maxLength: 3 },
);

function mutate(bytes, changes) {
  return changes.reduce((before, { at, remove, put }) => {
    const start = at % before.length;
    return Buffer.concat([
      before.subarray(0, start),
      Buffer.from(put),
      before.subarray(start + (remove ?? put.length)),
    ]);
  }, bytes);
}

function openCluster() {
  const cluster = new Cluster(tempFolder(), () => {});
  onTestFinished(() => cluster.close());
  cluster.topics.create('t');

  /** The client goes at once, which ends any wait. */
  async function ask(frame) {
    const connection = new AbortController();
    const reply = answer(frame, cluster, 1, connection.signal);
    connection.abort();
    return Buffer.concat(await reply).subarray(4);
  }

  return { cluster, ask };
}

test('every version of every API is answered', async () => {
  const { ask } = openCluster();
  expect(Object.values(KEY).sort()).toEqual([...APIS.keys()].sort());
  for (const { name, version, bytes } of samples) decodeResponse(name, await ask(Buffer.from(bytes)), version);
});

test('fuzz: a damaged request is answered or refused, and never fails in another way', async () => {
  const { ask } = openCluster();
  const seen = { answered: 0, refused: 0 };
  const property = fc.asyncProperty(fc.noBias(fc.constantFrom(...samples)), edits, async ({ bytes }, changes) => {
    try {
      await ask(mutate(bytes, changes));
      seen.answered++;
    } catch (error) {
      if (!(error instanceof BadRequestError)) throw error;
      seen.refused++;
    }
  });
  await fc.assert(property, { seed, numRuns });
  expect(Math.min(seen.answered, seen.refused)).toBeGreaterThan(numRuns / 10);
});

test('fuzz: a damaged batch under a good checksum is refused, or can be read back', async () => {
  const { cluster, ask } = openCluster();
  const log = cluster.topics.log('t', 0);
  const batches = COMPRESSIONS.map((compression) => batchOf(['one', 'two'.repeat(40)], { compression, timestamp: 1 }));
  const property = fc.asyncProperty(fc.constantFrom(...batches), edits, async (batch, changes) => {
    const records = mutate(batch, changes);
    if (records.length > 21) {
      records.writeInt32BE(records.length - 12, 8);
      updateCrc(records);
    }
    const before = log.endOffset;
    await ask(encodeRequest('produce', { acks: 1, topics: [{ name: 't', partitions: [{ partition: 0, records }] }] }));
    const stored = log.read(before, { maxBytes: 1e6, atLeastOne: true, committedOnly: false }).records;
    expect(valuesIn(stored)).toHaveLength(log.endOffset - before);
    for (const { baseOffset } of batchesIn(stored)) expect(baseOffset).toBe(before);
  });
  await fc.assert(property, { seed, numRuns: numRuns / 4 });
  expect(log.endOffset).toBeGreaterThan(0);
});

test('frames come out whole however the stream is cut', () => {
  const bodies = fc.array(fc.uint8Array({ minLength: 10, maxLength: 40 }).map((bytes) => Buffer.from(bytes)));
  const property = fc.property(bodies, fc.integer({ min: 1, max: 90 }), (sent, step) => {
    const stream = Buffer.concat(sent.map(framed));
    const queue = new FrameQueue();
    const received = [];
    for (let at = 0; at < stream.length; at += step) {
      queue.push(stream.subarray(at, at + step));
      for (let frame = queue.next(); frame; frame = queue.next()) received.push(frame);
    }
    expect([received, queue.buffered]).toEqual([sent, 0]);
  });
  fc.assert(property, { seed });
});

test.each([
  ['HTTP', Buffer.from('GET / HTTP/1.1\r\n\r\n'), /claims 1195725856 bytes/],
  ['a TLS greeting', Buffer.from('1603010200010001fc0303', 'hex'), /TLS/],
  ['a negative size', Buffer.from('ffffffff', 'hex'), /claims -1 bytes/],
  ['an unknown API', framed(Buffer.from('03e70000000000000000', 'hex')), /API 999 version 0/],
  ['a version that is not served', framed(Buffer.from('00030063000000000000', 'hex')), /API 3 version 99/],
  ['an endless list', framed(Buffer.from('000300010000000000007fffffff', 'hex')), /over 50000 items/],
])('%s closes that connection and no other', async (_name, bytes, reason) => {
  const broker = await testBroker();
  const [bystander, sender] = [await wireClient(broker.port), await wireClient(broker.port)];
  await expect(sender.exchange(bytes)).rejects.toThrow('connection closed');
  expect(broker.notices).toEqual([expect.stringMatching(reason)]);
  expect(await bystander.create('t')).toBe('NONE');
});

test('a client that stops halfway through a request, or never reads, holds nobody up', async () => {
  const broker = await testBroker();
  const [bystander, halfway, deaf] = await Promise.all([1, 2, 3].map(() => wireClient(broker.port)));
  await bystander.create('t');
  await bystander.produce('t', batchOf(['x'.repeat(1_000_000)]));
  halfway.socket.write(Buffer.from('06000000000000', 'hex'));
  const before = process.memoryUsage().arrayBuffers;
  deaf.socket.pause().write(Buffer.concat(Array(1000).fill(framed(encodeRequest('fetch', sampleRequest('fetch'))))));
  expect(await bystander.readAll('t')).toHaveLength(1);
  expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(90e6);
});

test.each(['../x', '..', '.', '', 'a/b', 'a\\b', 'c:', 'a b', 'é', 'a\0', 'x'.repeat(250)])(
  'the topic name %j is refused',
  async (name) => {
    const broker = await testBroker();
    const client = await wireClient(broker.port);
    const [described] = (await client.call('metadata', { topics: [name], autoCreate: true })).topics;
    const errors = [await client.create(name), errorOf(described), errorOf(await client.produce(name, batchOf(['a'])))];
    expect(new Set(errors)).toEqual(new Set(['INVALID_TOPIC_EXCEPTION']));
    expect(readdirSync(broker.folder)).not.toContain('topics');
  },
);

test('impossible partition counts and settings are refused', async () => {
  const client = await wireClient((await testBroker()).port);
  for (const count of [0, -2, 2 ** 31 - 1]) expect(await client.create('t', {}, count)).toBe('INVALID_PARTITIONS');
  for (const settings of [{ 'retention.ms': 'soon' }, { constructor: 1 }, { 'segment.bytes': 1 }]) {
    expect(await client.create('t', settings)).toBe('INVALID_CONFIG');
  }
  expect((await client.call('metadata', { topics: null })).topics).toEqual([]);
});

test('the limit on partitions counts all topics, and deleting one makes room', async () => {
  const client = await wireClient((await testBroker()).port);
  expect([await client.create('most', {}, 9999), await client.create('t', {}, 2)]).toEqual([
    'NONE',
    'INVALID_PARTITIONS',
  ]);
  await client.call('deleteTopics', { names: ['most'] });
  expect(await client.create('t', {}, 10_000)).toBe('NONE');
});

test('a request cannot repeat a look-up', async () => {
  const client = await wireClient((await testBroker()).port);
  await client.create('t');
  const topics = [{ name: 't', partitions: Array(2).fill({ partition: 0, timestamp: 0 }) }];
  const [{ partitions }] = (await client.call('listOffsets', { isolationLevel: 0, topics })).topics;
  expect(partitions.map(errorOf)).toEqual(['NONE', 'INVALID_REQUEST']);
});
