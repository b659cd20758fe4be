import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { fetchBatches } from '../../../src/main/connectors/kafka/client/fetch.ts';
import { GroupMember } from '../../../src/main/connectors/kafka/client/group-member.ts';
import {
  commitOffsets,
  deleteGroup,
  deleteOffsets,
  describeGroup,
  groupOffsets,
  listGroups,
} from '../../../src/main/connectors/kafka/client/groups.ts';
import { listOffsets } from '../../../src/main/connectors/kafka/client/offsets.ts';
import { newProducerIdentity, Producer } from '../../../src/main/connectors/kafka/client/producer.ts';
import {
  createTopic,
  deleteTopic,
  describeTopic,
  growTopic,
  topicConfigs,
} from '../../../src/main/connectors/kafka/client/topics.ts';
import { codeOf } from '../../../src/main/shared/errors.ts';
import { tempFolder } from '../../support/folders.ts';
import { connect, consume, numbered, openSink, openSource, pack, produce, valuesOf } from './nodes.ts';

/** Writes to partition 0 in transactions that the test ends as it likes. */
export async function transactionsOn(client, topic) {
  const transactionalId = randomUUID();
  const identity = { ...(await newProducerIdentity(client, transactionalId)), transactionalId };
  const producer = new Producer(client, topic, identity);
  const ask = (api, fields, codeIn) =>
    expect
      .poll(
        async () =>
          codeIn(
            await client.askCoordinator('transaction', transactionalId, (link) =>
              link.call(api, { ...identity, ...fields }),
            ),
          ),
        LONG_POLL,
      )
      .toBe(0);
  return {
    async write(records) {
      await ask(
        'AddPartitionsToTxn',
        { topics: [{ topic, partitions: [0] }] },
        ({ errors }) => errors[0].partitionErrors[0].errorCode,
      );
      await producer.send(pack(records));
    },
    /** Returns once the marker is in the partition. */
    async end(transactionResult) {
      const end = async () => (await listOffsets(client, [{ topic, partition: 0 }], 'latest', 'uncommitted'))[0].offset;
      const before = await end();
      await ask('EndTxn', { transactionResult }, ({ errorCode }) => errorCode);
      await expect.poll(end, LONG_POLL).toBe(before + 1);
    },
  };
}

export const LONG_POLL = { timeout: 50_000, interval: 20 };

async function deleteForGood(client, topic) {
  await deleteTopic(client, topic);
  await expect.poll(() => describeTopic(client, topic).catch(codeOf), LONG_POLL).toBe('UNKNOWN_TOPIC_OR_PARTITION');
}

