import { once } from 'node:events';
import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { describe, expect, onTestFinished, test } from 'vitest';
import { startRegistry } from '../../src/main/broker/registry/start.ts';
import { tempFolder } from '../support/folders.ts';

async function registry(folder = tempFolder()) {
  const { port, close } = await startRegistry(folder, { ports: [] });
  onTestFinished(close);
  /** Gives the answer, or only the code of an error. */
  async function call(line: string, body?: unknown, headers = {}) {
    const [method, path] = line.split(' ');
    const sent = request({ host: '127.0.0.1', port, method, path, headers, agent: false });
    const [response] = await once(sent.end(typeof body === 'string' ? body : JSON.stringify(body)), 'response');
    const answer = await json(response);
    if (response.statusCode === 200) return answer;
    expect(String(answer.error_code).slice(0, 3)).toBe(String(response.statusCode));
    return answer.error_code;
  }
  const add = async (subject: string, body: unknown) => {
    const answer = await call(`POST /subjects/${subject}/versions`, body);
    return answer.id ?? answer;
  };
  return { call, add, close };
}

const record = (...fields) => ({ schema: JSON.stringify({ type: 'record', name: 'R', fields }) });
const [a, b] = ['a', 'b'].map((name) => ({ name, type: 'int' }));
const optionalB = { ...b, default: 0 };
const proto = (text: string, syntax = 3) => ({ schemaType: 'PROTOBUF', schema: `syntax = "proto${syntax}"; ${text}` });
const jsonSchema = (schema) => ({ schemaType: 'JSON', schema: JSON.stringify(schema) });

test('a schema has one id in every subject, and keeps it across a restart', async () => {
  const folder = tempFolder();
  const first = await registry(folder);
  const spaced = { schema: JSON.stringify({ fields: [a], name: 'R', type: 'record' }, null, 2) };
  const ids = await Promise.all([first.add('s', record(a)), first.add('s', record(a))]);
  expect([...ids, await first.add('a%2Fb', spaced), await first.add('s', record(a, optionalB))]).toEqual([1, 1, 1, 2]);
  await first.call('PUT /config/s', { compatibility: 'full' });
  await first.close();

  const { call } = await registry(folder);
  expect(await call('GET /subjects')).toEqual(['a/b', 's']);
  expect(await call('GET /subjects/s/versions')).toEqual([1, 2]);
  expect(await call('GET /subjects/s/versions/latest')).toMatchObject({ id: 2, version: 2, ...record(a, optionalB) });
  expect(await call('POST /subjects/s', spaced)).toMatchObject({ id: 1, version: 1 });
  expect(await call('GET /schemas/ids/1/subjects')).toEqual(['a/b', 's']);
  expect(await call('GET /config/s')).toEqual({ compatibilityLevel: 'FULL' });
  expect((await call('GET /schemas?latestOnly=true')).map(({ id }) => id)).toEqual([1, 2]);
});

test('a long default keeps its digits', async () => {
  const { call, add } = await registry();
  const withDefault = (digits) => ({ schema: record({ ...a, type: 'long', default: 7 }).schema.replace('7', digits) });
  expect([await add('s', withDefault('9007199254740993')), await add('s', withDefault('9007199254740992'))]).toEqual([
    1, 2,
  ]);
  expect(await call('GET /schemas/ids/1')).toMatchObject(withDefault('9007199254740993'));
});

test('deletion is soft and then permanent, spares what is referred to, and frees no id', async () => {
  const { call, add } = await registry();
  await add('s', record(a));
  const references = [{ name: 'R', subject: 's', version: 1 }];
  expect(await add('list', { schema: '{"type":"array","items":"R"}', references })).toBe(2);
  for (const [line, answer] of [
    ['GET /subjects/s/versions/1/referencedby', [2]],
    ['DELETE /subjects/s', 42206],
    ['DELETE /subjects/list?permanent=true', 40405],
    ['DELETE /subjects/list/versions/1?permanent=true', 40407],
    ['DELETE /subjects/list/versions/latest', 1],
    ['DELETE /subjects/list/versions/1', 40406],
    ['DELETE /subjects/list', 40404],
    ['GET /subjects', ['s']],
    ['GET /subjects?deleted=True', ['list', 's']],
    ['GET /schemas/ids/2', expect.objectContaining({ references })],
    ['DELETE /subjects/s', [1]],
    ['DELETE /subjects/s?permanent=true', 42206],
    ['DELETE /subjects/list?permanent=true', [1]],
    ['GET /schemas/ids/2', 40403],
  ]) {
    expect(await call(line), line).toEqual(answer);
  }
  expect(await call('POST /subjects/s/versions', record(b))).toMatchObject({ id: 3, version: 2 });
});

