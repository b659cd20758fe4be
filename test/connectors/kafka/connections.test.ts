import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createTopic } from '../../../src/main/connectors/kafka/client/topics.ts';
import { SavedConnections } from '../../../src/main/connectors/kafka/connections/saved-connections.ts';
import { testConnection } from '../../../src/main/connectors/kafka/connections/test-connection.ts';
import { inEnglish } from '../../../src/main/shared/messages/message.ts';
import { testBroker } from '../../support/broker.ts';
import { spawnProcess } from '../../support/commands.ts';
import { tempFolder } from '../../support/folders.ts';
import { connect, openSource, produce } from './nodes.ts';
import { proxyTo, serve } from './proxy.ts';

const sasl = { mechanism: 'PLAIN', username: 'app', passwordEnv: 'KAFKA_PASSWORD' };
const PEM = '-----BEGIN CERTIFICATE-----\nAA==\n-----END CERTIFICATE-----\n';

function store() {
  const home = tempFolder();
  return { home, file: join(home, 'connections.json'), saved: new SavedConnections(home) };
}

/** Stands in for DNS, and knows only `known.test`. */
function lookup(host, _options, answer) {
  if (host === 'known.test') setImmediate(answer, null, [{ address: '127.0.0.1', family: 4 }]);
  else setImmediate(answer, Object.assign(new Error('no such host'), { code: 'ENOTFOUND' }));
}

const tested = (address, more = {}) => testConnection({ brokers: [address], ...more }, { lookup }).then(inEnglish);

test('saves, replaces, lists and removes connections', () => {
  const { home, saved } = store();
  saved.save({ name: 'staging', brokers: ['a'] });
  saved.save({ name: 'local', brokers: ['b:1，c:2'] });
  saved.save({ name: 'staging', brokers: ['d'], sasl });
  expect(new SavedConnections(home).list()).toEqual([
    { name: 'local', brokers: ['b:1', 'c:2'] },
    { name: 'staging', brokers: ['d:9092'], sasl },
  ]);
  expect(() => saved.get('stagin')).toThrow('Did you mean "staging"?');
  saved.remove('staging');
  expect(saved.list()).toHaveLength(1);
});

test('secrets and certificates are read when a connection is used', () => {
  const { home, saved } = store();
  const connection = { name: 'c', brokers: ['a'], tls: { caFile: 'ca.pem' }, sasl };
  const env = { KAFKA_PASSWORD: 'hunter2' };
  expect(() => saved.resolve(connection, env)).toThrow(/caFile .*ca\.pem cannot be read/);
  writeFileSync(join(home, 'ca.pem'), Buffer.from('feedfeed', 'hex'));
  expect(() => saved.resolve(connection, env)).toThrow('is not PEM');
  writeFileSync(join(home, 'ca.pem'), `\ufeff${PEM}`);
  expect(saved.resolve(connection, env)).toMatchObject({ tls: { ca: PEM }, sasl: { password: 'hunter2' } });
  expect(() => saved.resolve(connection, {})).toThrow('KAFKA_PASSWORD, which is not set');
});

test.each([
  [{ ...sasl, password: 'hunter 2' }, 'a password is not kept here. Name its variable in "passwordEnv"'],
  [{ ...sasl, passwordEnv: 'hunter 2' }, 'must be the name of an environment variable'],
])('a secret is neither stored nor repeated, case %#', (sasl, fault) => {
  const { saved } = store();
  const save = () => saved.save({ name: 'c', brokers: ['a'], sasl });
  expect(save).toThrow(fault);
  expect(save).not.toThrow('hunter');
  expect(saved.list()).toEqual([]);
});

test.each([
  ['[\n{"name": a}]', 'line 2 is not valid JSON'],
  ['[{"name":"a\\u001b[2J","brokers":"a"}]', 'name: must be one line of plain text'],
  ['{}', 'must hold a list'],
  ['[{"name":"a","brokers":"a","tls":{"keyFile":"k"}}]', 'connection 1: tls: needs both certFile and keyFile'],
  ['[{"name":"a","brokers":"a"},{"name":"a","brokers":"b"}]', 'two connections are named "a"'],
])('the damaged file %s is named and left as it is', (text, fault) => {
  const { file, saved } = store();
  writeFileSync(file, text);
  expect(() => saved.save({ name: 'b', brokers: ['b'] })).toThrow(fault);
  expect(() => saved.list()).toThrow(file);
  expect(readFileSync(file, 'utf8')).toBe(text);
});

