import fc from 'fast-check';
import { expect, test } from 'vitest';
import { GroupMember } from '../../../src/main/connectors/kafka/client/group-member.ts';
import { groupOffsets } from '../../../src/main/connectors/kafka/client/groups.ts';
import { Producer } from '../../../src/main/connectors/kafka/client/producer.ts';
import { RecordPacker } from '../../../src/main/connectors/kafka/client/record-packer.ts';
import {
  createTopic,
  deleteTopic,
  describeTopic,
  topicConfigs,
} from '../../../src/main/connectors/kafka/client/topics.ts';
import { shareFairly } from '../../../src/main/connectors/kafka/source/offset-ranges.ts';
import { TransientError } from '../../../src/main/shared/errors.ts';
import { testBroker } from '../../support/broker.ts';
import { transactionsOn } from './cluster-cases.ts';
import { connect, numbered, openSource, produce } from './nodes.ts';
import { API, proxyTo } from './proxy.ts';

const FROM_START = { topics: 't', startAt: 'earliest' };

/** A broker whose topic `t` has one partition for each list of records. */
async function holding(...partitions) {
  const broker = await testBroker();
  const client = connect(broker.address);
  await createTopic(client, 't', { partitions: partitions.length });
  for (const [partition, records] of partitions.entries()) await produce(client, 't', records, partition);
  return { broker, client };
}

async function deleteBefore(client, offset) {
  const link = await client.anyLink();
  await link.call('DeleteRecords', { topics: [{ topic: 't', partitions: [{ partition: 0, offset }] }] });
}

const sizes = ({ splits }) => splits.map(({ from, until }) => until - from);

test('a batch is one range of offsets for each partition that has records', async () => {
  const headers = [
    ['trace', 'é'],
    ['tag', 'a'],
    ['tag', null],
    ['__proto__', 'p'],
  ];
  const { broker } = await holding([{ key: 'k', value: '你好', timestamp: 1234, headers }], [], ['b', 'c']);
  const source = await openSource(broker, FROM_START);
  const batch = await source.next();
  expect(batch).toMatchObject({ read: ['t-0: offsets 0 to 0', 't-2: offsets 0 to 1'], lag: 0, caughtUp: true });
  expect(JSON.stringify(batch.records[0])).toBe(
    '{"key":"k","value":"你好","topic":"t","partition":0,"offset":0,"timestamp":1234,"headers":{"trace":"é","tag":["a",null],"__proto__":"p"}}',
  );
  expect(batch.records[2]).toMatchObject({ key: null, value: 'c', partition: 2, offset: 1, headers: {} });
  expect(batch.offsetRanges).toEqual(
    [1, 0, 2].map((untilOffset, partition) => ({ topic: 't', partition, fromOffset: 0, untilOffset })),
  );
  expect((await source.plan()).position).toBe(source.position);
});

test('latest misses nothing that comes between the start and the first batch', async () => {
  const { broker, client } = await holding(['old']);
  const source = await openSource(broker, { topics: 't' });
  await produce(client, 't', ['new']);
  expect((await source.next()).values).toEqual(['new']);
});

test('the first batch is capped like every other, and the limit is shared among partitions', async () => {
  const { broker } = await holding(numbered(1000), numbered(10), numbered(1000));
  const source = await openSource(broker, FROM_START);
  const first = await source.next(110);
  expect(sizes(first)).toEqual([50, 10, 50]);
  expect(first).toMatchObject({ lag: 1900, caughtUp: false });
  expect(first.records).toHaveLength(110);
  expect((await source.next(4)).values).toEqual(['50', '51', '50', '51']);
  const slow = await openSource(broker, { ...FROM_START, maxRatePerPartition: 8 });
  expect(sizes(await slow.next())).toEqual([16, 10, 16]);
});

test('shares use the whole limit, favour nobody and starve nobody', () => {
  const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
  const property = fc.property(fc.array(fc.nat(50)), fc.integer({ min: 1, max: 200 }), (wanted, limit) => {
    const rotations = wanted.map((_, rotation) => shareFairly(wanted, limit, rotation));
    for (const shares of rotations) {
      expect(sum(shares)).toBe(Math.min(limit, sum(wanted)));
      expect(
        shares.every((share, at) => share === wanted[at] || (share < wanted[at] && share >= Math.max(...shares) - 1)),
      ).toBe(true);
    }
    expect(wanted.every((want, at) => want === 0 || rotations.some((shares) => shares[at] > 0))).toBe(true);
  });
  fc.assert(property, { seed: 17 });
});

