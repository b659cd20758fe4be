import { expect, test } from 'vitest';
import { testBroker } from '../support/broker.ts';
import { batchOf, errorOf, wireClient } from './wire-client.ts';

const COMMITTED = { isolationLevel: 1 };

async function setUp() {
  const broker = await testBroker();
  const context = { client: await wireClient(broker.port), producer, restart };
  await context.client.create('t');

  async function restart() {
    await broker.restart();
    context.client = await wireClient(broker.port);
  }

  async function producer(transactionalId, { timeoutMs = 600_000, producerId = -1, producerEpoch = -1 } = {}) {
    const given = await context.client.call('initProducerId', {
      transactionalId,
      timeoutMs,
      producerId,
      producerEpoch,
    });
    const self = { transactionalId, ...given };
    let baseSequence = 0;
    return {
      ...given,
      begin: async () => errorOf(await context.client.about('addPartitionsToTxn', 't', 0, self)),
      async send(value) {
        const sent = await context.client.produce(
          't',
          batchOf([value], { producer: { ...self, baseSequence, transactional: true } }),
        );
        if (sent.errorCode === 0) baseSequence++;
        return errorOf(sent);
      },
      async sendOffset(offset) {
        const request = { ...self, groupId: 'g', generationId: -1, memberId: '', groupInstanceId: null };
        await context.client.call('addOffsetsToTxn', request);
        return errorOf(
          await context.client.about('txnOffsetCommit', 't', { partition: 0, offset, metadata: '' }, request),
        );
      },
      end: async (committed) => errorOf(await context.client.call('endTxn', { ...self, committed })),
    };
  }

  return context;
}

test('an open transaction holds back what follows it, through a restart, until it ends', async () => {
  const context = await setUp();
  const [slow, quick] = [await context.producer('slow'), await context.producer('quick')];
  await context.client.produce('t', batchOf(['before']));
  await Promise.all([slow.begin(), slow.send('slow'), slow.sendOffset(7)]);
  await Promise.all([quick.begin(), quick.send('quick'), quick.end(false)]);
  await context.restart();

  const { client } = context;
  expect(await client.fetch('t', 0, COMMITTED)).toMatchObject({ values: ['before'], stableOffset: 1, endOffset: 4 });
  expect([await client.offsetAt('t', -1, 1), await client.offsetAt('t', -1)]).toEqual([1, 4]);
  expect((await client.committed('g', 't')).offset).toBe(-1);
  expect(errorOf(await client.committed('g', 't', true))).toBe('UNSTABLE_OFFSET_COMMIT');

  expect(await slow.end(true)).toBe('NONE');
  expect(await client.fetch('t', 1, COMMITTED)).toMatchObject({
    values: ['slow', 'quick'],
    aborted: [{ producerId: quick.producerId, firstOffset: 2 }],
  });
  expect((await client.fetch('t', 4, COMMITTED)).aborted).toEqual([]);
  expect((await client.committed('g', 't', true)).offset).toBe(7);
});

test('a new producer with the same id aborts and fences the old one', async () => {
  const { client, producer } = await setUp();
  const old = await producer('id');
  await Promise.all([old.begin(), old.send('lost'), old.sendOffset(7)]);
  const fresh = await producer('id');
  await fresh.begin();
  const refusals = [
    await old.begin(),
    await old.send('late'),
    await old.sendOffset(8),
    await old.end(true),
    errorOf(await producer('id', old)),
  ];
  expect(new Set(refusals)).toEqual(new Set(['INVALID_PRODUCER_EPOCH']));
  expect([await fresh.send('kept'), await fresh.end(true)]).toEqual(['NONE', 'NONE']);
  expect(await client.fetch('t', 0, COMMITTED)).toMatchObject({
    values: ['lost', 'kept'],
    aborted: [{ firstOffset: 0 }],
  });
  expect(await client.committed('g', 't', true)).toMatchObject({ errorCode: 0, offset: -1 });
});

test('a transaction that runs out of time is aborted, and its producer must start again', async () => {
  const { client, producer } = await setUp();
  const stalled = await producer('id', { timeoutMs: 20 });
  client.socket.cork();
  const written = Promise.all([stalled.begin(), stalled.send('lost')]);
  client.socket.uncork();
  expect(await written).toEqual(['NONE', 'NONE']);
  expect((await client.fetch('t', 0, { ...COMMITTED, maxWaitMs: 600_000 })).aborted).toMatchObject([
    { firstOffset: 0 },
  ]);
  expect(await stalled.end(true)).toBe('INVALID_PRODUCER_EPOCH');
  const again = await producer('id', stalled);
  expect([await again.begin(), await again.send('kept'), await again.end(true)]).toEqual(['NONE', 'NONE', 'NONE']);
});

test('an ending can be repeated but not reversed, and nothing is written outside a transaction', async () => {
  const { client, producer } = await setUp();
  const writer = await producer('id');
  expect([await writer.send('early'), await writer.end(true)]).toEqual(['INVALID_TXN_STATE', 'INVALID_TXN_STATE']);
  await Promise.all([writer.begin(), writer.send('a'), writer.end(true)]);
  expect([await writer.end(true), await writer.end(false), await writer.send('late')]).toEqual([
    'NONE',
    'INVALID_TXN_STATE',
    'INVALID_TXN_STATE',
  ]);
  expect(await client.fetch('t', 0, COMMITTED)).toMatchObject({ values: ['a'], endOffset: 2 });
});

test('a transaction can end after its topic was deleted', async () => {
  const { client, producer } = await setUp();
  const writer = await producer('id');
  await Promise.all([writer.begin(), writer.send('a'), client.call('deleteTopics', { names: ['t'] })]);
  expect([await writer.end(true), await writer.begin()]).toEqual(['NONE', 'UNKNOWN_TOPIC_OR_PARTITION']);
});
