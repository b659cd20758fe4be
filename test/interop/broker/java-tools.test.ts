import { globSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { testBroker } from '../../support/broker.ts';
import { tempFolder } from '../../support/folders.ts';
import { kafkaTool, kcat, startKafkaTool } from '../peers/kafka.ts';

const lines = (text) => text.split('\n').filter(Boolean);
const numbers = (count) => Array.from({ length: count }, (_, at) => String(at));

async function setUp() {
  const broker = await testBroker();
  const argumentsOf = (flags) => ['--bootstrap-server', broker.address, ...flags.split(' ')];
  return {
    broker,
    tool: (name, flags, input = '') => kafkaTool(name, argumentsOf(flags), { input }),
    background(name, flags) {
      const running = startKafkaTool(name, argumentsOf(flags));
      onTestFinished(() => running.stop('SIGKILL'));
      return running;
    },
  };
}

test('kafka-topics and kafka-configs create, grow, configure, describe and delete', async () => {
  const { tool, broker } = await setUp();
  const create = '--create --topic t --partitions 2 --replication-factor 2 --config retention.ms=60000';
  expect(await tool('topics', create)).toBe('Created topic t.\n');
  await expect(tool('topics', create)).rejects.toThrow("Topic 't' already exists.");
  await tool('topics', '--alter --topic t --partitions 3');
  await tool('configs', '--alter --topic t --add-config segment.bytes=2000000 --delete-config retention.ms');
  const described = await tool('topics', '--describe');
  expect(described).toMatch(/Topic: t\t.*PartitionCount: 3\tReplicationFactor: 1\tConfigs: segment.bytes=2000000\n/);
  expect(described).toMatch(/Partition: 2\tLeader: 1\tReplicas: 1\tIsr: 1/);
  await tool('topics', '--delete --topic t');
  expect(lines(await tool('topics', '--list'))).toEqual([]);
  expect(broker.notices).toEqual([]);
});

test('the console producer and consumer carry keys and headers in every codec, and Kafka can read the segment', async () => {
  const { tool, broker } = await setUp();
  const codecs = ['none', 'gzip', 'snappy', 'lz4', 'zstd'];
  const sent = codecs.map((codec) => `codec:${codec}\t键\t${'long enough for several blocks '.repeat(5000)}`);
  const parse = '--reader-property parse.key=true --reader-property parse.headers=true';
  for (const [at, codec] of codecs.entries()) {
    await tool('console-producer', `--topic t --compression-codec ${codec} ${parse}`, `${sent[at]}\n`);
  }
  const print = '--formatter-property print.key=true --formatter-property print.headers=true';
  expect(lines(await tool('console-consumer', `--topic t --from-beginning --max-messages 5 ${print}`))).toEqual(sent);

  const [segment] = globSync(join(broker.folder, 'topics/*/0/*.log'));
  const dump = await kafkaTool('dump-log', ['--files', segment]);
  expect([...dump.matchAll(/compresscodec: (\w+) crc: \d+ isvalid: true/g)].map((match) => match[1])).toEqual(codecs);
  expect(broker.notices).toEqual([]);
});

test('kafka-consumer-groups shows members and lag, resets offsets and deletes a group', async () => {
  const { tool, background, broker } = await setUp();
  const produce = (input) => kcat(['-P', '-b', broker.address, '-t', 't'], { input });
  await produce('a\nb\nc\n');
  const consumer = background('console-consumer', '--topic t --group g --from-beginning');
  await consumer.printed(/^c$/m);
  expect(await tool('consumer-groups', '--describe --group g --members')).toMatch(
    /g +console-consumer-\S+ +\/127.0.0.1 +console-consumer +1/,
  );
  await consumer.stop();
  await produce('d\ne\n');
  await broker.restart();

  expect(await tool('consumer-groups', '--list --state')).toMatch(/g +Empty/);
  expect(await tool('consumer-groups', '--describe --group g')).toMatch(/g +t +0 +3 +5 +2/);
  await tool('consumer-groups', '--reset-offsets --group g --topic t --shift-by -1 --execute');
  expect(await tool('console-consumer', '--topic t --group g --max-messages 3')).toBe('c\nd\ne\n');
  expect(await tool('consumer-groups', '--delete-offsets --group g --topic t')).toMatch(/t +0 +Successful/);
  expect(await tool('consumer-groups', '--delete --group g')).toContain('was successful');
});

test('the perf tests move every record, and get-offsets and delete-records agree', async () => {
  const { tool, broker } = await setUp();
  const produced = await tool('producer-perf-test', '--topic t --num-records 200000 --record-size 100 --throughput -1');
  expect(produced).toContain('200000 records sent');
  expect(
    lines(await tool('consumer-perf-test', '--topic t --num-records 200000 --timeout 120000'))
      .at(-1)
      .split(', ')[4],
  ).toBe('200000');
  const file = join(tempFolder(), 'offsets.json');
  writeFileSync(file, JSON.stringify({ version: 1, partitions: [{ topic: 't', partition: 0, offset: 1234 }] }));
  await tool('delete-records', `--offset-json-file ${file}`);
  expect(await tool('get-offsets', '--topic t')).toBe('t:0:200000\n');
  expect(await tool('get-offsets', '--topic t --time earliest')).toBe('t:0:1234\n');
  expect(await tool('get-offsets', '--topic t --time 1000')).toBe('t:0:1234\n');
  expect(broker.notices).toEqual([]);
});

test("Kafka's transactional copier, aborting at random, copies each record exactly once", async () => {
  const { tool, broker } = await setUp();
  await kcat(['-P', '-b', broker.address, '-t', 'in'], { input: `${numbers(2000).join('\n')}\n` });
  const flags = '--input-topic in --input-partition 0 --output-topic out --transactional-id copier --consumer-group g';
  await kafkaTool('transactional-copier', [
    '--broker-list',
    broker.address,
    ...`${flags} --transaction-size 50 --enable-random-aborts --group-mode --use-group-metadata`.split(' '),
  ]);
  await broker.restart();
  const read = await tool(
    'console-consumer',
    '--topic out --from-beginning --isolation-level read_committed --max-messages 2000',
  );
  expect(lines(read)).toEqual(numbers(2000));
  const uncommitted = ['-C', '-b', broker.address, '-t', 'out', '-e', '-X', 'isolation.level=read_uncommitted'];
  expect(lines(await kcat(uncommitted)).length).toBeGreaterThan(2000);
});
