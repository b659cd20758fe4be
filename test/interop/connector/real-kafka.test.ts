import { once } from 'node:events';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { fetchBatches } from '../../../src/main/connectors/kafka/client/fetch.ts';
import { GroupMember } from '../../../src/main/connectors/kafka/client/group-member.ts';
import { describeGroup } from '../../../src/main/connectors/kafka/client/groups.ts';
import { createTopic } from '../../../src/main/connectors/kafka/client/topics.ts';
import { SavedConnections } from '../../../src/main/connectors/kafka/connections/saved-connections.ts';
import { testConnection } from '../../../src/main/connectors/kafka/connections/test-connection.ts';
import { COMPRESSIONS } from '../../../src/main/formats/kafka-records/compression.ts';
import { inEnglish } from '../../../src/main/shared/messages/message.ts';
import { clusterCases, LONG_POLL } from '../../connectors/kafka/cluster-cases.ts';
import { fedSource } from '../../connectors/kafka/fed-source.ts';
import { connect, consume, numbered, openSink, openSource, produce, valuesOf } from '../../connectors/kafka/nodes.ts';
import { resumeSuite } from '../../connectors/resume-suite.ts';
import { chain, startPipeline } from '../../support/pipelines.ts';
import { kafkaTool, kcat, startKafkaTool } from '../peers/kafka.ts';
import { start } from '../peers/processes.ts';
import { PASSPHRASE, PASSWORD, startSecuredKafka } from './secured-kafka.ts';

let kafka: Awaited<ReturnType<typeof startSecuredKafka>>;
beforeAll(async () => {
  kafka = await startSecuredKafka();
  vi.stubEnv('KAFKA_PASSWORD', PASSWORD).stubEnv('KEY_PASSPHRASE', PASSPHRASE).stubEnv('WRONG', 'wrong secret');
}, 300_000);
afterAll(() => kafka?.stop());

const java = (tool, args, options?) => kafkaTool(tool, ['--bootstrap-server', kafka.address, ...args], options);
const linesOf = (text) => text.split('\n').slice(0, -1);

describe('as with the embedded broker', () => clusterCases(() => kafka));

resumeSuite('kafkaReceiver', () => fedSource(kafka.address, 'kafkaReceiver'));

describe('security', () => {
  const trusting = { caFile: 'ca.pem' };
  const mutual = { ...trusting, certFile: 'client.pem', keyFile: 'client.key', passphraseEnv: 'KEY_PASSPHRASE' };
  const login = (mechanism, passwordEnv = 'KAFKA_PASSWORD') => ({ mechanism, username: 'app', passwordEnv });
  const saved = (listener, security) =>
    new SavedConnections(kafka.folder).save({ name: 'secured', brokers: [kafka.addresses[listener]], ...security });
  const resolved = (listener, security) => new SavedConnections(kafka.folder).resolve(saved(listener, security));

  test.each([
    ['TLS', 'SSL', { tls: trusting }],
    ['mutual-TLS', 'MUTUAL', { tls: mutual }],
    ['PLAIN', 'SASL_PLAINTEXT', { sasl: login('PLAIN') }],
    ['SCRAM-SHA-256', 'SASL_SSL', { tls: trusting, sasl: login('SCRAM-SHA-256') }],
    ['SCRAM-SHA-512', 'SASL_SSL', { tls: trusting, sasl: login('SCRAM-SHA-512') }],
  ])('writes and reads through a saved connection with %s', async (topic, listener, security) => {
    const report = inEnglish(await testConnection(resolved(listener, security)));
    expect(report.message).toContain(`Connected to ${kafka.addresses[listener]}`);
    const place = { home: kafka.folder };
    const records = numbered(5000, 'x'.repeat(300));
    await (await openSink(place, { connection: 'secured', topic })).write(1, records);
    const source = await openSource(place, {
      connection: 'secured',
      topics: topic,
      startAt: 'earliest',
      groupId: topic,
    });
    expect((await source.next()).values).toEqual(records);
  });

  test.each([
    ['no TLS on a TLS port', 'SSL', {}, 'TLS', /expects? TLS/],
    ['TLS on a plain port', 'PLAINTEXT', { tls: trusting }, 'TLS', 'may not use TLS'],
    ['an unknown authority', 'SSL', { tls: {} }, 'TLS', 'not from a trusted authority'],
    ['no client certificate', 'MUTUAL', { tls: trusting }, 'TLS', 'client certificate'],
    [
      "a stranger's certificate",
      'MUTUAL',
      { tls: { ...trusting, certFile: 'stranger.pem', keyFile: 'stranger.key' } },
      'TLS',
      'client certificate',
    ],
    ['a wrong passphrase', 'MUTUAL', { tls: { ...mutual, passphraseEnv: 'WRONG' } }, 'TLS', 'passphrase'],
    ['no login', 'SASL_PLAINTEXT', {}, 'login', 'If it wants a login'],
    ['a login on a plain port', 'PLAINTEXT', { sasl: login('PLAIN') }, 'login', 'takes no login'],
    [
      'a wrong password',
      'SASL_PLAINTEXT',
      { sasl: login('PLAIN', 'WRONG') },
      'login',
      'Check the user name and the password',
    ],
    [
      'a wrong SCRAM password',
      'SASL_SSL',
      { tls: trusting, sasl: login('SCRAM-SHA-512', 'WRONG') },
      'login',
      'Check the user name and the password',
    ],
    [
      'a mechanism not offered',
      'SASL_PLAINTEXT',
      { sasl: login('SCRAM-SHA-256') },
      'login',
      'does not offer SCRAM-SHA-256',
    ],
  ])('the connection test names the step for %s', async (_, listener, security, failed, fault) => {
    const report = inEnglish(await testConnection(resolved(listener, security)));
    expect(report).toMatchObject({ failed, message: expect.stringMatching(fault) });
    expect(report.message).not.toMatch(/wrong secret|p@ss|sesame/);
  });

  test('a certificate for another name is refused unless the check is turned off', async () => {
    const lookup = (_host, _options, answer) => setImmediate(answer, null, [{ address: '127.0.0.1', family: 4 }]);
    const brokers = [kafka.addresses.SSL.replace('127.0.0.1', 'other.test')];
    const tested = (tls) => testConnection(resolved('SSL', { brokers, tls }), { lookup }).then(inEnglish);
    expect(await tested(trusting)).toMatchObject({
      failed: 'TLS',
      message: expect.stringContaining('not for "other.test"'),
    });
    expect(await tested({ ...trusting, verifyHostname: false })).not.toHaveProperty('failed');
    expect(await tested({ verifyHostname: false })).toMatchObject({ failed: 'TLS' });
  });
});

