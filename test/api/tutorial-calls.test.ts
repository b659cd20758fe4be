import { expect, test } from 'vitest';
import { ConsumerStrategies, KafkaUtils, LocationStrategies, StreamingContext } from '../../src/main/api/index.ts';

/** The node that `build` adds last. */
function nodeOf(build) {
  const ssc = new StreamingContext('local[2]', 'app', 1000);
  ssc.sparkContext.setLogLevel('WARN');
  ssc.remember(60_000);
  build(ssc).print();
  const { id, inputs, ...node } = ssc.toJSON().nodes.at(-2);
  return node;
}

const PARAMS = { 'group.id': 'g', 'auto.offset.reset': 'smallest' };

test.each([
  ['PySpark', [['t'], PARAMS]],
  ['0-8', [new Map(Object.entries(PARAMS)), new Set(['t'])]],
  ['0-10', [LocationStrategies.PreferConsistent, ConsumerStrategies.Subscribe(['t'], PARAMS)]],
])('createDirectStream takes the arguments of %s', (_, given) => {
  expect(nodeOf((ssc) => KafkaUtils.createDirectStream(ssc, ...given))).toEqual({
    type: 'kafka',
    topics: ['t'],
    groupId: 'g',
    startAt: 'earliest',
  });
});

test('createDirectStream subscribes to a pattern', () => {
  const strategy = ConsumerStrategies.SubscribePattern(/t\d/);
  expect(nodeOf((ssc) => KafkaUtils.createDirectStream(ssc, 'PreferBrokers', strategy)).pattern).toBe('t\\d');
});

const add = (a, b) => a + b;
const subtract = (a, b) => a - b;
const positive = ([, n]) => n > 0;

test.each([
  ['reduceByKeyAndWindow', [add, 4000, 2000, 2], [add, 4000, 2000]],
  ['reduceByKeyAndWindow', [add, null, 4000, 2000], [add, 4000, 2000]],
  ['reduceByKeyAndWindow', [add, subtract, 4000, 2000, 2, positive], [add, subtract, 4000, 2000, positive]],
  ['updateStateByKey', [add, 2], [add]],
  ['updateStateByKey', [add, 2, [['a', 1]]], [add, [['a', 1]]]],
])("%s takes Spark's further arguments (%#)", (method, long, short) => {
  const [a, b] = [long, short].map((given) => nodeOf((ssc) => ssc.queueStream([])[method](...given)));
  expect(a).toEqual(b);
});
