import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { commitOffsets } from '../../../src/main/connectors/kafka/client/groups.ts';
import { clientOf } from '../../../src/main/services/topics/connections.ts';
import { testBroker } from '../../support/broker.ts';
import { commandLine, runWeir, spawnWeir } from '../../support/commands.ts';
import { tempFolder } from '../../support/folders.ts';

const PRODUCE = 'kafka-console-producer --topic t';
const CONSUME = 'kafka-console-consumer --topic t';
const DRAIN = `${CONSUME} --from-beginning --timeout-ms 0`;
const KEYED = '--property parse.key=true --property key.separator=:';

describe('the producer', () => {
  test('reads headers, keys and nulls, which the consumer prints', async () => {
    const weir = commandLine();
    writeFileSync(join(weir.home, 'reader.properties'), '\ufeff# keys\r\nparse.key = true\r\nkey.separator=\\t\r\n');
    const input = ['a:1,b:-\tk\tv\tw', '-\t-\t-', '好:值\t键\t', '', '  '];
    const flags = '--reader-config reader.properties --property parse.headers=true --reader-property null.marker=-';
    expect(await weir.run(`${PRODUCE} ${flags}`, { input })).toEqual({ status: 0, stdout: '', stderr: '' });
    const shown = ['key', 'headers', 'offset', 'partition'].map((name) => `--property print.${name}=true`).join(' ');
    expect((await weir.run(`${DRAIN} ${shown} --property key.separator=|`)).stdout.split('\n')).toEqual([
      'Partition:0|Offset:0|a:1,b:null|k|v\tw',
      'Partition:0|Offset:1|NO_HEADERS|null|null',
      'Partition:0|Offset:2|好:值|键|',
      '',
    ]);
  });

  test('stops at a bad line of a file, and passes over one that a person typed', async () => {
    const weir = commandLine();
    const piped = await weir.run(`${PRODUCE} ${KEYED}`, { input: ['k:1', 'oops', 'k:2'] });
    expect(piped.status).toBe(2);
    expect(piped.stderr).toMatch(
      /^No key separator found on line number 2: "oops".* Only the lines before it were sent/,
    );
    const input = ['oops', `k:${'x'.repeat(2 ** 20)}`, 'k:3'];
    const typed = await weir.run(`${PRODUCE} ${KEYED}`, { input, interactive: true });
    expect(typed).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/number 1.*\nLine 2: .*max.message.bytes/),
    });
    expect((await weir.run(DRAIN)).stdout).toBe('1\n3\n');
  });

  test('keeps a few lines in order, and spreads many over the partitions', async () => {
    const weir = commandLine();
    await weir.run('kafka-topics --create --topic t --partitions 3');
    const consumer = weir.start(`${CONSUME} --property print.partition=true`);
    await consumer.listening();
    const producer = weir.start(PRODUCE);
    const long = '.'.repeat(20_000);
    for (const line of ['a', 'b', `c${long}`, `d${long}`, 'e']) {
      producer.type(line);
      await consumer.waitFor(`\t${line}\n`);
    }
    const [a, b, c, d, e] = consumer.text.stdout.match(/Partition:\d/g);
    expect([b, c]).toEqual([a, a]);
    expect(new Set([c, d, e]).size).toBe(3);
  });

  test('passes bytes from pipe to pipe unchanged', async () => {
    const home = tempFolder();
    const lines = Array.from({ length: 30_000 }, (_, at) => `${at} \x00\x1b[31m\xe9\xff\x80`);
    const input = Buffer.from(`${lines.join('\n')}\n`, 'latin1');
    const produced = await runWeir([...PRODUCE.split(' '), '--compression-codec'], { home, input });
    expect(produced).toEqual({ status: 0, stdout: '', stderr: '' });
    const consumer = spawnWeir(DRAIN.split(' '), { home });
    consumer.child.stdout.setEncoding('latin1');
    expect((await consumer.ended).stdout).toBe(input.toString('latin1'));
  });

  test('says how far it got when the broker stays away', async () => {
    const broker = await testBroker();
    const weir = commandLine();
    const producer = weir.start(`${PRODUCE} --bootstrap-server ${broker.address} --max-block-ms 0`);
    producer.type('one');
    await weir.run(`${CONSUME} --bootstrap-server ${broker.address} --from-beginning --max-messages 1`);
    await broker.stop();
    producer.type('two');
    expect(await producer.ended).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/from line [12] on was not sent/),
    });
  });
});