test('a node reaches its cluster through a connection written by hand as UTF-16', async () => {
  const { home, file } = store();
  const { address } = await testBroker();
  writeFileSync(file, `\ufeff[\r\n{ "name": "dev", "brokers": "${address}" }\r\n]`, 'utf16le');
  const source = await openSource({ home }, { connection: 'dev', topics: 't', partitions: 1 });
  await produce(connect(address), 't', ['a']);
  expect((await source.next()).values).toEqual(['a']);
});

test('a connection that works passes every step that it uses, also when its first broker is unknown', async () => {
  const { address, port } = await testBroker();
  await createTopic(connect(address), 't');
  expect(await testConnection({ brokers: ['typo.test:1', `known.test:${port}`] }, { lookup }).then(inEnglish)).toEqual({
    passed: ['DNS', 'TCP', 'Kafka', 'advertised listener'],
    message: `Connected to ${address}. The cluster has 1 topic.`,
  });
});

test('names DNS and TCP when they fail', async () => {
  expect(await tested('typo.test:9092')).toMatchObject({
    passed: [],
    failed: 'DNS',
    message: expect.stringContaining('"typo.test" (ENOTFOUND)'),
  });
  const broker = await testBroker();
  await broker.stop();
  expect(await tested(`known.test:${broker.port}`)).toMatchObject({
    passed: ['DNS'],
    failed: 'TCP',
    message: expect.stringContaining('nothing listens there'),
  });
});

test('names TLS when the broker does not speak it', async () => {
  const report = await tested((await testBroker()).address, { tls: {} });
  expect(report).toMatchObject({
    passed: ['DNS', 'TCP'],
    failed: 'TLS',
    message: expect.stringContaining('may not use TLS'),
  });
});

test.each([
  ['a web server', 'HTTP/1.1 400 Bad Request\r\n\r\n'],
  ['a server that sends zeros', Buffer.alloc(16)],
])('says that %s is not Kafka', async (_, answer) => {
  const report = await tested(await serve((socket) => socket.once('data', () => socket.write(answer))));
  expect(report).toMatchObject({ failed: 'Kafka', message: expect.stringContaining('does not speak Kafka') });
});

test('explains an advertised listener that cannot be reached though bootstrap works', async () => {
  const proxy = await proxyTo(await testBroker(), 'dock.test:9092');
  const report = await tested(proxy.address);
  expect(report).toMatchObject({ passed: ['DNS', 'TCP', 'Kafka'], failed: 'advertised listener' });
  expect(report.message).toMatch(/sends its clients on to dock\.test:9092.*ENOTFOUND.*advertised\.listeners/);
  await expect(createTopic(connect(proxy.address, { lookup, reconnectTimeout: 0 }), 't')).rejects.toThrow(
    'advertised.listeners',
  );
});

test('kafkajs loads on first use, and an idle connection holds no timer and prints no warning', async () => {
  const { address } = await testBroker();
  const source = (path) => JSON.stringify(new URL(`../../../src/main/${path}`, import.meta.url).href);
  const script = `
    import { createRequire } from 'node:module';
    import ${source('catalog/index.ts')};
    import { KafkaClient } from ${source('connectors/kafka/client/client.ts')};
    const loaded = () => Object.keys(createRequire(process.execPath).cache).some((file) => file.includes('kafkajs'));
    const client = new KafkaClient({ brokers: ['${address}'] });
    const before = loaded();
    await client.metadata();
    console.log(before, loaded(), process.getActiveResourcesInfo().includes('Timeout'));
    client.close();`;
  const env = { ...process.env, KAFKAJS_LOG_LEVEL: 'debug', FORCE_COLOR: undefined };
  const { ended } = spawnProcess(process.execPath, ['--input-type=module', '-e', script], { env });
  expect(await ended).toEqual({ status: 0, stdout: 'false true false\n', stderr: '' });
});