test.each(['gzip', 'snappy', 'lz4', 'zstd'])(
  "reads Java's and librdkafka's %s, and writes it so that both can read",
  async (codec) => {
    const topic = `packed-${codec}`;
    const [fromJava, fromKcat, fromWeir] = ['java', 'kcat', 'weir'].map((writer) => numbered(3000, `${writer} 写 `));
    await java('console-producer', ['--topic', topic, '--compression-codec', codec], {
      input: `${fromJava.join('\n')}\n`,
    });
    await kcat(['-P', '-b', kafka.address, '-t', topic, '-z', codec], { input: `${fromKcat.join('\n')}\n` });
    const source = await openSource(kafka, { topics: topic, startAt: 'earliest' });
    expect((await source.next()).values).toEqual([...fromJava, ...fromKcat]);
    // The broker unpacks each batch with Java's codec to validate it.
    await (await openSink(kafka, { topic, compression: codec })).write(1, fromWeir);
    expect(
      linesOf(await kcat(['-C', '-b', kafka.address, '-t', topic, '-o', '6000', '-e', '-q', '-X', 'check.crcs=true'])),
    ).toEqual(fromWeir);
    const [{ batches }] = await fetchBatches(connect(kafka.address), [{ topic, partition: 0, offset: 0 }]);
    // librdkafka leaves a batch plain when packing would not shrink it.
    const large = batches.filter(({ count }) => count > 100);
    expect(new Set(large.map((batch) => COMPRESSIONS[batch.codec]))).toEqual(new Set([codec]));
  },
);

test('a key lands on the same partition as with the Java client', async () => {
  const client = connect(kafka.address);
  const keys = ['', ...['k', 'ключ', '键', '🔑🔑'].flatMap((prefix) => numbered(120, prefix))];
  await createTopic(client, 'keyed', { partitions: 7 });
  await java('console-producer', ['--topic', 'keyed', '--property', 'parse.key=true'], {
    input: keys.map((key) => `${key}\tjava\n`).join(''),
    env: { JAVA_TOOL_OPTIONS: '-Dfile.encoding=UTF-8' },
  });
  await (await openSink(kafka, { topic: 'keyed' })).write(
    1,
    keys.map((key) => [key, 'weir']),
  );
  const records = await consume(client, 'keyed');
  const placesBy = (writer) =>
    new Map(
      records.filter(({ value }) => String(value) === writer).map(({ key, partition }) => [String(key), partition]),
    );
  expect(placesBy('java').size).toBe(keys.length);
  expect(placesBy('weir')).toEqual(placesBy('java'));
});

