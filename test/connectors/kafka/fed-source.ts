import { randomUUID } from 'node:crypto';
import { createTopic } from '../../../src/main/connectors/kafka/client/topics.ts';
import { connect, produce } from './nodes.ts';

/** For `resumeSuite`: a source of this type on a new topic of two partitions. */
export async function fedSource(address, type) {
  const client = connect(address);
  const topic = `fed-${randomUUID()}`;
  await createTopic(client, topic, { partitions: 2 });
  const direct = type === 'kafka';
  return {
    node: { type, brokers: address, topics: direct ? topic : { [topic]: 2 }, groupId: topic, startAt: 'earliest' },
    text: direct ? 'record => record.value' : 'pair => pair[1]',
    feedsWhileDown: true,
    atLeastOnce: !direct,
    async feed(texts) {
      await produce(client, topic, texts.slice(0, 3), 0);
      await produce(client, topic, texts.slice(3), 1);
    },
  };
}
