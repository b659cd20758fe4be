import { expect, test } from 'vitest';
import { PollingReceiver } from '../../../src/main/connectors/flume/polling-receiver.ts';
import { payloadReader } from '../../../src/main/connectors/support/payloads.ts';
import { LINK } from '../../../src/main/contracts/receiver.ts';
import { connectionTest } from '../../support/connections.ts';
import { exampleWith } from '../../support/examples.ts';
import { chain, check, startPipeline } from '../../support/pipelines.ts';
import { closedPort } from '../../support/sockets.ts';
import { gather, listeningPort, statusInChinese, statusOf } from '../receivers.ts';
import { resumeSuite } from '../resume-suite.ts';
import { sparkSink } from './spark-sink.ts';

const nodesFor = (settings) =>
  chain({ id: 'in', type: 'flume', mode: 'pull', ...settings }, { type: 'map', fn: 'e => e.body' }, { type: 'print' });

test('polls every sink, goes on while one is away, and comes back to it', async () => {
  const [near, away] = [await sparkSink(), await closedPort()];
  near.failures.push('Cannot start transaction');
  near.put(['a', 'b', 'c']);
  const nodes = nodesFor({ addresses: [near.address, `127.0.0.1:${away}`], batchSize: 2 });
  const pipeline = await startPipeline({ nodes }, { manual: true });
  expect(await gather(pipeline, 'map', 3)).toEqual(['a', 'b', 'c']);
  await near.until(() => near.calls.includes('ack s2'));
  await statusOf(pipeline, 'in', /nothing is listening on .*Start the Flume agent.*Trying again/);
  expect(pipeline.notices()).toContainEqual(expect.stringContaining('and said "Cannot start transaction"'));
  (await sparkSink(away)).put(['d']);
  expect(await gather(pipeline, 'map', 1)).toEqual(['d']);
});

test("a sink's failure is shown in Chinese, around the sink's own words", async () => {
  const sink = await sparkSink();
  sink.failures.push(...Array(10).fill('Channel closed'));
  const pipeline = await startPipeline({ nodes: nodesFor({ addresses: [sink.address] }) }, { manual: true });
  await statusInChinese(pipeline, 'in', /没有给出事件，并返回了 "Channel closed"。将在 \w+ 后重试。$/);
});

test('acknowledges only what is stored, and hands back what could not be', async () => {
  const sink = await sparkSink();
  const settings = { batchSize: 1, format: 'text', maxMessageBytes: 2 ** 20 };
  const receiver = new PollingReceiver(
    { host: '127.0.0.1', port: sink.port },
    settings,
    await payloadReader('text', { notify() {} }),
  );
  receiver[LINK] = {
    signal: new AbortController().signal,
    isStopped: () => false,
    setStatus() {},
    async storeBlock([{ body }]) {
      await new Promise(setImmediate);
      if (body === 'second') throw new Error('disk full');
      sink.calls.push('stored');
    },
  };
  sink.put(['first', 'second']);
  await expect(receiver.onStart()).rejects.toThrow('disk full');
  expect(sink.calls).toEqual(['getEventBatch', 'stored', 'ack s1', 'getEventBatch', 'nack s2']);
  expect(sink.channel).toEqual(['second']);
});

test('its connection test polls nothing, and names a closed port and the wrong kind of server', async () => {
  const sink = await sparkSink();
  const tested = (port) => connectionTest({ type: 'flume', mode: 'pull', addresses: [`127.0.0.1:${port}`] });
  expect(await tested(sink.port)).toEqual({ ok: true, message: `Spark's sink answers at ${sink.address}.` });
  expect(sink.calls).toEqual([]);
  expect(await tested(await closedPort())).toEqual({ ok: false, message: expect.stringMatching(/^Nothing is list/) });
  const pushed = await startPipeline({ nodes: chain({ type: 'flume', port: 0 }, { type: 'print' }) }, { manual: true });
  expect(await tested(await listeningPort(pushed, 'flume'))).toMatchObject({ ok: false });
  expect(await pushed.until(() => pushed.notices()[0])).toMatch(/speaks "SparkFlumeProtocol"/);
});

test('takes addresses as host:port, each once, and counts as one receiver', () => {
  const { plan, problems } = check({ nodes: nodesFor({ addresses: 'a:1, [::1]:2, a:1' }) });
  expect(problems).toEqual([]);
  expect(plan.nodes[0].settings.addresses).toEqual([
    { host: 'a', port: 1 },
    { host: '::1', port: 2 },
  ]);
  for (const address of ['a', 'a:0', 'a:65536', 'avro://a:1', '::1:2']) {
    expect(check({ nodes: nodesFor({ addresses: [address] }) }).problems[0].message).toContain('host:port');
  }
});

test.each([
  [{}, '"port" is missing'],
  [{ port: 0 }, 'names no sink'],
  [{ port: 1, addresses: 'a:1' }, 'each say where'],
  [{ mode: 'push', addresses: 'a:1' }, '"mode" is push'],
])('%o is refused', (settings, message) => {
  expect(check({ nodes: nodesFor(settings) }).problems).toMatchObject([{ message: expect.stringContaining(message) }]);
});

test('the example counts what it pulls from a host and a port', async () => {
  const sink = await sparkSink();
  sink.put(['a', 'b']);
  const pipeline = await startPipeline(exampleWith('flume-polling-event-count', { events: { port: sink.port } }), {
    manual: true,
  });
  await sink.until(() => sink.calls.includes('ack s1'));
  expect(await pipeline.nextRecords('report')).toEqual(['Received 2 flume events.']);
});

resumeSuite('flume in pull mode', async () => {
  const sink = await sparkSink();
  return {
    node: { type: 'flume', mode: 'pull', addresses: [sink.address] },
    text: 'event => event.body',
    feed: (texts) => sink.put(texts),
    feedsWhileDown: true,
    atLeastOnce: true,
  };
});