test('compaction gaps do not stop the job, and the cap counts records', async () => {
  const client = connect(kafka.address);
  const configs = { 'cleanup.policy': 'compact', 'segment.ms': '1', 'min.cleanable.dirty.ratio': '0' };
  await createTopic(client, 'compacted', { partitions: 1, configs });
  const keyed = (key, values) => values.map((value) => ({ key, value }));
  await produce(client, 'compacted', keyed('a', numbered(1000, 'a')));
  await produce(client, 'compacted', keyed('b', numbered(1000, 'stale')));
  await produce(client, 'compacted', [...keyed('b', numbered(1000, 'b')), ...keyed('c', ['c', null])]);
  const source = await openSource(kafka, { topics: 'compacted', startAt: 'earliest' });
  // The newest segment is never cleaned, so later records have to follow.
  const kept = async () => {
    await produce(client, 'compacted', keyed('later', ['later']));
    return valuesOf(await consume(client, 'compacted')).filter((value) => value !== 'later');
  };
  await expect.poll(kept, { ...LONG_POLL, interval: 300 }).toEqual(['a999', 'b999', null]);

  const inGap = await source.read({ splits: [{ topic: 'compacted', partition: 0, from: 1200, until: 1800 }] });
  expect(inGap.values).toEqual([]);
  expect((await source.next(3)).records).toMatchObject([
    { offset: 999, value: 'a999' },
    { offset: 2999, value: 'b999' },
    { offset: 3001, key: 'c', value: null },
  ]);
});

test("lag shows in Kafka's own tool", async () => {
  await createTopic(connect(kafka.address), 'lagging', { partitions: 1 });
  await produce(connect(kafka.address), 'lagging', numbered(10));
  await (await openSource(kafka, { topics: 'lagging', startAt: 'earliest', groupId: 'slow' })).next(3);
  expect(await java('consumer-groups', ['--describe', '--group', 'slow'])).toMatch(/slow +lagging +0 +3 +10 +7 /);
});

test('shares a group with a Java consumer, whichever of them leads it', async () => {
  const client = connect(kafka.address);
  await createTopic(client, 'mixed', { partitions: 4 });
  const member = new GroupMember(client, 'mixed', ['mixed']);
  const alone = await member.join();
  const consumer = startKafkaTool('console-consumer', [
    '--bootstrap-server',
    kafka.address,
    '--topic',
    'mixed',
    '--group',
    'mixed',
    '--from-beginning',
  ]);
  onTestFinished(() => consumer.stop('SIGKILL'));
  if (!alone.revoked.aborted) await once(alone.revoked, 'abort');
  expect((await member.join()).partitions.map(({ partition }) => partition)).toEqual([2, 3]);
  await produce(client, 'mixed', ['for java'], 1);
  await consumer.printed(/for java/);

  await member.leave();
  const assignments = async () =>
    (await describeGroup(client, 'mixed')).members.map(({ assignment }) => assignment.length);
  await expect.poll(assignments, LONG_POLL).toEqual([4]);
  expect((await member.join()).partitions.map(({ partition }) => partition)).toEqual([2, 3]);
  await member.leave();
});

test('shares a group with librdkafka', async () => {
  const client = connect(kafka.address);
  await createTopic(client, 'with-kcat', { partitions: 2 });
  await produce(client, 'with-kcat', ['for kcat']);
  const member = new GroupMember(client, 'with-kcat', ['with-kcat']);
  const alone = await member.join();
  const consumer = start('kcat', [
    '-b',
    kafka.address,
    '-G',
    'with-kcat',
    '-u',
    '-X',
    'auto.offset.reset=earliest',
    'with-kcat',
  ]);
  onTestFinished(() => consumer.stop('SIGKILL'));
  if (!alone.revoked.aborted) await once(alone.revoked, 'abort');
  expect((await member.join()).partitions).toEqual([{ topic: 'with-kcat', partition: 1 }]);
  await consumer.printed(/for kcat/);
  await member.leave();
});

test('a running pipeline rides out a killed broker, and neither kind of output doubles a record', async () => {
  const client = connect(kafka.address);
  const brokers = kafka.address;
  const records = numbered(2000);
  await createTopic(client, 'steady', { partitions: 2 });
  await produce(client, 'steady', records.slice(0, 1000));
  const nodes = chain(
    { type: 'kafka', brokers, topics: 'steady', startAt: 'earliest', groupId: 'steady', maxRatePerPartition: 2000 },
    { type: 'toKafka', brokers, topic: 'plain-copy', partitions: 2 },
    {
      type: 'toKafka',
      id: 'exact',
      inputs: ['kafka'],
      brokers,
      topic: 'exact-copy',
      partitions: 2,
      transactional: true,
    },
  );
  const pipeline = await startPipeline({ batchInterval: '50ms', nodes });
  await pipeline.until(() => pipeline.batches().length >= 3);
  await kafka.halt('SIGKILL');
  await pipeline.until(() => pipeline.notices().some((text) => text.includes('Trying again')));
  await kafka.resume();
  await produce(client, 'steady', records.slice(1000), 1);
  await pipeline.until(() => {
    // A slow machine may take longer over the restart than a run waits before it pauses.
    if (pipeline.run.state.phase === 'paused') pipeline.run.resume();
    const completed = pipeline.batches().filter(({ status }) => status === 'COMPLETED');
    return completed.reduce((total, { inputSize }) => total + inputSize, 0) >= records.length;
  });
  for (const topic of ['plain-copy', 'exact-copy']) {
    const copied = async () => linesOf(await kcat(['-C', '-b', brokers, '-t', topic, '-e', '-q'])).sort();
    await expect.poll(copied, LONG_POLL).toEqual([...records].sort());
  }
});
