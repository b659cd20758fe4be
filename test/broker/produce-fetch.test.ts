import { describe, expect, test } from 'vitest';
import { batchesIn, FIELD, HEADER_SIZE, updateCrc } from '../../src/main/formats/kafka-records/batch.ts';
import { COMPRESSIONS } from '../../src/main/formats/kafka-records/compression.ts';
import { markerBatch } from '../../src/main/formats/kafka-records/markers.ts';
import { testBroker } from '../support/broker.ts';
import { batchOf, decodeResponse, encodeRequest, errorOf, framed, valuesIn, wireClient } from './wire-client.ts';

const FOREVER = { maxWaitMs: 2 ** 31 - 1 };

async function setUp(settings?) {
  const broker = await testBroker();
  const client = await wireClient(broker.port);
  await client.create('t', settings);
  return { broker, client };
}

function edited(edit, options?) {
  const batch = batchOf(['a', 'b'], options);
  edit(batch);
  updateCrc(batch);
  return batch;
}

test.each(COMPRESSIONS)('a batch with compression %s is served as it was received', async (compression) => {
  const { client } = await setUp();
  const batch = batchOf(['a', 'b'.repeat(200_000)], { compression });
  await client.produce('t', batch);
  expect((await client.fetch('t', 1, { maxBytes: 1 })).records.equals(batch)).toBe(true);
});

test.each([
  ['a bad checksum', () => batchOf(['a']).fill(9, FIELD.crc, FIELD.crc + 4), 'CORRUPT_MESSAGE'],
  ['half a batch', () => batchOf(['a']).subarray(0, -1), 'CORRUPT_MESSAGE'],
  ['no batch', () => null, 'INVALID_RECORD'],
  ['two batches', () => Buffer.concat([batchOf(['a']), batchOf(['b'])]), 'INVALID_RECORD'],
  ['an old message format', () => edited((batch) => batch.writeInt8(1, FIELD.magic)), 'UNSUPPORTED_FOR_MESSAGE_FORMAT'],
  ['a false count', () => edited((batch) => batch.writeInt32BE(9, FIELD.count)), 'INVALID_RECORD'],
  ['offsets out of order', () => edited((batch) => batch.writeInt8(4, HEADER_SIZE + 3)), 'INVALID_RECORD'],
  ['a false codec', () => edited((batch) => batch.writeInt16BE(1, FIELD.attributes)), 'INVALID_RECORD'],
  ['a marker', () => markerBatch('commit', 0, 0, 0), 'INVALID_RECORD'],
  ['over a mebibyte', () => batchOf(['x'.repeat(1_100_000)]), 'MESSAGE_TOO_LARGE'],
  ['a batch that unpacks to 70 MB', () => batchOf([new Uint8Array(7e7)], { compression: 'zstd' }), 'MESSAGE_TOO_LARGE'],
])('%s is refused, and the log stays as it was', async (_name, batch, error) => {
  const { client } = await setUp();
  expect(errorOf(await client.produce('t', batch()))).toBe(error);
  expect(await client.produce('t', batchOf(['fine']))).toMatchObject({ errorCode: 0, baseOffset: 0 });
});

test('a client that is slow to read gets its own records, whatever others fetch meanwhile', async () => {
  const { broker, client } = await setUp();
  const values = Array.from({ length: 24 }, (_, index) => String.fromCharCode(65 + index).repeat(900_000));
  for (const value of values) await client.produce('t', batchOf([value]));
  const slow = await wireClient(broker.port);
  slow.socket.pause();
  // More than the system's buffers hold, so that an answer waits in the broker.
  const waiting = values.map((_, offset) => slow.fetch('t', offset));
  const letters = ({ values: [value] }) => `${value.length} ${/^(.)\1*$/.exec(value)?.[1]}`;
  for (const _ of values) expect(letters(await client.fetch('t', 0))).toBe('900000 A');
  slow.socket.resume();
  expect((await Promise.all(waiting)).map(letters)).toEqual(values.map(([letter]) => `900000 ${letter}`));
});

test('a partition or offset that does not exist is answered at once', async () => {
  const { client } = await setUp();
  expect(errorOf(await client.produce('t', batchOf(['a']), 1))).toBe('UNKNOWN_TOPIC_OR_PARTITION');
  expect(errorOf(await client.fetch('t', 0, { partition: -1, ...FOREVER }))).toBe('UNKNOWN_TOPIC_OR_PARTITION');
  expect(errorOf(await client.fetch('t', 1, FOREVER))).toBe('OFFSET_OUT_OF_RANGE');
});

test("a batch's latest time is worked out when the client leaves it unset", async () => {
  const { client } = await setUp();
  await client.produce(
    't',
    edited((batch) => batch.fill(0xff, FIELD.maxTimestamp, FIELD.producerId), { timestamp: 50 }),
  );
  expect([await client.offsetAt('t', 50), await client.offsetAt('t', 51), await client.offsetAt('t', -3)]).toEqual([
    0, -1, 0,
  ]);
  expect(await client.readAll('t')).toEqual(['a', 'b']);
});

