import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startRegistry } from '../../../src/main/broker/registry/start.ts';
import { createTopic } from '../../../src/main/connectors/kafka/client/topics.ts';
import { kafka } from '../../../src/main/connectors/kafka/kafka.ts';
import { RegistryClient } from '../../../src/main/formats/schemas/registry-client.ts';
import { TransientError } from '../../../src/main/shared/errors.ts';
import { CLEAN, workshop } from '../../replay/support.ts';
import { testBroker } from '../../support/broker.ts';
import { tempFolder } from '../../support/folders.ts';
import { chain } from '../../support/pipelines.ts';
import { checked, connect, consume, openSink, openSource, produce } from './nodes.ts';

const FROM_START = { topics: 't', startAt: 'earliest' };
const FIELDS = [
  { name: 'id', type: 'long' },
  { name: 'item', type: 'string' },
  { name: 'price', type: 'double' },
];
const orderSchema = (fields: unknown[] = FIELDS) => JSON.stringify({ type: 'record', name: 'Order', fields });
const ORDER = { id: 1001, item: 'lamp', price: 19.99 };
const orderWithId = (id) => Buffer.from(`000000000${id}d20f086c616d703d0ad7a370fd3340`, 'hex');
const reasons = ({ rejected }) => rejected.map(({ error }) => error.message);

/** A broker with a topic `t`, a registry, and a folder for schema files. */
async function setUp() {
  const broker = await testBroker();
  const client = connect(broker.address);
  await createTopic(client, 't', { partitions: 1 });
  const folder = tempFolder();
  const { port, close } = await startRegistry(folder, { ports: [] });
  let closing: Promise<void> | undefined;
  const stopRegistry = () => {
    closing ??= close();
    return closing;
  };
  onTestFinished(stopRegistry);
  const registry = `http://127.0.0.1:${port}`;
  return {
    address: broker.address,
    registry,
    stopRegistry,
    client,
    send: (...values) =>
      produce(
        client,
        't',
        values.map((value) => ({ value })),
      ),
    register: (text) =>
      new RegistryClient({ address: registry }).register('t-value', { type: 'AVRO', text, references: [] }),
    file(name, text) {
      writeFileSync(join(folder, name), text);
      return join(folder, name);
    },
  };
}

