import { expect, test } from 'vitest';
import { createTopic } from '../../../src/main/connectors/kafka/client/topics.ts';
import { testBroker } from '../../support/broker.ts';
import { chain, startPipeline } from '../../support/pipelines.ts';
import { connect, consume, produce, valuesOf } from './nodes.ts';

async function relay(fn, output = {}, ...more) {
  const broker = await testBroker();
  const client = connect(broker.address);
  await createTopic(client, 'in', { partitions: 2 });
  const brokers = broker.address;
  const nodes = chain(
    { type: 'kafka', brokers, topics: 'in', startAt: 'earliest' },
    { type: 'map', fn },
    { type: 'toKafka', brokers, topic: 'out', ...output },
    ...more,
  );
  return { broker, client, document: { nodes }, written: async () => valuesOf(await consume(client, 'out')).sort() };
}

test('a relay repeats nothing after its own restart, and rides out that of the broker', async () => {
  const { broker, client, document, written } = await relay('r => r.value.toUpperCase()');
  await produce(client, 'in', ['a']);
  await produce(client, 'in', ['b'], 1);
  const first = await startPipeline(document, { manual: true });
  expect((await first.nextBatch()).detail.nodes.kafka).toMatchObject({
    output: 2,
    lag: 0,
    read: ['in-0: offsets 0 to 0', 'in-1: offsets 0 to 0'],
  });
  await first.stop();

  await produce(client, 'in', ['c']);
  const second = await startPipeline(document, { manual: true, home: first.home });
  expect(await second.nextRecords('map')).toEqual(['C']);
  await produce(client, 'in', ['d']);
  await broker.stop();
  const batch = second.nextRecords('map');
  await second.until(() => second.notices().some((text) => text.includes('Trying again')));
  expect(second.run.state.statuses.kafka).toEqual({ state: 'waiting', text: 'Waiting for Kafka to answer' });
  await broker.restart();
  expect(await batch).toEqual(['D']);
  expect(await written()).toEqual(['A', 'B', 'C', 'D']);
});

test('a batch that fails writes nothing, and is written once when the function is mended', async () => {
  const { client, document, written } = await relay('r => JSON.parse(r.value)');
  await produce(client, 'in', ['1', 'two']);
  await produce(client, 'in', ['3'], 1);
  const broken = await startPipeline(document, { manual: true });
  expect((await broken.nextBatch()).status).toBe('FAILED');
  await broken.stop();
  expect(await written()).toEqual([]);
  document.nodes[1].fn = 'r => r.value';
  await (await startPipeline(document, { manual: true, home: broken.home })).nextBatch();
  expect(await written()).toEqual(['1', '3', 'two']);
});
