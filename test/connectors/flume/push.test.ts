import { deflateSync } from 'node:zlib';
import { expect, onTestFinished, test, vi } from 'vitest';
import { encodeFrame } from '../../../src/main/connectors/flume/avro/frames.ts';
import { EventSender } from '../../../src/main/connectors/flume/event-sender.ts';
import { commandLine } from '../../support/commands.ts';
import { connectionTest } from '../../support/connections.ts';
import { chain, startPipeline } from '../../support/pipelines.ts';
import { closedPort, testClient, testServer } from '../../support/sockets.ts';
import { gather, listeningPort, statusOf } from '../receivers.ts';
import { resumeSuite } from '../resume-suite.ts';

function senderTo(port, deflate = false) {
  const sender = new EventSender({ host: '127.0.0.1', port }, deflate, new AbortController().signal);
  onTestFinished(() => sender.close());
  return (...bodies) => sender.send(bodies.map((body) => ({ headers: {}, body })));
}

async function listening(settings = {}, fn = 'event => event.body') {
  const nodes = chain({ type: 'flume', port: 0, ...settings }, { type: 'map', fn }, { type: 'print' });
  const pipeline = await startPipeline({ nodes }, { manual: true });
  return { pipeline, port: await listeningPort(pipeline, 'flume') };
}

test('flume-send pushes its lines with their headers, plain or deflated, to the same port', async () => {
  const { pipeline, port } = await listening({}, 'event => JSON.stringify(event)');
  const weir = commandLine();
  const plain = await weir.run(`flume-send ${port} --header a=b=c --header __proto__=x`, { input: ['流 one'] });
  expect(plain).toMatchObject({ status: 0, stderr: expect.stringContaining('Sent 1 event.') });
  await weir.run(`flume-send ${port} --deflate`, { input: ['two', ''] });
  expect(await pipeline.nextRecords('map')).toEqual([
    '{"headers":{"a":"b=c","__proto__":"x"},"body":"流 one"}',
    '{"headers":{},"body":"two"}',
    '{"headers":{},"body":""}',
  ]);
  expect(await weir.run(`flume-send ${port} --header a`)).toMatchObject({ status: 2 });
});

test('under json, a body that is not JSON is set aside alone', async () => {
  const { pipeline, port } = await listening({ format: 'json', onError: 'skip' }, 'event => event.body.id');
  await senderTo(port)('{"id":9007199254740993}', '{oops', '{"id":2}');
  const { nodes } = (await pipeline.nextBatch()).detail;
  expect(nodes.map.samples).toEqual([{ text: '9007199254740993' }, { text: '2' }]);
  expect(nodes.flume.errors).toMatchObject([{ message: expect.stringMatching(/not JSON.*"format"/) }]);
});

test('flume-send says that nobody listens, and fails if stopped with lines in hand', async () => {
  const sending = commandLine().start(`flume-send ${await closedPort()}`);
  sending.type('lost');
  await sending.waitFor(/Nothing is listening on 127\.0\.0\.1:\d+\. Run a pipeline with a "flume" node/, 'stderr');
  sending.interrupt();
  expect(await sending.ended).toMatchObject({ status: 1, stderr: expect.stringContaining('1 more had no answer') });
});

test('a malformed or oversized frame closes its own connection, and no other', async () => {
  const { pipeline, port } = await listening({ maxMessageBytes: 4096 });
  const send = senderTo(port);
  await send('before');
  const inflating = deflateSync(encodeFrame({ serial: 1, message: Buffer.alloc(8 * 2 ** 20) }));
  for (const bytes of [Buffer.from('GET / HTTP/1.1\r\n\r\n'), inflating, Buffer.from('xylophone')]) {
    const client = await testClient(port);
    await client.send(bytes);
    await client.closed;
  }
  await send('after', Buffer.of(0xff));
  expect(await gather(pipeline, 'map', 3)).toEqual(['before', 'after', '\\udcff']);
  await pipeline.until(() => pipeline.notices().length >= 4);
  for (const words of [
    /not plain or deflated Avro RPC: a frame/,
    /over 4096 bytes/,
    /stream is damaged/,
    /not UTF-8/,
  ]) {
    expect(pipeline.notices()).toContainEqual(expect.stringMatching(words));
  }
  await statusOf(pipeline, 'flume', /, 1 connection$/);
});

test('keeps a body as bytes when asked', async () => {
  const { pipeline, port } = await listening({ format: 'bytes' }, 'event => [...event.body].join()');
  await senderTo(port, true)(Buffer.of(0, 255));
  expect(await pipeline.nextRecords('map')).toEqual(['0,255']);
});

test('names a port that is taken, in its test and in a run, and listens once it is free', async () => {
  const other = await testServer();
  const node = { type: 'flume', port: other.port };
  expect(await connectionTest(node)).toEqual({ ok: false, message: expect.stringMatching(/^Port \d+ is taken/) });
  const pipeline = await startPipeline({ nodes: chain(node, { type: 'print' }) }, { manual: true });
  await statusOf(pipeline, 'flume', /is taken.*Trying again/);
  await other.close();
  expect(await listeningPort(pipeline, 'flume')).toBe(other.port);
  expect(await connectionTest({ ...node, port: 0 })).toMatchObject({ ok: true });
});

resumeSuite('flume', async () => {
  const port = await closedPort();
  return {
    node: { type: 'flume', port },
    text: 'event => event.body',
    async feed(texts) {
      const send = senderTo(port);
      await vi.waitFor(() => send(), { timeout: 50_000 });
      // The process may be killed by these very events, before it has answered.
      await send(...texts).catch(() => undefined);
    },
  };
});