/** A registry that gives `answer(request)` as a status and a body. */
async function mockRegistry(answer) {
  const server = createServer((request, response) => {
    const [status, body] = answer(request);
    response.writeHead(status).end(JSON.stringify(body));
  }).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

test('Avro is written under the topic’s subject, and read by the id in its frame', async () => {
  const place = await setUp();
  const valueSchema = place.file('order.avsc', orderSchema());
  await (await openSink(place, { topic: 't', valueFormat: 'avro', valueSchema })).write(1, [ORDER, ['k', null]]);
  const withLatest = await openSink(place, { topic: 't', valueFormat: 'avro' });
  await withLatest.write(2, [ORDER]);
  await expect(withLatest.write(3, [{ ...ORDER, id: 'x' }])).rejects.toThrow(
    `the record does not fit its Avro schema: "id" must be long, not 'x'.`,
  );
  expect((await consume(place.client, 't')).map(({ value }) => value)).toEqual([orderWithId(1), null, orderWithId(1)]);
  const source = await openSource(place, { ...FROM_START, valueFormat: 'avro' });
  expect((await source.next()).values).toEqual([ORDER, null, ORDER]);
});

test('writing with neither a file nor a subject says so', async () => {
  const sink = await openSink(await setUp(), { topic: 't', valueFormat: 'protobuf' });
  await expect(sink.write(1, [ORDER])).rejects.toThrow('has no subject "t-value"');
});

test('Protobuf and JSON Schema files are registered with the files that they refer to', async () => {
  const place = await setUp();
  place.file('item.proto', 'syntax = "proto3"; package shop; message Item { string sku = 1; }');
  place.file('id.json', '{"type":"integer"}');
  const sink = await openSink(place, {
    topic: 't',
    keyFormat: 'json',
    keySchema: place.file('key.json', '{"type":"object","properties":{"id":{"$ref":"id.json"}}}'),
    valueFormat: 'protobuf',
    valueSchema: place.file(
      'order.proto',
      'syntax = "proto3"; package shop; import "item.proto"; message Other {} message Order { Item item = 1; }',
    ),
    valueMessage: 'Order',
  });
  const message = { key: { id: 1 }, value: { item: { sku: 'lamp' } } };
  await sink.write(1, [message]);
  await expect(sink.write(2, [{ ...message, key: { id: 'x' } }])).rejects.toThrow('/id must be integer');
  const source = await openSource(place, { ...FROM_START, keyFormat: 'json', valueFormat: 'protobuf' });
  expect((await source.next()).records).toMatchObject([message]);
  const wrong = await openSource(place, { ...FROM_START, keyFormat: 'json', valueFormat: 'avro' });
  expect(reasons(await wrong.next())[0]).toContain('is Protobuf. Set the format to "protobuf"');
});

test('a file gives old messages its shape, and stands in for a schema that no registry has', async () => {
  const place = await setUp();
  await place.register(orderSchema());
  await place.send(orderWithId(1), Buffer.concat([orderWithId(7), Buffer.from([2])]));
  const valueSchema = place.file('order.avsc', orderSchema([...FIELDS, { name: 'count', type: 'int', default: 5 }]));
  const source = await openSource(place, { ...FROM_START, valueFormat: 'avro', valueSchema });
  expect((await source.next()).values).toEqual([5, 1].map((count) => ({ ...ORDER, count })));
});

test('on another cluster a file needs no registry, with a frame or without', async () => {
  const place = await setUp();
  await place.stopRegistry();
  const settings = {
    brokers: place.address,
    valueFormat: 'avro',
    valueSchema: place.file('order.avsc', orderSchema()),
  };
  await place.send(orderWithId(7), orderWithId(8));
  await (await openSink(place, { ...settings, topic: 't', framed: false })).write(1, [ORDER]);
  const source = await openSource(place, { ...FROM_START, ...settings });
  const batch = await source.next();
  expect(batch.values).toEqual([ORDER, ORDER]);
  expect(reasons(batch)).toEqual([expect.stringContaining('set "framed" to false')]);
  expect(source.notices).toEqual([expect.stringContaining('Messages name schemas 7 and 8')]);
  expect((await (await openSource(place, { ...FROM_START, ...settings, framed: false })).next()).values).toEqual([
    ORDER,
  ]);
});

test('an unknown id or a cut-off message sets that one record aside, with its bytes', async () => {
  const place = await setUp();
  await place.register(orderSchema());
  await place.send(orderWithId(9), orderWithId(1).subarray(0, 10), orderWithId(1));
  const batch = await (await openSource(place, { ...FROM_START, valueFormat: 'avro' })).next();
  expect(batch.values).toEqual([ORDER]);
  expect(batch.rejected[0].record.value).toEqual(orderWithId(9));
  expect(reasons(batch)).toEqual([
    expect.stringMatching(/offset 0 .*has no schema 9/),
    expect.stringMatching(/offset 1 .*cut off after 10 bytes/),
  ]);
});

test('a registry that is down is asked again, and sets no record aside', async () => {
  const place = await setUp();
  await place.send(orderWithId(1));
  let answer: unknown[] = [503, {}];
  const registry = await mockRegistry(() => answer);
  const source = await openSource(place, { ...FROM_START, valueFormat: 'avro', registry });
  await expect(source.next()).rejects.toThrow(TransientError);
  answer = [404, 'Not Found'];
  await expect(source.next()).rejects.toThrow('does not answer as a schema registry does');
  answer = [200, { schema: orderSchema() }];
  expect((await source.next()).values).toEqual([ORDER]);
  await place.stopRegistry();
  await expect(new RegistryClient({ address: place.registry }).byId(1)).rejects.toThrow(TransientError);
});

test.each(['kafka', 'kafkaReceiver'])('a run of %s waits out a registry that is down', async (type) => {
  const place = await setUp();
  await place.send(orderWithId(1));
  let failures = 2;
  const registry = await mockRegistry(() => (failures-- > 0 ? [503, {}] : [200, { schema: orderSchema() }]));
  const source = {
    type,
    ...FROM_START,
    groupId: 'g',
    brokers: place.address,
    registry,
    valueFormat: 'avro',
    onError: 'skip',
  };
  const pipeline = await workshop().start(
    { batchInterval: '200ms', nodes: chain(source, { type: 'print' }) },
    { manual: false },
  );
  await pipeline.until(() => pipeline.printed().includes('lamp'));
  expect(failures).toBeLessThan(0);
});

test('the login is sent, and a refusal names its settings', async () => {
  const address = await mockRegistry(({ headers }) =>
    headers.authorization === `Basic ${btoa('weir:se:cret')}` ? [200, { schema: '"int"' }] : [401, {}],
  );
  expect(await new RegistryClient({ address, user: 'weir', password: 'se:cret' }).byId(1)).toMatchObject({
    text: '"int"',
  });
  await expect(new RegistryClient({ address }).byId(1)).rejects.toThrow('refuses the login (401)');
});

test.each([
  [{ registry: 'localhost:8081' }, 'starts with http://'],
  [{ registry: 'https://a:b@localhost' }, 'must not hold a login'],
  [{ registry: 'http://localhost', registryPassword: 'plain' }, 'env'],
  [{ registryUser: 'weir' }, 'no effect without "registry"'],
  [{ valueSchema: 'order.avsc' }, 'needs "valueFormat"'],
  [{ unwrap: 'connect' }, 'needs "valueFormat"'],
  [{ valueFormat: 'avro', framed: false }, '"valueSchema" must name a schema file'],
])('%j is refused', (settings, problem) => {
  expect(checked(kafka, { topics: 't', ...settings }).problems).toEqual([expect.stringContaining(problem)]);
});

test('Connect’s envelopes and Debezium’s changes unwrap', async () => {
  const place = await setUp();
  const fields = [
    { field: 'price', type: 'bytes', name: 'org.apache.kafka.connect.data.Decimal', parameters: { scale: '2' } },
    { field: 'day', type: 'int32', name: 'io.debezium.time.Date' },
  ];
  const schema = { type: 'struct', fields: ['before', 'after'].map((field) => ({ field, type: 'struct', fields })) };
  const [written, row] = [
    { price: 'B88=', day: 1 },
    { price: 19.99, day: '1970-01-02' },
  ];
  const changes = [
    { schema, payload: { op: 'c', before: null, after: written } },
    { schema, payload: { op: 'd', before: written, after: null } },
    { op: 'u', after: { id: 1 } },
    { op: 't' },
  ];
  await place.send(...changes.map((change) => JSON.stringify(change)), null);
  const read = async (unwrap) => (await openSource(place, { ...FROM_START, valueFormat: 'json', unwrap })).next();
  expect((await read('connect')).values[0]).toEqual({ op: 'c', before: null, after: row });
  const batch = await read('debezium');
  expect(batch.values).toEqual([
    { ...row, __op: 'c', __deleted: false },
    { ...row, __op: 'd', __deleted: true },
    { id: 1, __op: 'u', __deleted: false },
    null,
  ]);
  expect(reasons(batch)).toEqual([expect.stringContaining('not a change from Debezium')]);
});

test.each([1, 0])('a replay needs no registry when keepInputMiB is %i', async (keepInputMiB) => {
  const place = await setUp();
  await place.register(orderSchema());
  await place.send(orderWithId(1), orderWithId(9));
  const source = {
    type: 'kafka',
    ...FROM_START,
    brokers: place.address,
    registry: place.registry,
    valueFormat: 'avro',
    onError: 'skip',
  };
  const document = {
    keepInputMiB,
    nodes: chain(source, { type: 'map', fn: 'r => r.value.item' }, { type: 'print' }),
  };
  const weir = workshop();
  expect((await weir.record(document, 1)).printed()).toContain('lamp');
  await place.stopRegistry();
  const report = await weir.replay(document);
  expect(report).toMatchObject(CLEAN);
  expect(report.steps[0].streams[0]).toMatchObject({ recorded: 1, edited: 1 });
});
