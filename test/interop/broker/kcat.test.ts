import { expect, onTestFinished, test } from 'vitest';
import { batchesIn } from '../../../src/main/formats/kafka-records/batch.ts';
import { COMPRESSIONS } from '../../../src/main/formats/kafka-records/compression.ts';
import { batchOf, wireClient } from '../../broker/wire-client.ts';
import { testBroker } from '../../support/broker.ts';
import { kafkaTool, kcat } from '../peers/kafka.ts';
import { start } from '../peers/processes.ts';

const text = (count) => Array.from({ length: count }, (_, at) => `line ${at} of some text, 第${at}行\n`).join('');

async function setUp() {
  const broker = await testBroker();
  const argumentsOf = (flags) => ['-b', broker.address, '-X', 'check.crcs=true', ...flags.split(' ')];
  return {
    broker,
    client: await wireClient(broker.port),
    cat: (flags, input = '') => kcat(argumentsOf(flags), { input }),
    background(flags) {
      const running = start('kcat', argumentsOf(flags));
      onTestFinished(() => running.stop('SIGKILL'));
      return running;
    },
  };
}

test.each(COMPRESSIONS)('100,000 lines with compression %s come back in order', async (compression) => {
  const { cat, client } = await setUp();
  const input = text(100_000);
  await cat(`-P -t t -z ${compression} -X enable.idempotence=true`, input);
  expect((await cat('-C -t t -e')) === input).toBe(true);
  expect(`${(await client.readAll('t')).join('\n')}\n` === input).toBe(true);
  const codecs = [...batchesIn((await client.fetch('t', 0, { maxBytes: 1e7 })).records)].map(
    ({ codec }) => COMPRESSIONS[codec],
  );
  expect(codecs).toContain(compression);
});

test("librdkafka and Java read the batches that Weir's codec builds, small and large", async () => {
  const { cat, client, broker } = await setUp();
  await client.create('t', { 'max.message.bytes': 1e7 });
  const parts = [text(1), text(120_000)];
  for (const compression of COMPRESSIONS) {
    for (const part of parts) await client.produce('t', batchOf(part.trimEnd().split('\n'), { compression }));
  }
  const expected = parts.join('').repeat(COMPRESSIONS.length);
  expect((await cat('-C -t t -e')) === expected).toBe(true);
  const flags = ['--topic', 't', '--from-beginning', '--max-messages', 120_001 * COMPRESSIONS.length];
  expect((await kafkaTool('console-consumer', ['--bootstrap-server', broker.address, ...flags])) === expected).toBe(
    true,
  );
});

test('keys, headers, nulls and times are kept, and found by time', async () => {
  const { cat, client } = await setUp();
  await client.create('t');
  await client.produce('t', batchOf(['early'], { timestamp: 1000 }));
  await cat('-P -t t -K : -Z -H trace=a1', 'k1:v1\nk2:\n');
  expect(await cat('-C -t t -e -Z -o s@1001 -f %o,%k,%s,%h;')).toBe('1,k1,v1,trace=a1;2,k2,NULL,trace=a1;');
  expect(await cat('-Q -t t:0:1000')).toBe('t [0] offset 0\n');
});

test.each(['range', 'cooperative-sticky'])(
  'members with the %s assignor share partitions, and one replaces another that is killed',
  async (assignor) => {
    const { cat, client, background } = await setUp();
    await client.create('t', {}, 2);
    const flags = `-u -X partition.assignment.strategy=${assignor} -X auto.offset.reset=earliest -X session.timeout.ms=6000 -X heartbeat.interval.ms=200 -G g t`;
    const [first, second] = [background(flags), background(flags)];
    const holdsOne = ({ metadata, assignment }) =>
      metadata.length > 0 && assignment.readInt32BE(2) === 1 && assignment.readInt32BE(9) === 1;
    const members = async () =>
      (await client.call('describeGroups', { groupIds: ['g'] })).groups[0].members.filter(holdsOne);
    await expect.poll(members, { timeout: 120_000 }).toHaveLength(2);
    await second.stop('SIGKILL');
    for (const partition of [0, 1]) await cat(`-P -t t -p ${partition}`, `from ${partition}\n`);
    await first.printed(/from 0/);
    await first.printed(/from 1/);
  },
);

test('only the transaction that commits is read, after one that was killed and fenced', async () => {
  const { cat, client, background } = await setUp();
  await client.create('t');
  const killed = background('-P -t t -X transactional.id=x');
  killed.child.stdin.write(text(1000));
  await client.fetch('t', 0, { maxWaitMs: 120_000 });
  await killed.stop('SIGKILL');
  await cat('-P -t t -X transactional.id=x', 'kept\n');
  expect(await cat('-C -t t -e')).toBe('kept\n');
  expect(await cat('-C -t t -e -X isolation.level=read_uncommitted')).toContain('line 0');
});
