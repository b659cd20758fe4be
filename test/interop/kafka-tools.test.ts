import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { testBroker } from '../support/broker.ts';
import { commandLine } from '../support/commands.ts';
import { PASSPHRASE, PASSWORD, startSecuredKafka } from './connector/secured-kafka.ts';
import { kcat, startKafkaTool } from './peers/kafka.ts';

let kafka: Awaited<ReturnType<typeof startSecuredKafka>>;
beforeAll(async () => {
  kafka = await startSecuredKafka();
});
afterAll(() => kafka?.stop());

/** Runs the same words, parted at spaces, through Weir's tool or through Kafka's. Both give standard output. */
function tools(address = kafka.address) {
  const weir = commandLine();
  const wordsOf = (line) => [...line.split(' '), '--bootstrap-server', address];
  const succeeded = ({ status, stdout, stderr }) => {
    expect(status, stdout + stderr).toBe(0);
    return stdout;
  };
  const startOurs = (line) => weir.start(wordsOf(`kafka-${line}`));
  function startTheirs(line, input = []) {
    const [name, ...args] = wordsOf(line);
    const running = startKafkaTool(name, args, { input: input.map((each) => `${each}\n`).join('') });
    onTestFinished(() => running.stop('SIGKILL'));
    return running;
  }
  const ours = async (line, input?) => succeeded(await weir.run(wordsOf(`kafka-${line}`), { input }));
  const theirs = async (line, input?) => succeeded(await startTheirs(line, input).ended);
  async function same(line, normal = (text) => text) {
    const printed = await ours(line);
    expect(normal(printed), line).toEqual(normal(await theirs(line)));
    return printed;
  }
  return { weir, ours, theirs, same, startOurs, startTheirs };
}

/** For where Kafka's tool prints in the order of a hash table. */
const anyOrder = (text) => text.split('\n').sort();
const settingsInOrder = (text) => text.replace(/(?<=Configs: ).*/g, (list) => list.split(',').sort().join());
const properties = (flag, ...pairs) => pairs.map((pair) => `--${flag}-property ${pair}`).join(' ');

test('kafka-topics prints the same', async () => {
  const { ours, theirs, same } = tools();
  const create = (name) => `topics --create --topic ${name} --partitions 2 --config retention.ms=9000000`;
  expect((await ours(create('list.a'))).replace('list.a', 'list.b')).toBe(await theirs(create('list.b')));
  await ours('topics --alter --topic list.b --partitions 3');
  expect(await same('topics --list --topic list.*')).toBe('list.a\nlist.b\n');
  // Topic ids and eligible leaders come only with newer requests than Weir's client makes.
  const older = (text) => text.replace(/\tTopicId: \S+/g, '').replace(/Elr: (?=\s)/g, 'Elr: N/A');
  const described = await same('topics --describe --topic list.*', (text) => anyOrder(settingsInOrder(older(text))));
  expect(described).toContain('PartitionCount: 3');
  await ours('topics --delete --topic list.*');
  expect(await same('topics --list --topic list.*')).toBe('\n');
});

test('on the embedded broker, a description is the same to the byte', async () => {
  const { ours, same } = tools((await testBroker()).address);
  await ours('topics --create --topic t --partitions 2 --config retention.ms=9000000');
  expect(await same('topics --describe')).toContain('Partition: 1');
});

test('the producers make the same records of the same lines', async () => {
  const { ours, theirs } = tools();
  const keyed = ['a', 'b', 'c', '键', 'e', 'f'].map((key, at) => `n:${at},x:-,好:a:b|${key}=${at}=值`);
  const input = [...keyed, '-|a=-', 'b=no headers', 'flag|=empty key', 'h:1,|c=', '|a=x'];
  const reading = ['parse.key=true', 'parse.headers=true', 'key.separator==', 'headers.delimiter=|', 'null.marker=-'];
  const records = [];
  for (const [topic, run] of Object.entries({ ours, theirs })) {
    await ours(`topics --create --topic ${topic} --partitions 3`);
    await run(`console-producer --topic ${topic} ${properties('reader', ...reading, 'ignore.error=true')}`, input);
    records.push(
      anyOrder(await kcat(['-C', '-b', kafka.address, '-t', topic, '-e', '-f', '%p %o [%h] %K %k %S %s\n'])),
    );
  }
  expect(records[0]).toHaveLength(input.length + 1);
  expect(records[0]).toEqual(records[1]);
});

