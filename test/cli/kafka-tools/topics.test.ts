import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { freePorts } from '../../interop/peers/processes.ts';
import { testBroker } from '../../support/broker.ts';
import { commandLine, runWeir } from '../../support/commands.ts';
import { tempFolder } from '../../support/folders.ts';

describe('kafka-topics', () => {
  test('creates, grows, describes and deletes a topic', async () => {
    const weir = commandLine();
    const create = 'kafka-topics --create --topic orders --config retention.ms=5000000';
    expect(await weir.run(create)).toEqual({ status: 0, stdout: 'Created topic orders.\n', stderr: '' });
    expect(await weir.run(create)).toMatchObject({ status: 1, stderr: expect.stringContaining('already exists') });
    expect(await weir.run(`${create} --if-not-exists`)).toEqual({ status: 0, stdout: '', stderr: '' });
    await weir.run('kafka-topics --alter --topic orders --partitions 2');
    expect((await weir.run('kafka-topics --describe')).stdout.split('\n')).toEqual([
      'Topic: orders\tPartitionCount: 2\tReplicationFactor: 1\tConfigs: retention.ms=5000000',
      '\tTopic: orders\tPartition: 0\tLeader: 1\tReplicas: 1\tIsr: 1\tElr: N/A\tLastKnownElr: N/A',
      '\tTopic: orders\tPartition: 1\tLeader: 1\tReplicas: 1\tIsr: 1\tElr: N/A\tLastKnownElr: N/A',
      '',
    ]);
    expect((await weir.run('kafka-topics --delete --topic order')).stderr).toContain('Did you mean "orders"?');
    expect((await weir.run('kafka-topics --delete --topic order --if-exists')).status).toBe(0);
    await weir.run('kafka-topics --delete --topic orders');
    expect((await weir.run('kafka-topics --list')).stdout).toBe('\n');
  });

  test('takes a pattern, but deletes only the topic whose exact name it is', async () => {
    const weir = commandLine();
    for (const topic of ['a.b', 'axb', 'c']) await weir.run(`kafka-topics --create --topic ${topic}`);
    expect((await weir.run('kafka-topics --list --topic "a.*, c"')).stdout).toBe('a.b\naxb\nc\n');
    await weir.run('kafka-topics --delete --topic a.b');
    expect((await weir.run('kafka-topics --list')).stdout).toBe('axb\nc\n');
    expect(await weir.run('kafka-topics --list --topic *')).toMatchObject({ status: 2, stdout: '' });
  });
});

describe('choosing a cluster', () => {
  test("an old tutorial's line reaches the embedded broker, with notes", async () => {
    const line =
      'bin/kafka-topics.sh --create --zookeeper localhost:2181 --replication-factor 2 --partitions 2 --topic t';
    const { status, stdout, stderr } = await commandLine().run(line);
    expect([status, stdout]).toEqual([0, 'Created topic t.\n']);
    expect(stderr).toMatch(/^Note: .*ZooKeeper.*\nNote: .*--replication-factor 2 as 1\.\n$/);
  });

  test('the usual address starts the embedded broker when nothing listens there', async () => {
    const [port] = await freePorts(1);
    const options = { home: tempFolder(), env: { WEIR_BROKER_PORT: String(port) } };
    const args = ['kafka-console-producer', '--broker-list', `localhost:${port}`, '--topic', 't'];
    const produced = await runWeir(args, { ...options, input: 'hello\n' });
    expect(produced).toMatchObject({
      status: 0,
      stderr: expect.stringContaining(`nothing listens on localhost:${port}`),
    });
    const weir = commandLine({ home: options.home });
    expect((await weir.run('kafka-console-consumer --topic t --from-beginning --timeout-ms 0')).stdout).toBe('hello\n');
  });

  test('the usual address is left to another broker that listens there', async () => {
    const other = await testBroker();
    const args = ['kafka-topics', '--bootstrap-server', `localhost:${other.port}`, '--create', '--topic', 'theirs'];
    expect((await runWeir(args, { env: { WEIR_BROKER_PORT: String(other.port) } })).stderr).toBe('');
    const weir = commandLine();
    const saved = [{ name: 'other', brokers: [other.address] }];
    writeFileSync(join(weir.home, 'connections.json'), JSON.stringify(saved));
    expect((await weir.run('kafka-topics --connection other --list')).stdout).toBe('theirs\n');
    expect((await weir.services.get('broker')).status).toBeNull();
  });

  test('any other vacant address is an error, and starts nothing', async () => {
    const [port] = await freePorts(1);
    const weir = commandLine();
    const result = await weir.run(`kafka-topics --bootstrap-server 127.0.0.1:${port} --list`);
    expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining(`127.0.0.1:${port}`) });
    expect((await weir.services.get('broker')).status).toBeNull();
  });
});

test.each([
  ['kafka-topics', 'Choose an action: --create, --list'],
  ['kafka-topics --list --delete', '--list and --delete do not go together'],
  ['kafka-topics --delete', '--delete needs --topic'],
  ['kafka-topics --create --topic t --partitions 0', 'Use a whole number from 1'],
  ['kafka-topics --create --topic t --config retention.ms', 'name=value'],
  ['kafka-topics --alter --topic t --config a=b', '--config goes only with --create'],
  ['kafka-topics --list --zookeeper zk.invalid:2181', '--bootstrap-server zk.invalid:9092'],
  ['kafka-topics --list --connection staging', 'no saved connection named "staging"'],
  ['kafka-topics --list --connection a --broker-list b.invalid', 'cannot be used with'],
  ['kafka-topics --list --command-config absent.properties', 'absent.properties cannot be read'],
  ['kafka-topics --list --command-property security.protocol=SSL', 'The embedded broker has no TLS'],
  ['kafka-topics --list --command-property security.protocol=SASL_SSL', 'needs sasl.mechanism'],
  ['kafka-console-producer', "required option '--topic"],
  ['kafka-console-producer --topic t --property parse.key=yes', 'parse.key is "yes"'],
  ['kafka-console-producer --topic t --property parse.key', 'name=value'],
  ['kafka-console-producer --topic t --property key.separator=', 'key.separator is empty'],
  ['kafka-console-consumer', 'Choose what to read'],
  ['kafka-console-consumer --topic t --offset 3', 'Add --partition'],
  ['kafka-console-consumer --topic t --partition 0 --group g', 'either --partition or the group'],
  ['kafka-console-consumer --topic t --value-deserializer LongDeserialiser', 'Did you mean "LongDeserializer"?'],
  ['kafka-console-consumer --topic t --formatter com.example.Avro', 'no formatter com.example.Avro'],
  ['kafka-consumer-groups --describe', 'Choose the groups'],
  ['kafka-consumer-groups --list --state stabel', 'Did you mean "Stable"?'],
  ['kafka-consumer-groups --reset-offsets --group g --topic t', 'Choose where to reset to'],
  ['kafka-consumer-groups --reset-offsets --group g --to-earliest', 'Choose what to reset'],
  ['kafka-consumer-groups --reset-offsets --to-datetime 2025-02-30T00:00:00.000', 'Write it like 2025-01-31'],
  ['kafka-consumer-groups --reset-offsets --by-duration 5m', 'Write it like PT30M'],
  ['kafka-consumer-groups --delete --group g --dry-run', 'cannot be used with'],
])('refuses %s before it starts a broker', async (line, words) => {
  const weir = commandLine();
  expect(await weir.run(line)).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(words) });
  expect((await weir.services.get('broker')).status).toBeNull();
});
