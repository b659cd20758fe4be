import { expect, test } from 'vitest';
import {
  FlumeUtils,
  KinesisInitialPositions,
  KinesisInputDStream,
  KinesisUtils,
  StorageLevel,
  StreamingContext,
  TwitterUtils,
  ZeroMQUtils,
} from '../../src/main/api/index.ts';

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
    { type: 'flume', mode: 'pull', host: '::1', port: 2, batchSize: 5 },
    { type: 'flume', mode: 'pull', addresses: ['localhost:3', 'localhost:4'], storageLevel: 'DISK_ONLY' },
    { type: 'twitter', token: { env: 'TOKEN' }, keywords: ['#kafka'] },
    { type: 'zeromq', bind: true, socketType: 'PULL' },
    { type: 'zeromq', bind: false, topics: ['news'] },
    { type: 'flatMap', fn: 'frames => frames.slice(1)' },
  ]);
});

test("Spark's Kinesis builder and its older method make a node that gives bytes", () => {
  const ssc = new StreamingContext('local[8]', 'app', 1000);
  const endpoint = 'http://127.0.0.1:1';
  const built = KinesisInputDStream.builder()
    .streamingContext(ssc)
    .streamName('clicks')
    .endpointUrl(endpoint)
    .regionName('eu-west-1')
    .initialPosition(KinesisInitialPositions.AtTimestamp(new Date('2026-01-31T09:00:00Z')))
    .checkpointAppName('one')
    .checkpointInterval('5s')
    .kinesisCredentials({ profile: 'work' })
    .buildWithMessageHandler((record) => record.partitionKey);
  built.union(KinesisUtils.createStream(ssc, 'two', 'views', endpoint, undefined, 'trimHorizon')).print();
  const first = {
    stream: 'clicks',
    region: 'eu-west-1',
    applicationName: 'one',
    checkpointInterval: '5s',
    profile: 'work',
  };
  expect(ssc.toJSON().nodes.slice(0, 4)).toMatchObject([
    { type: 'kinesis', format: 'bytes', endpoint, initialPosition: '2026-01-31T09:00:00.000Z', ...first },
    { type: 'map', fn: expect.stringContaining('partitionKey') },
    { type: 'kinesis', stream: 'views', applicationName: 'two', initialPosition: 'trimHorizon' },
    { type: 'map', fn: 'record => record.data' },
  ]);
  expect(() => KinesisInputDStream.builder().streamName('clicks').build()).toThrow('streamingContext(ssc)');
});