test('the consumers print the same', async () => {
  const { ours, same } = tools();
  await ours('topics --create --topic shown --config message.timestamp.type=LogAppendTime');
  const reading = properties('reader', 'parse.key=true', 'parse.headers=true', 'null.marker=-');
  await ours(`console-producer --topic shown --compression-codec zstd ${reading}`, [
    'a:1,b:-\t键\t值',
    '-\t-\t-',
    '-\t\t',
  ]);
  const all = ['timestamp', 'partition', 'offset', 'headers', 'key'].map((name) => `print.${name}=true`);
  const consume = 'console-consumer --topic shown';
  expect(await same(`${consume} --from-beginning --max-messages 3 ${properties('formatter', ...all)}`)).toContain(
    'LogAppend',
  );
  const marks = ['key.separator=>', 'line.separator=;', 'null.literal=NIL', 'headers.separator=&', 'print.value=false'];
  const some = properties('formatter', ...marks, 'print.key=true', 'print.headers=true');
  expect(await same(`${consume} --partition 0 --offset 0 --max-messages 2 ${some}`)).toBe(
    'a:1&b:NIL>键;NO_HEADERS>NIL;',
  );
});

test('the consumers print numbers alike', async () => {
  const { same } = tools();
  const messages = [1, -0.1, 1234567.5, 1e7, 2.5e-4, 0].map((number) => {
    const bytes = Buffer.from('....KEY........END');
    bytes.writeFloatBE(number, 0);
    bytes.writeDoubleBE(number, 7);
    return bytes;
  });
  await kcat(['-P', '-b', kafka.address, '-t', 'numbers', '-K', 'KEY', '-D', 'END'], {
    input: Buffer.concat(messages),
  });
  for (const [key, value] of [
    ['Float', 'Double'],
    ['Integer', 'Long'],
  ]) {
    const named = (type) => `org.apache.kafka.common.serialization.${type}Deserializer`;
    const flags = `--key-deserializer ${named(key)} ${properties('formatter', `value.deserializer=${named(value)}`, 'print.key=true')}`;
    await same(`console-consumer --topic numbers --from-beginning --max-messages 6 ${flags}`);
  }
});

test('the consumers share a group, which both tools describe alike', async () => {
  const { ours, same, startOurs, startTheirs } = tools();
  await ours('topics --create --topic a-topic-with-a-long-name --partitions 2');
  const consume = 'console-consumer --topic a-topic-with-a-long-name --group a-group-with-a-long-name --from-beginning';
  const group = 'consumer-groups --group a-group-with-a-long-name';
  const [mine, java] = [startOurs(consume), startTheirs(consume)];
  const polling = { timeout: 120_000, interval: 200 };
  await mine.listening();
  await expect.poll(() => ours(`${group} --describe --members`), polling).toMatch(/( 1 +\n.*){2}/);
  const keys = [...'abcdefgh'];
  const produce = `console-producer --topic a-topic-with-a-long-name ${properties('reader', 'parse.key=true')}`;
  await ours(
    produce,
    keys.map((key) => `${key}\t${key}`),
  );
  await expect.poll(() => ours(`${group} --describe`), polling).toMatch(/( [1-9] +0 +console.*\n.*){2}/);
  await expect
    .poll(() => (mine.text.stdout + java.output.stdout).split('\n').sort().join(''), polling)
    .toBe(keys.join(''));
  expect([mine.text.stdout, java.output.stdout]).not.toContain('');

  for (const flags of ['', ' --members', ' --members --verbose', ' --state'])
    await same(`${group} --describe${flags}`, anyOrder);
  await same('consumer-groups --list --state stable');
});

