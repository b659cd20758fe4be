import { expect, test } from 'vitest';
import { FlumeUtils, StorageLevel, StreamingContext, TwitterUtils, ZeroMQUtils } from '../../src/main/api/index.ts';

test("Spark's and Bahir's methods make the nodes that a file would hold", () => {
  const ssc = new StreamingContext('local[8]', 'app', 1000);
  const streams = [
    FlumeUtils.createStream(ssc, 'localhost', 1, StorageLevel.MEMORY_ONLY, true),
    FlumeUtils.createPollingStream(ssc, '::1', 2, { batchSize: 5 }),
    FlumeUtils.createPollingStream(ssc, ['localhost:3', 'localhost:4'], StorageLevel.DISK_ONLY),
    TwitterUtils.createStream(ssc, { env: 'TOKEN' }, ['#kafka'], { endpoint: 'http://127.0.0.1:5' }),
    ZeroMQUtils.createStream(ssc, 'tcp://127.0.0.1:6', false, [], { socketType: 'PULL' }),
    ZeroMQUtils.createTextStream(ssc, 'tcp://127.0.0.1:7', true, ['news']),
  ];
  ssc.union(streams).print();
  expect(ssc.toJSON().nodes.slice(0, 7)).toMatchObject([
    { type: 'flume', host: 'localhost', port: 1, storageLevel: 'MEMORY_ONLY' },
    { type: 'flumePolling', addresses: ['[::1]:2'], batchSize: 5 },
    { type: 'flumePolling', addresses: ['localhost:3', 'localhost:4'], storageLevel: 'DISK_ONLY' },
    { type: 'twitter', token: { env: 'TOKEN' }, keywords: ['#kafka'] },
    { type: 'zeromq', bind: true, socketType: 'PULL' },
    { type: 'zeromq', bind: false, topics: ['news'] },
    { type: 'flatMap', fn: 'frames => frames.slice(1)' },
  ]);
});
