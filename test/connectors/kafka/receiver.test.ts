import { expect, test } from 'vitest';
import { GroupMember } from '../../../src/main/connectors/kafka/client/group-member.ts';
import { commitOffsets, describeGroup, groupOffsets } from '../../../src/main/connectors/kafka/client/groups.ts';
import { createTopic } from '../../../src/main/connectors/kafka/client/topics.ts';
import { inEnglish } from '../../../src/main/shared/messages/message.ts';
import { testBroker } from '../../support/broker.ts';
import { chain, startPipeline } from '../../support/pipelines.ts';
import { connect, consume, produce } from './nodes.ts';

async function cluster(partitions) {
  const broker = await testBroker();
  const client = connect(broker.address, { clientId: 'other' });
  await createTopic(client, 't', { partitions });
  const brokers = broker.address;
  function start(settings, options?) {
    const nodes = chain(
      { id: 'in', type: 'kafkaReceiver', brokers, groupId: 'g', ...settings },
      { type: 'toKafka', brokers, topic: 'out' },
    );
    return startPipeline({ batchInterval: '50ms', master: 'local[1]', nodes }, options);
  }
  const written = async () => (await consume(client, 'out')).map(({ key, value }) => `${key}=${value}`).sort();
  return { broker, client, start, written };
}

const showing = (pipeline, text) =>
  pipeline.until(() => inEnglish(pipeline.run.state.statuses).in?.text.includes(text));
const received = (pipeline, count) =>
  pipeline.until(() => pipeline.batches().reduce((total, { inputSize }) => total + inputSize, 0) >= count);

test("a topic's threads are members that share its partitions, with each other and with other consumers", async () => {
  const { client, start, written } = await cluster(3);
  await produce(client, 't', ['before the start']);
  const pipeline = await start({ topics: { t: 2, later: 1 } });
  for (const partition of [0, 1, 2]) await produce(client, 't', [{ key: `k${partition}`, value: 'v' }], partition);
  await showing(pipeline, 'Waiting for later to be created');
  await createTopic(client, 'later');
  await produce(client, 'later', ['late']);
  await showing(pipeline, 'Reading 4 partitions in group g');
  await received(pipeline, 4);

  expect((await new GroupMember(client, 'g', ['t']).join()).partitions).toHaveLength(1);
  await showing(pipeline, 'Reading 3 partitions in group g');
  expect((await describeGroup(client, 'g')).members.filter(({ clientId }) => clientId === 'weir')).toHaveLength(3);
  await pipeline.stop();
  expect(await written()).toEqual(['k0=v', 'k1=v', 'k2=v', 'null=late']);
  expect((await groupOffsets(client, 'g')).map(({ offset }) => offset)).toEqual([1, 2, 1, 1]);
  expect((await describeGroup(client, 'g')).members.map(({ clientId }) => clientId)).not.toContain('weir');
});

test("starts at the group's offset, even inside a record batch, and runs until it has caught up", async () => {
  const { client, start, written } = await cluster(1);
  await produce(client, 't', ['1', '2', 'not JSON', '{"n": 3}']);
  await commitOffsets(client, 'g', [{ topic: 't', partition: 0, offset: 1 }]);
  const pipeline = await start({ topics: 't', valueFormat: 'json', onError: 'skip' }, { untilIdle: true });
  await pipeline.run.ended;
  expect(await written()).toEqual(['null=2', 'null={"n": 3}']);
  expect(pipeline.batches().flatMap(({ detail }) => detail.nodes.in.errors)).toMatchObject([
    { message: expect.stringContaining('offset 2 of t-0 is not JSON') },
  ]);
});

test('stops receiving at a lost offset, and says why', async () => {
  const { client, start } = await cluster(1);
  await commitOffsets(client, 'g', [{ topic: 't', partition: 0, offset: 9 }]);
  const pipeline = await start({ topics: 't' });
  await showing(pipeline, 't-0 ends at offset 0, before offset 9');
  expect(inEnglish(pipeline.run.state.statuses.in)).toEqual({
    state: 'error',
    text: expect.stringContaining('"onLostOffsets"'),
  });
});