test('in a compacted topic the cap counts records, not offsets', async () => {
  const broker = await testBroker();
  const client = connect(broker.address);
  await createTopic(client, 't', { partitions: 1, configs: { 'cleanup.policy': 'compact' } });
  const keyed = (values) => values.map((value) => ({ key: value, value }));
  const gap = await transactionsOn(client, 't');
  await produce(client, 't', keyed(['a']));
  await gap.write(keyed(numbered(500)));
  await gap.end(false);
  await produce(client, 't', keyed(['b', 'c', 'd']));
  const source = await openSource(broker, FROM_START);
  expect((await source.next(3)).values).toEqual(['a', 'b', 'c']);
  expect(await source.next(3)).toMatchObject({ values: ['d'], caughtUp: true });
});

test('reads a range that takes many fetches', async () => {
  const records = numbered(6000, 'x'.repeat(1000));
  const { broker } = await holding(records);
  const source = await openSource(broker, FROM_START);
  expect([...(await source.next(4321)).values, ...(await source.next()).values]).toEqual(records);
});

test('reads just the assigned partitions, from given offsets', async () => {
  const { broker } = await holding(numbered(3, 'a'), numbered(3, 'b'), numbered(3, 'c'), numbered(3, 'd'));
  const source = await openSource(broker, { assign: { t: [0, 2, 3, 9] }, startAt: { t: { 0: 2, 3: -2 } } });
  expect((await source.next()).values).toEqual(['a2', 'd0', 'd1', 'd2']);
  expect(source.statuses).toEqual([{ state: 'waiting', text: 'Waiting for t-9 to be created' }]);
});

test('a starting offset past the end is refused before it is saved', async () => {
  const { broker } = await holding(['a']);
  await expect(openSource(broker, { topics: 't', startAt: { t: { 0: 9 } } })).rejects.toThrow(
    't-0 ends at offset 1, before offset 9',
  );
});

test('a missing topic is awaited visibly and then read from its beginning, or created when asked', async () => {
  const { broker, client } = await holding([]);
  const source = await openSource(broker, { topics: 'later' });
  expect(await source.next()).toMatchObject({ splits: [], caughtUp: true });
  await createTopic(client, 'later');
  await produce(client, 'later', ['a']);
  expect((await source.next()).values).toEqual(['a']);
  expect(source.statuses).toEqual([
    { state: 'waiting', text: 'Waiting for later to be created' },
    { state: 'ok', text: 'Reading 1 partition' },
  ]);
  await openSource(broker, { topics: ['made', 't'], partitions: 3 });
  expect((await describeTopic(client, 'made')).partitions).toHaveLength(3);
  expect((await describeTopic(client, 't')).partitions).toHaveLength(1);
});

test('a topic added by an edit starts at startAt, and the others go on', async () => {
  const { broker, client } = await holding([]);
  const before = await openSource(broker, { topics: 't' });
  await createTopic(client, '__proto__');
  await produce(client, '__proto__', ['old']);
  await produce(client, 't', ['a']);
  const after = await openSource(broker, { topics: 't, __proto__' }, before.position);
  await produce(client, '__proto__', ['new']);
  expect((await after.next()).values).toEqual(['new', 'a']);
});

test('offsets lost to retention are named, and the policy decides what follows', async () => {
  const { broker, client } = await holding(numbered(10));
  const source = await openSource(broker, FROM_START);
  await source.next(2);
  const planned = await source.plan();
  await deleteBefore(client, 7);
  const loss = 'offsets 2 to 6 of t-0 were deleted before being read.';
  for (const attempt of [source.next, () => source.read(planned)]) {
    const error = await attempt().catch((error) => error);
    expect(error.message).toContain(`${loss} To go on, set "onLostOffsets"`);
    expect(error).not.toBeInstanceOf(TransientError);
  }
  for (const [onLostOffsets, offset, values] of [
    ['earliest', 7, ['7', '8', '9']],
    ['latest', 10, []],
  ]) {
    const tolerant = await openSource(broker, { topics: 't', onLostOffsets }, source.position);
    expect((await tolerant.read(planned)).values).toEqual(values);
    expect((await tolerant.next()).values).toEqual(values);
    await tolerant.next();
    expect(tolerant.notices).toEqual(
      Array(2).fill(`warning: ${loss} Going on from the ${onLostOffsets} offset, ${offset}.`),
    );
  }
});

test('a topic that was seen deleted counts as recreated even when it has grown past the checkpoint', async () => {
  const { broker, client } = await holding(['a']);
  const listed = await openSource(broker, { ...FROM_START, groupId: 'g' });
  const matched = await openSource(broker, { pattern: 't', startAt: 'earliest' });
  await Promise.all([listed.next(), matched.next()]);
  await deleteTopic(client, 't');
  await Promise.all([listed.next(), matched.next()]);
  await createTopic(client, 't');
  await produce(client, 't', ['b', 'c']);
  await expect(listed.next()).rejects.toThrow(
    'topic "t" was deleted and made again after t-0 had been read up to offset 1',
  );
  expect((await matched.next()).values).toEqual(['b', 'c']);
});

