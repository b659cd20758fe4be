import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createTopic } from '../../../src/main/connectors/kafka/client/topics.ts';
import { workshop } from '../../replay/support.ts';
import { testBroker } from '../../support/broker.ts';
import { chain, startPipeline } from '../../support/pipelines.ts';
import { connect, consume, openSink, openSource, produce, valuesOf } from './nodes.ts';

const hex = (digits: string): Buffer => Buffer.from(digits, 'hex');
const framed = (body: string): Buffer => Buffer.concat([hex('000000c3a9'), Buffer.from(body)]);
const partsOf = (records) => records.map(({ key = null, value, headers = [] }) => ({ key, value, headers }));

const BINARY = ['c8', 'c9', '7b'].map((last) => ({
  key: hex(`00000000000000${last}`),
  value: hex(`0000000007d20f08${last}fd3340`),
}));

const SPELLINGS = [
  ...['{ "a": 1.0, "2": "\\u00e9" }\n', '[1e3 ]', '1.0', '"text"', 'null', '\ufeff{}'].map((text) => Buffer.from(text)),
  framed('{"id": 1001}'),
  framed('7'),
  hex('22ff22'),
  null,
].map((value) => ({ key: value, value }));

async function topicHolding(records) {
  const broker = await testBroker();
  const client = connect(broker.address);
  await createTopic(client, 'in', { partitions: 1 });
  await produce(client, 'in', records);
  const brokers = broker.address;
  const source = { type: 'kafka', brokers, topics: 'in', startAt: 'earliest' };
  return { broker, client, source, sink: { type: 'toKafka', brokers, topic: 'out' } };
}

test('binary messages that are read as text stay distinct, leave as they came, and are reported once', async () => {
  const { client, source, sink } = await topicHolding(
    BINARY.map((each) => ({ ...each, headers: [[hex('61ff'), each.key]] })),
  );
  const pipeline = await startPipeline(
    {
      nodes: [
        ...chain(source, sink),
        { id: 'keys', type: 'map', fn: 'r => r.key.slice(7)', inputs: ['kafka'] },
        { id: 'counts', type: 'countByValue', inputs: ['keys'] },
        { id: 'print', type: 'print', inputs: ['counts'] },
        { id: 'files', type: 'toFiles', prefix: 'keys/k', inputs: ['keys'] },
      ],
    },
    { manual: true },
  );
  expect((await pipeline.nextRecords('counts')).sort()).toEqual(['(\\udcc8,1)', '(\\udcc9,1)', '({,1)']);
  expect(pipeline.printed()).toContain('(\\udcc9,1)');
  expect(partsOf(await consume(client, 'out'))).toEqual(
    BINARY.map((each) => ({ ...each, headers: [['a\udcff', each.key]] })),
  );
  const folder = readdirSync(join(pipeline.home, 'keys')).find((name) => name.startsWith('k-'));
  expect(readFileSync(join(pipeline.home, 'keys', folder, 'part-00000'))).toEqual(hex('c80ac90a7b0a'));
  const named = pipeline.notices().flatMap((text) => /not UTF-8.*set "(\w+)" to "bytes"/.exec(text)?.[1] ?? []);
  expect(named.sort()).toEqual(['headerFormat', 'keyFormat', 'valueFormat']);
});

test('JSON keeps its spelling and its frame, in a dead-letter topic too, and when a replay sends it', async () => {
  const bad = { key: Buffer.from('1.50'), value: hex('0000000007d20f') };
  const { client, source, sink } = await topicHolding([...SPELLINGS, bad]);
  const document = {
    nodes: [
      ...chain({ ...source, keyFormat: 'json', valueFormat: 'json' }, sink),
      { ...sink, id: 'copy', topic: 'copy', valueFormat: 'json', inputs: ['kept'] },
      { id: 'kept', type: 'filter', fn: '() => true', inputs: ['kafka'] },
      { id: 'failed', type: 'map', fn: 'e => e.record', inputs: ['kafka.errors'] },
      { ...sink, id: 'dead', topic: 'dead', inputs: ['failed'] },
    ],
  };
  const weir = workshop();
  await weir.record(document, 1);
  expect(await weir.run(['replay', weir.file(document), '--send'])).toMatchObject({ status: 0 });
  for (const topic of ['out', 'copy']) {
    expect(partsOf(await consume(client, topic))).toEqual(partsOf([...SPELLINGS, ...SPELLINGS]));
  }
  expect(partsOf(await consume(client, 'dead'))).toEqual(partsOf([bad, bad]));
});

test('a JSON value that was changed, at any depth, is written anew', async () => {
  const { broker, client } = await topicHolding([...Array(5).fill('{ "a": [1.0], "b": 2 }'), '1.0']);
  const { records } = await (
    await openSource(broker, { topics: 'in', startAt: 'earliest', valueFormat: 'json' })
  ).next();
  records[0].value.a[0] = 5;
  records[1].value.a.push(2);
  delete records[2].value.b;
  records[3].value.c = 3;
  records[4] = records[4].value;
  records[5].value = null;
  await (await openSink(broker, { topic: 'out' })).write(1, records);
  expect(valuesOf(await consume(client, 'out'))).toEqual([
    '{"a":[5],"b":2}',
    '{"a":[1,2],"b":2}',
    '{"a":[1]}',
    '{"a":[1],"b":2,"c":3}',
    '{ "a": [1.0], "b": 2 }',
    null,
  ]);
});

test('an output writes in the formats that it is given, and warns of half a character', async () => {
  const { broker, client } = await topicHolding(['x']);
  const sink = await openSink(broker, { topic: 'out', keyFormat: 'bytes', valueFormat: 'json' });
  await sink.write(1, [
    ['\ud83d', 'a'],
    ['\ud83d', null],
  ]);
  expect(valuesOf(await consume(client, 'out'))).toEqual(['"a"', null]);
  expect(sink.notices).toEqual([expect.stringMatching(/^warning: .*half of a character/)]);
  await expect(sink.stage(2, [[{ id: 1 }, 'a']])).rejects.toThrow('"keyFormat" is "bytes"');
});