test('LogAppendTime stamps batches with the time of writing', async () => {
  const { client } = await setUp({ 'message.timestamp.type': 'LogAppendTime' });
  const { logAppendTime } = await client.produce('t', batchOf(['a'], { timestamp: 5 }));
  expect(logAppendTime).toBeGreaterThan(5);
  expect([...batchesIn((await client.fetch('t', 0)).records)]).toMatchObject([
    { logAppendTime: true, maxTimestamp: logAppendTime },
  ]);
});

test('acks=0 gets no answer, and a closed connection when it fails', async () => {
  const { client } = await setUp();
  const send = (name) => {
    const topics = [{ name, partitions: [{ partition: 0, records: batchOf(['quiet']) }] }];
    client.socket.write(framed(encodeRequest('produce', { acks: 0, topics })));
  };
  send('t');
  expect(await client.readAll('t')).toEqual(['quiet']);
  send('missing');
  await client.closed;
});

describe('a waiting fetch', () => {
  /** The fetch travels in one write with a request before it, so it is waiting once that one has been answered. */
  async function park(broker, options?) {
    const reader = await wireClient(broker.port);
    reader.socket.cork();
    const before = reader.call('apiVersions', {});
    const fetched = reader.fetch('t', 0, { ...FOREVER, ...options });
    const behind = reader.offsetAt('t', -1).catch(() => {});
    reader.socket.uncork();
    await before;
    return { fetched, behind };
  }

  test('is answered when records arrive, and the requests behind it follow', async () => {
    const { broker, client } = await setUp();
    const { fetched, behind } = await park(broker);
    await client.produce('t', batchOf(['a']));
    expect([(await fetched).values, await behind]).toEqual([['a'], 1]);
  });

  test('waits for its minimum', async () => {
    const { broker, client } = await setUp();
    const { fetched } = await park(broker, { minBytes: 2.5 * batchOf(['a']).length });
    for (const value of 'abcd') await client.produce('t', batchOf([value]));
    expect((await fetched).values).toEqual(['a', 'b', 'c']);
  });

  test('ends empty when its time is up', async () => {
    const { client } = await setUp();
    expect(await client.fetch('t', 0, { maxWaitMs: 5 })).toMatchObject({ errorCode: 0, values: [] });
  });

  test('is told when its topic is deleted', async () => {
    const { broker, client } = await setUp();
    const { fetched } = await park(broker);
    await client.call('deleteTopics', { names: ['t'] });
    expect(errorOf(await fetched)).toBe('UNKNOWN_TOPIC_OR_PARTITION');
  });
});

test('an idempotent producer can repeat a batch but not skip one, also after a restart', async () => {
  let { broker, client } = await setUp();
  const init = () =>
    client.call('initProducerId', { transactionalId: null, timeoutMs: 0, producerId: -1, producerEpoch: -1 });
  const { producerId } = await init();
  const send = (baseSequence, producerEpoch = 0) =>
    client.produce(
      't',
      batchOf([`${producerEpoch}.${baseSequence}`], { producer: { producerId, producerEpoch, baseSequence } }),
    );
  await send(0);
  await send(1);
  await broker.restart();
  client = await wireClient(broker.port);
  expect((await init()).producerId).not.toBe(producerId);
  expect(await send(0)).toMatchObject({ errorCode: 0, baseOffset: 0 });
  const errors = [await send(3), await send(2), await send(3, 1), await send(0, 1), await send(3)].map(errorOf);
  expect(errors).toEqual([
    'OUT_OF_ORDER_SEQUENCE_NUMBER',
    'NONE',
    'OUT_OF_ORDER_SEQUENCE_NUMBER',
    'NONE',
    'INVALID_PRODUCER_EPOCH',
  ]);
  expect(await client.readAll('t')).toEqual(['0.0', '0.1', '0.2', '1.0']);
});

test('a client that is too new is told which versions to use, and can go on', async () => {
  const { client } = await setUp();
  const request = encodeRequest('apiVersions', {});
  request.writeInt16BE(99, 2);
  const refusal = decodeResponse('apiVersions', await client.exchange(framed(request)), 0);
  expect(errorOf(refusal)).toBe('UNSUPPORTED_VERSION');
  expect(refusal.apis).toContainEqual({ key: 18, min: 0, max: 3 });
  expect(errorOf(await client.call('apiVersions', {}))).toBe('NONE');
});

test("a fetch of many partitions keeps to its limit, and gives the first one's batch whatever its size", async () => {
  const { client } = await setUp();
  await client.create('wide', {}, 4);
  const sizes = [5000, 5000, 10, 10];
  for (const [partition, size] of sizes.entries()) await client.produce('wide', batchOf(['x'.repeat(size)]), partition);
  async function counts(maxBytes) {
    const partitions = sizes.map((_, partition) => ({ partition, offset: 0, maxBytes: 1000 }));
    const request = { ...FOREVER, minBytes: 1, maxBytes, isolationLevel: 0, topics: [{ name: 'wide', partitions }] };
    return (await client.call('fetch', request)).topics[0].partitions.map(({ records }) => valuesIn(records).length);
  }
  expect([await counts(1), await counts(5200), await counts(1e6)]).toEqual([
    [1, 0, 0, 0],
    [1, 0, 1, 0],
    [1, 0, 1, 1],
  ]);
});