/** What must hold with any broker. `cluster` gives the current test's `{ address }`. */
export function clusterCases(cluster) {
  async function fresh(partitions = 1, configs?) {
    const place = await cluster();
    const client = connect(place.address);
    const topic = `t-${randomUUID()}`;
    await createTopic(client, topic, { partitions, configs });
    return { place: { ...place, dataDir: tempFolder() }, client, topic, groupId: `g-${topic}` };
  }

  test('creates, describes, grows and deletes a topic', async () => {
    const { client, topic } = await fresh(2, { 'retention.ms': '3600000' });
    await expect(createTopic(client, topic)).rejects.toMatchObject({ code: 'TOPIC_ALREADY_EXISTS' });
    expect(await topicConfigs(client, topic)).toContainEqual({
      name: 'retention.ms',
      value: '3600000',
      source: 'topic',
    });
    await growTopic(client, topic, 3);
    expect((await describeTopic(client, topic)).partitions.map(({ partition }) => partition)).toEqual([0, 1, 2]);
    await expect(growTopic(client, topic, 2)).rejects.toMatchObject({ code: 'INVALID_PARTITIONS' });
    await deleteForGood(client, topic);
  });

  test('a waiting fetch ends with the next record, or with its signal', async () => {
    const { client, topic } = await fresh();
    const from = (offset, signal?) =>
      fetchBatches(client, [{ topic, partition: 0, offset }], { wait: 600_000, signal });
    const waiting = from(0);
    await produce(client, topic, ['a']);
    expect(await waiting).toMatchObject([{ next: 1, end: 1 }]);
    const stop = new AbortController();
    const stopped = from(1, stop.signal).catch((error) => error);
    await client.metadata([topic]);
    stop.abort('enough');
    expect(await stopped).toBe('enough');
  });

  test('members of a group share its partitions, and one that leaves hands them on', async () => {
    const { place, client, topic, groupId } = await fresh(3);
    const numbers = ({ partitions }) => partitions.map(({ partition }) => partition);
    const revoked = ({ revoked }) => revoked.aborted || once(revoked, 'abort');
    const [first, second] = [client, connect(place.address)].map((each) => new GroupMember(each, groupId, [topic]));
    const alone = await first.join();
    expect(numbers(alone)).toEqual([0, 1, 2]);
    const shared = await Promise.all([Promise.resolve(revoked(alone)).then(() => first.join()), second.join()]);
    expect(shared.map(numbers).sort()).toEqual([[0, 1], [2]]);
    const group = await describeGroup(client, groupId);
    expect(group).toMatchObject({ state: 'Stable', protocol: 'range' });
    expect(group.members.map(({ assignment }) => assignment.length).sort()).toEqual([1, 2]);

    const offsets = [{ topic, partition: 2, offset: 7 }];
    expect(await second.commit(offsets)).toBe(true);
    await expect(commitOffsets(client, groupId, offsets)).rejects.toThrow('other consumers are running in it');
    await expect(deleteGroup(client, groupId)).rejects.toMatchObject({ code: 'NON_EMPTY_GROUP' });
    await second.leave();
    await revoked(shared[0]);
    const again = await first.join();
    expect(numbers(again)).toEqual([0, 1, 2]);
    await growTopic(client, topic, 4);
    await revoked(again);
    expect(numbers(await first.join())).toEqual([0, 1, 2, 3]);
    await first.leave();
    expect(await groupOffsets(client, groupId)).toMatchObject(offsets);
  });

  test('lists a group, and deletes its offsets and then the group', async () => {
    const { client, topic, groupId } = await fresh(2);
    await commitOffsets(
      client,
      groupId,
      [0, 1].map((partition) => ({ topic, partition, offset: 0 })),
    );
    expect(await listGroups(client)).toContainEqual(expect.objectContaining({ groupId }));
    expect(await deleteOffsets(client, groupId, [{ topic, partition: 0 }])).toEqual([{ topic, partition: 0 }]);
    expect(await groupOffsets(client, groupId)).toMatchObject([{ partition: 1 }]);
    await deleteGroup(client, groupId);
    await expect(deleteGroup(client, groupId)).rejects.toMatchObject({ code: 'GROUP_ID_NOT_FOUND' });
  });

  test('starts at a time, and at the end of a partition that has nothing that late', async () => {
    const { place, client, topic } = await fresh(2);
    const now = Date.now();
    await produce(
      client,
      topic,
      [3, 2, 1].map((age) => ({ value: `${age} ago`, timestamp: now - age * 1000 })),
    );
    await produce(client, topic, [{ value: 'old', timestamp: now - 9000 }], 1);
    const source = await openSource(place, { topics: topic, startAt: new Date(now - 2000).toISOString() });
    expect((await source.next()).values).toEqual(['2 ago', '1 ago']);
  });

  test("commits each batch to the group, and without a checkpoint starts from the group's offsets", async () => {
    const { place, client, topic, groupId } = await fresh();
    const settings = { topics: topic, groupId, startAt: 'earliest' };
    await produce(client, topic, numbered(5));
    const first = await openSource(place, settings);
    await first.next(1);
    const checkpoint = first.position;
    await first.next(2);
    expect(await groupOffsets(client, groupId)).toMatchObject([{ topic, partition: 0, offset: 3 }]);
    const second = await openSource(place, settings);
    expect((await second.next()).values).toEqual(['3', '4']);
    expect(second.notices).toEqual([
      `info: starting where group "${groupId}" left off. To read earlier records too, change "groupId", or reset the group's offsets.`,
    ]);
    expect((await (await openSource(place, settings, checkpoint)).next()).values).toEqual(['1', '2', '3', '4']);
  });

  test('a pattern finds topics and partitions that appear while it runs, and reads them from their beginning', async () => {
    const { place, client, topic } = await fresh();
    await produce(client, topic, ['before']);
    const source = await openSource(place, { pattern: `${topic}(-\\d)?` });
    await growTopic(client, topic, 2);
    await produce(client, topic, ['new partition'], 1);
    for (const name of [`${topic}-1`, `${topic}-12`]) {
      await createTopic(client, name, { partitions: 1 });
      await produce(client, name, [name]);
    }
    expect((await source.next()).values).toEqual(['new partition', `${topic}-1`]);
  });

  test('a range may begin or end on a marker, or in aborted records', async () => {
    const { place, client, topic } = await fresh();
    const [kept, dropped] = [await transactionsOn(client, topic), await transactionsOn(client, topic)];
    // A key of four zero bytes is also the key of an abort marker.
    const lookalikes = ['x', 'y', 'z'].map((value) => ({ key: new Uint8Array(4), value }));
    await dropped.write(lookalikes); // 0 to 2
    await kept.write(['a', 'b']); // 3 and 4
    await dropped.end(false); // 5
    await produce(client, topic, ['c']); // 6
    await kept.end(true); // 7
    await dropped.write(['d']); // 8
    await dropped.end(true); // 9
    await kept.write(['w']); // 10
    await kept.end(false); // 11
    const committed = Object.entries({ a: 3, b: 4, c: 6, d: 8 });
    const source = await openSource(place, { topics: topic, startAt: 'earliest' });
    await expect.poll(() => source.plan(), LONG_POLL).toMatchObject({ splits: [{ from: 0, until: 12 }] });
    for (let from = 0; from < 12; from++) {
      for (let until = from + 1; until <= 12; until++) {
        const { values } = await source.read({ splits: [{ topic, partition: 0, from, until }] });
        const wanted = committed.filter(([, offset]) => offset >= from && offset < until).map(([value]) => value);
        expect(values, `offsets ${from} until ${until}`).toEqual(wanted);
      }
    }
  });

  test('stops short of an open transaction, and an offset inside one is not lost', async () => {
    const { place, client, topic } = await fresh();
    const open = await transactionsOn(client, topic);
    await produce(client, topic, ['a']);
    await open.write(['b', 'c']);
    await produce(client, topic, ['d']);
    const source = await openSource(place, { topics: topic, startAt: 'earliest' });
    const inside = await openSource(place, { topics: topic, startAt: { [topic]: { 0: 2 } } });
    expect(await source.next()).toMatchObject({ values: ['a'], caughtUp: true });
    expect((await inside.next()).values).toEqual([]);
    await open.end(true);
    await expect.poll(async () => (await source.next()).values, LONG_POLL).toEqual(['b', 'c', 'd']);
    expect((await inside.next()).values).toEqual(['c', 'd']);
  });

  test('a recreated topic is noticed by a checkpoint beyond its end, and a reset is offered', async () => {
    const { place, client, topic } = await fresh();
    await produce(client, topic, numbered(5));
    const source = await openSource(place, { topics: topic, startAt: 'earliest' });
    const stored = await source.next();
    await deleteForGood(client, topic);
    await createTopic(client, topic, { partitions: 1 });
    await produce(client, topic, ['a', 'b']);
    await expect(source.next()).rejects.toThrow(
      /-0 ends at offset 2, before offset 5.*made again.*"onLostOffsets" to "earliest"/,
    );
    await expect(source.read(stored)).rejects.toThrow('ends at offset 2, and this batch was to read up to 4');
    const reset = await openSource(place, { topics: topic, onLostOffsets: 'earliest' }, source.position);
    expect((await reset.next()).values).toEqual(['a', 'b']);
  });

  test('a transactional output skips a batch that it committed before a restart', async () => {
    const { place, client, topic } = await fresh(2);
    const settings = { topic, transactional: true, transactionalId: topic };
    const before = await openSink(place, settings);
    await before.write(1_800_000_001_000, ['a'], ['b']);
    await before.write(1_800_000_002_000, ['c']);
    const after = await openSink(place, settings);
    await after.write(1_800_000_002_000, ['c']);
    await after.write(1_800_000_003_000, ['d']);
    await expect
      .poll(async () => valuesOf(await consume(client, topic)).sort(), LONG_POLL)
      .toEqual(['a', 'b', 'c', 'd']);
    expect(after.notices).toEqual([
      `info: topic "${topic}" already has batch 1800000002000, so it is not written again.`,
    ]);
    await expect(before.write(1_800_000_004_000, ['e'])).rejects.toThrow('Give each writer an id of its own');
  });

  test("refuses a record that is too large for the topic, and fits the rest within the topic's limit", async () => {
    const { place, client, topic } = await fresh(1, { 'max.message.bytes': '2000' });
    const sink = await openSink(place, { topic, compression: 'snappy' });
    await expect(sink.write(1, ['small', 'é'.repeat(1000)])).rejects.toThrow(
      'takes 2097 bytes, and the topic allows 2000',
    );
    const records = [...numbered(500).map(() => randomUUID()), 'x'.repeat(1900)];
    await sink.write(1, records);
    expect(valuesOf(await consume(client, topic))).toEqual(records);
  });

  test('goes on writing to a topic that was deleted and made again', async () => {
    const { place, client, topic } = await fresh();
    const sink = await openSink(place, { topic });
    await sink.write(1, ['a']);
    await deleteForGood(client, topic);
    await createTopic(client, topic, { partitions: 1 });
    await sink.write(2, ['b']);
    expect(valuesOf(await consume(client, topic))).toEqual(['b']);
  });
}