test('a planned range of a deleted topic is lost, not waited for', async () => {
  const { broker, client } = await holding(['a']);
  const source = await openSource(broker, FROM_START);
  const planned = await source.plan();
  await deleteTopic(client, 't');
  await expect(source.read(planned)).rejects.toThrow('t-0 was deleted before offsets 0 to 0 were read');
});

test("another cluster's offsets are not taken for this one's", async () => {
  const [one, other] = [await holding(['a']), await holding(['b', 'c'])];
  const source = await openSource(one.broker, { topics: 't' });
  const moved = await openSource(other.broker, { topics: 't' }, source.position);
  await expect(moved.next()).rejects.toThrow('is from another cluster');
});

test('reads JSON and bytes, gives tombstones as null, and rejects what is not JSON', async () => {
  const key = Buffer.of(0xff, 0);
  const records = ['{"a":[1]}', null, '{oops', '\ufeff2'].map((value) => ({ key, value, headers: [['h', key]] }));
  const { broker } = await holding(records);
  const batch = await (
    await openSource(broker, { ...FROM_START, keyFormat: 'bytes', valueFormat: 'json', headerFormat: 'bytes' })
  ).next();
  expect(batch.values).toEqual([{ a: [1] }, null, 2]);
  expect(batch.records[0]).toMatchObject({ key, headers: { h: key } });
  expect(batch.rejected).toMatchObject([
    {
      record: { value: '{oops', offset: 2 },
      error: { message: expect.stringMatching(/^the value at offset 2 of t-0 is not JSON.*"valueFormat"/) },
    },
  ]);
});

test("JSON is read through a registry's frame, and a frame around anything else is named", async () => {
  const framed = (body: string): Buffer => Buffer.concat([Buffer.of(0, 0, 0, 0, 200), Buffer.from(body)]);
  const { broker } = await holding([{ value: framed('{"id":1001}') }, { value: framed('\x02lamp') }]);
  const batch = await (await openSource(broker, { ...FROM_START, valueFormat: 'json' })).next();
  expect(batch.values).toEqual([{ id: 1001 }]);
  expect(batch.rejected).toMatchObject([{ error: { message: expect.stringMatching(/offset 1 .*schema id 200,/) } }]);
});

test('a batch that fails its checksum is an error that names the partition', async () => {
  const { broker } = await holding(['precious']);
  const proxy = await proxyTo(broker);
  proxy.answer = (api, frame) => api !== API.fetch || frame.write('b', frame.indexOf('precious'));
  const source = await openSource(proxy, FROM_START);
  await expect(source.next()).rejects.toThrow('Cannot read t-0: the batch at offset 0 does not match its checksum.');
});

test('a group in use by other consumers is reported once, and committed to when they have gone', async () => {
  const { broker, client } = await holding(['a', 'b']);
  const member = new GroupMember(client, 'g', ['t']);
  await member.join();
  const source = await openSource(broker, { ...FROM_START, groupId: 'g' });
  await expect(source.next(1)).rejects.toThrow('other consumers are running in it');
  await source.next();
  await member.leave();
  await source.next();
  expect(await groupOffsets(client, 'g')).toMatchObject([{ offset: 2 }]);
});

test('a batch of large records is capped by their size once unpacked', async () => {
  const { broker, client } = await holding([]);
  const value = 'x'.repeat(900_000);
  const packer = new RecordPacker({ partitions: 1, maxBatchBytes: 1_000_000, compression: 'lz4' });
  for (let count = 0; count < 200; count++) packer.add(null, value, 0);
  await new Producer(client, 't').send(packer.finish());
  const plan = await (await openSource(broker, FROM_START)).plan();
  expect([sizes(plan), plan.lag]).toEqual([[Math.floor(2 ** 27 / value.length)], 51]);
});

test('syncToDisk sets an embedded topic to flush each record, and leaves a cluster that is named alone', async () => {
  const { broker, client } = await holding([]);
  await createTopic(client, 'own', { configs: { 'retention.bytes': '5000' } });
  const place = { ...broker, syncToDisk: true };
  await openSource(place, { topics: 'own' });
  await openSource(place, { topics: 't', brokers: broker.address });
  const setOn = async (topic) =>
    (await topicConfigs(client, topic)).flatMap(({ name, value, source }) =>
      source === 'topic' ? `${name}=${value}` : [],
    );
  expect([await setOn('own'), await setOn('t')]).toEqual([['flush.messages=1', 'retention.bytes=5000'], []]);
});

test('says so when it starts past records that are there already', async () => {
  const { broker, client } = await holding(['old']);
  await createTopic(client, 'empty');
  const noticesOf = async (settings) => (await openSource(broker, settings)).notices;
  expect(await noticesOf({ topics: 't' })).toEqual([expect.stringContaining('set "startAt": "earliest"')]);
  expect([await noticesOf({ topics: 'empty' }), await noticesOf(FROM_START)]).toEqual([[], []]);
});