describe('the consumer', () => {
  test('starts at the end, and misses nothing once it has said so', async () => {
    const weir = commandLine();
    await weir.run(PRODUCE, { input: ['old'] });
    const consumer = weir.start(`${CONSUME} --property print.keys=true`);
    await consumer.listening();
    await weir.run(PRODUCE, { input: ['new'] });
    await consumer.waitFor('new');
    consumer.interrupt();
    expect(await consumer.ended).toEqual({
      status: 0,
      stdout: 'new\n',
      stderr:
        'Note: these properties have no effect here: print.keys (did you mean print.key?).\n' +
        'Reading t from the end.\nProcessed a total of 1 messages\n',
    });
  });

  test('reads one partition from an offset', async () => {
    const weir = commandLine();
    await weir.run(PRODUCE, { input: ['a', 'b', 'c', 'd'] });
    expect((await weir.run(`${CONSUME} --partition 0 --offset 1 --max-messages 2`)).stdout).toBe('b\nc\n');
    expect((await weir.run(`${CONSUME} --partition 0 --offset 9 --timeout-ms 0`)).stderr).toContain('has no offset 9');
    expect(await weir.run(`${CONSUME} --partition 1`)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('only partition 0'),
    });
  });

  test('commits exactly what it has printed to its group', async () => {
    const weir = commandLine();
    await weir.run(PRODUCE, { input: ['a', 'b', 'c'] });
    expect((await weir.run(`${DRAIN} --group g --max-messages 1`)).stdout).toBe('a\n');
    expect((await weir.run(`${DRAIN} --group g --consumer-property enable.auto.commit=false`)).stdout).toBe('b\nc\n');
    expect((await weir.run(`${DRAIN} --consumer-property group.id=g`)).stdout).toBe('b\nc\n');
    expect((await weir.run(`${DRAIN} --group g`)).stdout).toBe('');
  });

  test("starts over with --from-beginning when the group's offset is from an older topic of that name", async () => {
    const broker = await testBroker();
    const weir = commandLine();
    const client = clientOf({ brokers: [broker.address] }, await weir.services.load('home', 'broker'));
    await weir.run(`${PRODUCE} --bootstrap-server ${broker.address}`, { input: ['a'] });
    await commitOffsets(client, 'g', [{ topic: 't', partition: 0, offset: 50 }]).finally(client.close);
    const result = await weir.run(`${DRAIN} --bootstrap-server ${broker.address} --group g`);
    expect(result).toMatchObject({ stdout: 'a\n', stderr: expect.stringContaining('t-0 has no offset 50') });
  });

  test('halts at a message that its deserializer cannot read, or skips it', async () => {
    const weir = commandLine();
    await weir.run(PRODUCE, { input: ['\0\x01', 'three', '\x01\0'] });
    const line = `${DRAIN} --group g --value-deserializer org.apache.kafka.common.serialization.ShortDeserializer`;
    expect(await weir.run(line)).toMatchObject({
      status: 1,
      stdout: '1\n',
      stderr: expect.stringContaining('t-0, offset 1'),
    });
    expect(await weir.run(`${line} --skip-message-on-error`)).toMatchObject({ status: 0, stdout: '256\n' });
  });

  test.each([[''], ['--group g']])('reads a topic that appears later from its beginning %s', async (group) => {
    const weir = commandLine();
    const consumer = weir.start(`kafka-console-consumer --whitelist "log-.*" --max-messages 1 ${group}`);
    await consumer.listening();
    await weir.run('kafka-console-producer --topic blog-1', { input: ['other'] });
    await weir.run('kafka-console-producer --topic log-1', { input: ['first'] });
    expect((await consumer.ended).stdout).toBe('first\n');
  });

  test('goes on, as does the producer, when their topic is deleted and made anew', async () => {
    const weir = commandLine();
    const consumer = weir.start(CONSUME);
    await consumer.listening();
    const producer = weir.start(PRODUCE);
    producer.type('a', 'b');
    await consumer.waitFor('b\n');
    await weir.run('kafka-topics --delete --topic t');
    producer.type('c');
    expect(await consumer.waitFor('c\n')).toBe('a\nb\nc\n');
  });
});

test('the consoles ride out the killing of the process that hosts the broker', async () => {
  const home = tempFolder();
  const host = spawnWeir(CONSUME.split(' '), { home });
  await host.waitFor('Reading', 'stderr');
  const weir = commandLine({ home });
  const consumers = [weir.start(CONSUME), weir.start(`${CONSUME} --group g`)];
  for (const consumer of consumers) await consumer.listening();
  const producer = weir.start(PRODUCE);
  producer.type('before');
  for (const consumer of consumers) await consumer.waitFor('before');
  expect((await weir.services.get('broker')).status.owned).toBe(false);

  host.child.kill('SIGKILL');
  producer.type('during');
  await host.ended;
  producer.type('after');
  producer.endInput();
  expect((await producer.ended).status).toBe(0);
  for (const consumer of consumers) expect(await consumer.waitFor('after\n')).toBe('before\nduring\nafter\n');
});
