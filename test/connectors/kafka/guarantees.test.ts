import { createTopic } from '../../../src/main/connectors/kafka/client/topics.ts';
import { testBroker } from '../../support/broker.ts';
import { repeatSuite } from '../repeat-suite.ts';
import { resumeSuite } from '../resume-suite.ts';
import { fedSource } from './fed-source.ts';
import { connect, consume } from './nodes.ts';

resumeSuite('kafka', async () => fedSource((await testBroker()).address, 'kafka'));

async function output(settings) {
  const { address } = await testBroker();
  const client = connect(address);
  await createTopic(client, 't', { partitions: 2 });
  return {
    node: { type: 'toKafka', brokers: address, topic: 't', batchIdHeader: 'batch', ...settings },
    written: async () =>
      (await consume(client, 't')).map(({ value, headers }) => ({
        text: String(value),
        batchId: Number(headers[0][1]),
      })),
  };
}

repeatSuite('toKafka', 'at least once', () => output({}));
repeatSuite('transactional toKafka', 'exactly once', () => output({ transactional: true }));
