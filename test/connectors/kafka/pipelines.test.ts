import { expect, test } from 'vitest';
import { createTopic } from '../../../src/main/connectors/kafka/client/topics.ts';
import { inEnglish } from '../../../src/main/shared/messages/message.ts';
import { testBroker } from '../../support/broker.ts';
import { chain, startPipeline } from '../../support/pipelines.ts';
import { connect, consume, produce, valuesOf } from './nodes.ts';

test('a relay repeats nothing after its own restart, and rides out that of the broker', async () => {
  const broker = await testBroker();
  const client = connect(broker.address);
  await createTopic(client, 'in', { partitions: 2 });
  const brokers = broker.address;
  const document = {
    nodes: chain(
      { type: 'kafka', brokers, topics: 'in', startAt: 'earliest' },
      { type: 'map', fn: 'r => r.value.toUpperCase()' },
      { type: 'toKafka', brokers, topic: 'out' },
    ),
  };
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
  expect(inEnglish(second.run.state.statuses.kafka)).toEqual({ state: 'waiting', text: 'Waiting for Kafka to answer' });
  await broker.restart();
  expect(await batch).toEqual(['D']);
  expect(valuesOf(await consume(client, 'out')).sort()).toEqual(['A', 'B', 'C', 'D']);
});
