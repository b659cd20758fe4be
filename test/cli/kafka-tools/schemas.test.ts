import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { testBroker } from '../../support/broker.ts';
import { commandLine } from '../../support/commands.ts';

const FIELDS = [
  { name: 'id', type: 'long' },
  { name: 'item', type: 'string' },
];
const SCHEMAS = {
  avro: JSON.stringify({ type: 'record', name: 'Order', fields: FIELDS }),
  protobuf: 'syntax = "proto3"; message Order { int64 id = 1; string item = 2; }',
  json: JSON.stringify({ type: 'object', properties: { id: { type: 'integer' } } }),
};
const ORDER = '{"id":9007199254740993,"item":"lamp"}';
const DRAIN = 'kafka-console-consumer --topic t --from-beginning --timeout-ms 0';

async function topicWithOrder(format) {
  const weir = commandLine();
  writeFileSync(join(weir.home, 'order.schema'), SCHEMAS[format]);
  const produce = `kafka-console-producer --topic t --property value.format=${format}`;
  const sent = await weir.run(`${produce} --property value.schema.file=order.schema`, { input: [ORDER] });
  expect(sent).toMatchObject({ status: 0, stderr: '' });
  return { weir, produce, topics: await weir.services.get('topics') };
}

test.each([
  ['avro', 'Avro', 'io.confluent.kafka.serializers.KafkaAvroDeserializer'],
  ['protobuf', 'Protobuf', 'io.confluent.kafka.serializers.protobuf.KafkaProtobufDeserializer'],
  ['json', 'JSON', 'KafkaJsonSchemaDeserializer'],
])('the consoles and the topics view write and read %s as JSON', async (format, title, deserializer) => {
  const { weir, topics } = await topicWithOrder(format);
  const second = '{"id":1001,"item":"desk"}';
  const place = await topics.produce({ topic: 't', key: 'k', value: second, headers: [], valueFormat: format });
  expect((await weir.run(DRAIN)).stdout).toMatch(/^\0\0\0\0./s);
  const printed = (await weir.run(`${DRAIN} --value-deserializer ${deserializer}`)).stdout;
  expect(printed.trim().split('\n').sort()).toEqual([second, ORDER]);

  const shown = { key: { text: 'k' }, value: { text: second, hex: false, schema: { id: 1, format: title } } };
  const found = await topics.read({ topic: 't', from: 'earliest', direction: 'newer', limit: 10, search: '"id":1001' });
  expect(found.messages).toMatchObject([shown]);
  expect(await topics.message({ topic: 't', ...place })).toMatchObject(shown);
});

test('a line that does not fit is not sent, and a message that cannot be decoded is named or shown as it is', async () => {
  const { weir, produce, topics } = await topicWithOrder('avro');
  expect((await weir.run(produce, { input: ['{oops'] })).stderr).toMatch(/Line 1: The value is not JSON/);
  expect((await weir.run(produce, { input: ['{"id":"x"}'] })).stderr).toMatch(/Line 1: .*does not fit its Avro schema/);
  const place = await topics.produce({ topic: 't', key: null, value: '\0\0\0\0\x09x', headers: [] });
  expect((await topics.message({ topic: 't', ...place })).value).toEqual({
    text: '\0\0\0\0\x09x',
    hex: false,
    size: 6,
    cut: false,
  });
  expect(await weir.run(`${DRAIN} --value-deserializer KafkaAvroDeserializer --skip-message-on-error`)).toMatchObject({
    status: 0,
    stdout: `${ORDER}\n`,
    stderr: expect.stringMatching(/offset \d: .*has no schema 9\. Name the one that has it in "registry"\. Skipped/),
  });
});

test("another cluster's registry must be named", async () => {
  const { address } = await testBroker();
  expect(
    await commandLine().run(`${DRAIN} --bootstrap-server ${address} --value-deserializer KafkaAvroDeserializer`),
  ).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('schema.registry.url'),
  });
});
