import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { serviceContainer } from '../../../src/main/services/container.ts';
import { tempFolder } from '../../support/folders.ts';
import { chain, startPipeline } from '../../support/pipelines.ts';
import { kcat } from '../peers/kafka.ts';
import { launcher, run } from '../peers/processes.ts';

const ORDER = { id: '9007199254740993', customer: { name: '李雷' } };
/** The orders that the peer writes, as it prints them when it reads them. */
const ORDERS = {
  avro: { ...ORDER, note: 'gift', price: '-1250.50', day: '2026-03-04', at: '2026-03-04 05:06:07.089000+00:00' },
  protobuf: {
    ...ORDER,
    counts: { tea: 2 },
    lines: [{ sizes: [-1, 2] }],
    state: 'PAID',
    at: '2026-03-04T05:06:07.089Z',
  },
  json: ORDER,
};

/** The same schemas as a person writes them, for Weir to register. */
const FILES = {
  'order.avro': JSON.stringify({
    type: 'record',
    name: 'Order',
    fields: Object.entries({
      id: 'long',
      customer: { type: 'record', name: 'Customer', fields: [{ name: 'name', type: 'string' }] },
      note: ['null', 'string'],
      price: { type: 'bytes', logicalType: 'decimal', precision: 9, scale: 2 },
      day: { type: 'int', logicalType: 'date' },
      at: { type: 'long', logicalType: 'timestamp-millis' },
    }).map(([name, type]) => ({ name, type })),
  }),
  'buyer.proto': 'syntax = "proto3"; package shop; message Customer { string name = 1; }',
  'order.protobuf': `syntax = "proto3";
    package shop;
    import "buyer.proto";
    import "google/protobuf/timestamp.proto";
    enum State { NEW = 0; PAID = 1; }
    message Unused { optional int32 a = 1; oneof choice { string b = 2; } }
    message Order {
      int64 id = 1;
      Customer customer = 2;
      map<string, int32> counts = 3;
      message Line { repeated sint32 sizes = 1; }
      repeated Line lines = 4;
      State state = 5;
      google.protobuf.Timestamp at = 6;
    }`,
  'buyer.json': '{ "type": "object", "required": ["name"] }',
  'order.json': '{ "properties": { "id": { "type": "integer" }, "customer": { "$ref": "buyer.json" } } }',
};

async function embedded() {
  const home = tempFolder();
  const services = serviceContainer(home);
  onTestFinished(() => services.close());
  const broker = await services.get('broker');
  const addresses = [(await broker.ensure({ port: 0 })).address, await broker.addressOf('registry')];
  const python = async (command: string, ...topics: string[]) =>
    JSON.parse(await run(launcher('confluent'), [command, ...addresses, ...topics]));
  return { home, services, python, brokers: addresses[0] };
}

test("Confluent's Python client registers, looks up, checks and deletes schemas", async () => {
  const { python } = await embedded();
  expect(await python('client')).toEqual({
    ids: [1, 2],
    found: 1,
    latest: true,
    subjects: ['a/b'],
    backward: false,
    level: [{ compatibility: 'FORWARD' }, 'FORWARD'],
    forward: true,
    refused: 409,
    unknown: 40403,
    deleted: [1, [2], [2]],
    gone: [[1, 2], 40401],
  });
});

test("a pipeline reads what Confluent's serializers write, and they read what it writes, in all three formats", async () => {
  const { home, services, python, brokers } = await embedded();
  const formats = Object.keys(ORDERS);
  expect(await python('produce')).toEqual({ unsent: 0 });
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(home, name), text);

  // The value is changed, so that it is encoded anew and does not pass through as the same bytes.
  const fn = "({ value }) => ({ value: { ...value, customer: { name: value.customer.name + '!' } } })";
  const nodes = formats.flatMap((valueFormat) => {
    const id = (role: string) => `${valueFormat}-${role}`;
    const schema = {
      valueSchema: `order.${valueFormat}`,
      ...(valueFormat === 'protobuf' && { valueMessage: 'Order' }),
    };
    return chain(
      { id: id('in'), type: 'kafka', topics: valueFormat, startAt: 'earliest', valueFormat },
      { id: id('map'), type: 'map', fn },
      { id: id('out'), type: 'toKafka', topic: id('out'), valueFormat, ...schema },
      { id: id('seen'), type: 'toKafka', inputs: [id('map')], topic: id('seen'), valueFormat: 'json' },
    );
  });
  const pipeline = await startPipeline({ nodes }, { home, services, manual: true });
  expect(await pipeline.nextBatch()).not.toHaveProperty('detail.failure', expect.anything());

  const seen = await Promise.all(formats.map((format) => kcat(['-C', '-b', brokers, '-t', `${format}-seen`, '-eq'])));
  const customer = { name: '李雷!' };
  const order = { id: expect.any(Number), customer };
  for (const text of seen) expect(text).toContain(`"id":${ORDER.id},`);
  expect(seen.map((text) => JSON.parse(text))).toEqual([
    { ...ORDERS.avro, ...order, price: -1250.5, at: '2026-03-04T05:06:07.089Z' },
    { ...ORDERS.protobuf, ...order },
    order,
  ]);

  const expected = Object.entries(ORDERS).flatMap(([format, value]) => [
    [format, value],
    [`${format}-out`, { ...value, customer }],
  ]);
  expect(await python('consume', ...expected.map(([topic]) => topic))).toEqual(Object.fromEntries(expected));
});