test('bad requests get the codes of Confluent, and change nothing', async () => {
  const { call, add } = await registry();
  await add('s', record(a));
  const post = 'POST /subjects/t/versions';
  for (const [code, line, body, headers] of [
    [40401, 'GET /subjects/t/versions'],
    [40402, 'GET /subjects/s/versions/2'],
    [42202, 'GET /subjects/s/versions/0'],
    [40403, 'POST /subjects/s', record(b)],
    [40408, 'GET /config/s'],
    [42203, 'PUT /config', { compatibility: 'SIDEWAYS' }],
    [409, 'POST /subjects/s/versions', jsonSchema({})],
    [42201, post, { schema: '{"type":"nothing"}' }],
    [42201, post, { schema: '['.repeat(100_000) }],
    [42201, post, { ...record(a), references: [{ name: 'X', subject: 'none', version: 1 }] }],
    [42201, post, proto('message M { Other a = 1; }')],
    [42201, post, proto('import "other.proto";')],
    [42201, post, proto('message M { optional group G = 1 { optional int32 a = 2; } }', 2)],
    [42201, post, jsonSchema({ type: 'nothing' })],
    [42201, post, jsonSchema({ $ref: 'other.json' })],
    [42201, post, jsonSchema({ $ref: '#' })],
    [42205, post, { ...record(a), ruleSet: { domainRules: [{}] } }],
    [42208, 'POST /subjects/%00/versions', record(a)],
    [400, post, '{'],
    [400, 'GET /subjects/%/versions'],
    [404, 'GET /exporters'],
    [405, 'PUT /subjects'],
    [413, post, ' '.repeat(4 * 2 ** 20 + 1)],
    [403, post, record(a), { Host: 'example.com' }],
    [403, post, record(a), { Origin: 'http://example.com' }],
  ]) {
    expect(await call(line, body, headers), `${code} ${line}`).toBe(code);
  }
  expect(await call('GET /schemas')).toHaveLength(1);
});

test.each([
  ['NONE', [true, true, true]],
  ['BACKWARD', [true, true, false]],
  ['BACKWARD_TRANSITIVE', [false, true, false]],
  ['FORWARD', [true, false, true]],
  ['FORWARD_TRANSITIVE', [true, false, true]],
  ['FULL', [true, false, false]],
  ['FULL_TRANSITIVE', [false, false, false]],
])('the level %s', async (compatibility, expected) => {
  const { call, add } = await registry();
  await add('s', record(a));
  await add('s', record(a, optionalB));
  await call('PUT /config', { compatibility });
  const schemas = [record(a, b), record(optionalB), record(a, optionalB, { name: 'c', type: 'int' })];
  const answers = await Promise.all(schemas.map((each) => call('POST /compatibility/subjects/s/versions', each)));
  expect(answers.map((answer) => answer.is_compatible)).toEqual(expected);
});

describe('whether a new schema reads what the old one wrote', () => {
  const m = (fields: string, syntax = 3) => proto(`message M { ${fields} }`, syntax);
  const object = (properties, more = {}) => jsonSchema({ type: 'object', properties, ...more });
  const [text, closed] = [{ type: 'string' }, { additionalProperties: false }];
  test.each([
    [true, record(a), record({ ...a, type: ['null', 'long'] })],
    [false, record({ ...a, type: 'long' }), record(a)],
    [true, m('int32 a = 1; map<string, M> b = 2;'), m('int64 c = 1; string d = 3;')],
    [false, m('int32 a = 1;'), m('sint32 a = 1;')],
    [false, m('map<string, int32> a = 1;'), m('map<string, string> a = 1;')],
    [false, m('message N {}'), m('')],
    [true, m('int32 a = 1;'), m('oneof o { int32 a = 1; int32 b = 2; }')],
    [false, m('int32 a = 1; int32 b = 2;'), m('oneof o { int32 a = 1; int32 b = 2; }')],
    [false, m('oneof o { int32 a = 1; int32 b = 2; }'), m('oneof o { int32 a = 1; }')],
    [false, m('', 2), m('required int32 a = 1;', 2)],
    [false, object({}), object({ a: text })],
    [true, object({}, closed), object({ a: text }, closed)],
    [true, object({ a: text }), object({})],
    [false, object({ a: text }, closed), object({}, closed)],
    [false, object({ a: text }), object({ a: text }, { required: ['a'] })],
    [true, object({ a: { type: 'integer' }, b: { $ref: '#' } }), object({ a: { type: 'number' }, b: { $ref: '#' } })],
    [false, jsonSchema({ ...text, maxLength: 5 }), jsonSchema({ ...text, maxLength: 4 })],
    [false, jsonSchema({ enum: [1, 2] }), jsonSchema({ enum: [1] })],
    [true, jsonSchema({ type: ['null', 'string'] }), jsonSchema({ oneOf: [{ type: 'null' }, text] })],
    [false, jsonSchema({ oneOf: [{ type: 'null' }, text] }), jsonSchema(text)],
    [false, jsonSchema({ type: 'array' }), jsonSchema({ type: 'array', items: text })],
  ])('%s: %j to %j', async (isCompatible, old, next) => {
    const { add } = await registry();
    expect([await add('s', old), await add('s', next)]).toEqual([1, isCompatible ? 2 : 409]);
  });
});

test('a Protobuf file and its descriptor are the same schema', async () => {
  const schema = `syntax = "proto3";
package shop;

import "google/protobuf/timestamp.proto";

message Order {
  message Line {
    repeated sint32 sizes = 1;
  }
  enum State {
    NEW = 0;
  }
  optional string note = 1;
  oneof payment {
    .shop.Order.State state = 2;
    .google.protobuf.Timestamp at = 3;
  }
  map<string, .shop.Order.Line> lines_by_name = 4;
}
`;
  const [one, other] = [await registry(), await registry()];
  await one.add('s', { schemaType: 'PROTOBUF', schema: `// Orders.\n${schema.replaceAll('.shop.Order.', '')}` });
  const descriptor = {
    schemaType: 'PROTOBUF',
    schema: (await one.call('GET /schemas/ids/1?format=serialized')).schema,
  };
  expect(await one.call('POST /subjects/s', descriptor)).toMatchObject({ id: 1 });
  await other.add('s', descriptor);
  expect((await other.call('GET /schemas/ids/1')).schema).toBe(schema);
});