test('kafka-consumer-groups resets and deletes alike', async () => {
  const { ours, theirs, same } = tools();
  await ours('topics --create --topic reset --partitions 2');
  await ours(
    `console-producer --topic reset ${properties('reader', 'parse.key=true')}`,
    [...'abcdefgh'].map((key) => `${key}\t`),
  );
  for (const group of ['one', 'two']) await ours(`console-consumer --topic reset --group ${group} --timeout-ms 0`);
  const reset = 'consumer-groups --reset-offsets --group one';
  const anHourAgo = new Date(Date.now() - 3_600_000).toISOString().slice(0, -1);
  await same(`${reset} --all-topics --shift-by -2 --dry-run`, anyOrder);
  await same(`${reset} --group two --topic reset --to-datetime ${anHourAgo} --dry-run --export`, anyOrder);
  await same(`${reset} --topic reset:1 --to-offset 1 --execute`);
  expect(await same('consumer-groups --describe --group one')).toMatch(/reset +1 +1 /);
  await same('consumer-groups --list', anyOrder);
  for (const action of ['--delete-offsets --topic reset:0', '--delete']) {
    const printed = await ours(`consumer-groups --group one ${action}`);
    expect(printed.replace('one', 'two')).toBe(await theirs(`consumer-groups --group two ${action}`));
  }
});

test("a client's properties file works as it is", async () => {
  const { weir, ours } = tools();
  await ours('topics --create --topic secured');
  const pem = (name) => readFileSync(join(kafka.folder, name), 'utf8').replaceAll('\n', ' \\\n  ');
  const trust = ['ssl.truststore.type=PEM', `ssl.truststore.location=${join(kafka.folder, 'ca.pem')}`];
  const login = (password) => [
    'security.protocol=SASL_SSL',
    'sasl.mechanism=SCRAM-SHA-512',
    `sasl.jaas.config=org.apache.kafka.common.security.scram.ScramLoginModule required \\\n  username="app" password='${password}';`,
  ];
  const own = [`ssl.keystore.certificate.chain=${pem('client.pem')}`, `ssl.keystore.key=${pem('client.key')}`];
  function list(listener, lines) {
    writeFileSync(join(weir.home, 'client.properties'), [...trust, ...lines].join('\n'));
    const cluster = `--bootstrap-server ${kafka.addresses[listener]} --command-config client.properties`;
    return weir.run(`kafka-topics ${cluster} --list --topic secured`);
  }
  const listed = { status: 0, stdout: 'secured\n', stderr: '' };
  expect(await list('SASL_SSL', login(PASSWORD))).toEqual(listed);
  expect(await list('MUTUAL', ['security.protocol=SSL', ...own, `ssl.key.password=${PASSPHRASE}`])).toEqual(listed);
  const refused = await list('SASL_SSL', login('not-this-one'));
  expect(refused).toMatchObject({ status: 1, stderr: expect.stringContaining('password') });
  expect(refused.stderr).not.toContain('not-this-one');
});

test('the topics view reads a real cluster across transaction markers', async () => {
  const { weir } = tools();
  writeFileSync(join(weir.home, 'connections.json'), JSON.stringify([{ name: 'real', brokers: [kafka.address] }]));
  const topic = { connection: 'real', topic: 'viewed' };
  const topics = await weir.services.get('topics');
  await topics.create({ ...topic, partitions: 1 });
  for (const input of ['a\nb\n', 'c\n']) {
    await kcat(['-P', '-b', kafka.address, '-t', 'viewed', '-z', 'lz4', '-X', 'transactional.id=view'], { input });
  }
  await expect.poll(async () => (await topics.describe(topic)).partitions[0].end, { timeout: 60_000 }).toBe(5);
  const page = await topics.read({ ...topic, from: 'latest', direction: 'older', limit: 2 });
  expect(page.messages.map(({ offset, value }) => [offset, value.text])).toEqual([
    [1, 'b'],
    [3, 'c'],
  ]);
  await topics.resetGroup({ ...topic, groupId: 'viewer', target: { to: 'offset', offset: 1 }, execute: true });
  expect(await topics.groups(topic)).toMatchObject([{ groupId: 'viewer', partitions: [{ committed: 1, lag: 4 }] }]);
});
