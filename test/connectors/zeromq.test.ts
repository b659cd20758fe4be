import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ByteFeeder } from '../../src/main/connectors/support/byte-feeder.ts';
import { parsePeer } from '../../src/main/connectors/zeromq/zmtp.ts';
import { WeirError } from '../../src/main/shared/errors.ts';
import { connectionTest } from '../support/connections.ts';
import { chain, check, startPipeline } from '../support/pipelines.ts';
import { closedPort, testClient, testServer } from '../support/sockets.ts';
import { gather, listeningPort, statusOf } from './receivers.ts';
import { resumeSuite } from './resume-suite.ts';

const latin = (text) => Buffer.from(text, 'latin1');
const frame = (flags, body) => String.fromCharCode(flags, body.length) + body;
const greeting = (mechanism = 'NULL') => `\xff${'\0'.repeat(8)}\x7f\x03\x01${mechanism.padEnd(52, '\0')}`;
const hello = (type) =>
  greeting() + frame(4, `\x05READY\x0bSocket-Type\0\0\0${String.fromCharCode(type.length)}${type}`);
const message = (...frames) => frames.map((body, index) => frame(index < frames.length - 1 ? 1 : 0, body)).join('');

const nodesFor = (settings) =>
  chain({ type: 'zeromq', ...settings }, { type: 'map', fn: "frames => frames.join('|')" }, { type: 'print' });
const at = (port) => `tcp://127.0.0.1:${port}`;

function parse(chunks) {
  const heard = [];
  const events = {
    greeted() {},
    ready() {},
    message: (frames) => heard.push(frames.map(String)),
    reply: (to) => heard.push(to),
  };
  const feeder = new ByteFeeder(parsePeer('SUB', 1024, events));
  for (const chunk of chunks) feeder.push(chunk);
  return heard;
}

const SESSION = `${hello('PUB')}${message('t', '', 'x')}${frame(4, '\x04PING\0\x0aab')}\x02\0\0\0\0\0\0\x01\x2c${'y'.repeat(300)}`;

test('reads multipart and long messages a byte at a time, and answers a heartbeat', () => {
  const bytes = [...latin(SESSION)].map((byte) => Buffer.of(byte));
  const [opening, rest, ...heard] = parse(bytes);
  expect([opening.length, Buffer.concat([opening, rest])]).toEqual([11, latin(greeting().replace('\x01', '\0'))]);
  expect(heard).toEqual([['t', '', 'x'], latin(frame(4, '\x04PONGab')), ['y'.repeat(300)]]);
});

test.each([
  ['HTTP/1.1 400', /does not speak ZeroMQ/],
  [greeting('CURVE'), /asks for "CURVE" security/],
  [hello('PUSH'), /"PUSH" socket, which SUB cannot read\. Set "socketType" to "PULL"/],
  [hello('REP'), /Send from PUB, XPUB or PUSH/],
  [greeting() + frame(4, '\x05ERROR\x02no'), /refused the connection: "no"/],
  [`${hello('PUB')}\x02${'\xff'.repeat(8)}`, /over 1024 bytes/],
  [hello('PUB') + frame(1, 'z'.repeat(250)).repeat(5), /over 1024 bytes/],
  [hello('PUB') + frame(1, '').repeat(70_000), /over 65536 frames/],
])('refuses a peer, case %#', (bytes, reason) => {
  expect(() => parse([latin(bytes)])).toThrow(reason);
});

test('under json, the last frame is JSON and a topic before it is text', async () => {
  const settings = { endpoint: at(0), bind: true, socketType: 'PULL', format: 'json', onError: 'skip' };
  const pipeline = await startPipeline({ nodes: nodesFor(settings) }, { manual: true });
  const client = await testClient(await listeningPort(pipeline, 'zeromq'));
  await client.send(latin(hello('PUSH') + message('t', '{oops') + message('t', '[1.0, 2]')));
  expect(await gather(pipeline, 'map', 1)).toEqual(['t|1,2']);
  expect(pipeline.batches().flatMap(({ detail }) => detail.nodes.zeromq.errors)).toHaveLength(1);
});

test('fuzz: damaged bytes are read or refused with a reason, and nothing else', () => {
  let refused = 0;
  const contained = fc.property(fc.array(fc.tuple(fc.nat(120), fc.nat(255)), { minLength: 1 }), (changes) => {
    const bytes = latin(SESSION);
    for (const [place, byte] of changes) bytes[place] = byte;
    try {
      parse([bytes]);
    } catch (error) {
      if (!(error instanceof WeirError)) throw error;
      refused++;
    }
  });
  fc.assert(contained, { seed: 5556, numRuns: 2000 });
  expect(refused).toBeGreaterThan(500);
});

test('subscribes to its prefixes on each connection, and keeps only what matches them', async () => {
  const server = await testServer();
  const nodes = nodesFor({ endpoint: at(server.port), topics: ['a, ', 'b'] });
  const pipeline = await startPipeline({ nodes }, { manual: true });
  for (const body of ['first', 'second']) {
    const client = await server.nextClient();
    await client.send(latin(hello('PUB')));
    await client.waitFor(message('\x01a, ') + message('\x01b'));
    client.socket.end(latin(message('a', 'no') + message('bee', body) + frame(1, 'b, cut short')));
    expect(await gather(pipeline, 'map', 1)).toEqual([`bee|${body}`]);
  }
  await statusOf(pipeline, 'zeromq', /closed the connection\. Trying again/);
});

test('when bound, drops a sender that does not fit and keeps the others', async () => {
  const pipeline = await startPipeline(
    { nodes: nodesFor({ endpoint: at('*'), bind: true, socketType: 'PULL' }) },
    { manual: true },
  );
  const port = await listeningPort(pipeline, 'zeromq');
  const [good, bad] = [await testClient(port), await testClient(port)];
  await good.send(latin(hello('PUSH')));
  await bad.send(latin(hello('PUB')));
  await bad.closed;
  await good.send(latin(message('job')));
  expect(await gather(pipeline, 'map', 1)).toEqual(['job']);
  expect(await pipeline.until(() => pipeline.notices()[0])).toMatch(/was disconnected: it is a "PUB" socket/);
});

test("its connection test learns the peer's type without finishing the handshake", async () => {
  const server = await testServer();
  const testing = connectionTest({ type: 'zeromq', endpoint: at(server.port), socketType: 'PULL' });
  const client = await server.nextClient();
  await client.send(latin(hello('PUSH')));
  expect(await testing).toEqual({ ok: true, message: `A PUSH socket answers at 127.0.0.1:${server.port}.` });
  await client.closed;
  expect(client.text()).not.toContain('READY');
  const closed = await connectionTest({ type: 'zeromq', endpoint: at(await closedPort()) });
  expect(closed).toEqual({ ok: false, message: expect.stringMatching(/^Nothing is listening.*set "bind"/) });
});

test.each([
  [{ endpoint: 'ipc:///tmp/feed' }, 'must be a TCP endpoint'],
  [{ endpoint: 'tcp://*:5556' }, 'no one place to connect to'],
  [{ endpoint: at(1), socketType: 'PULL', topics: ['a'] }, 'has no topics'],
  [{ endpoint: at(1), topics: [] }, 'at least one prefix'],
])('refuses the settings %j', (settings, words) => {
  expect(check({ nodes: nodesFor(settings) }).problems).toMatchObject([{ message: expect.stringContaining(words) }]);
});

resumeSuite('zeromq', async () => {
  const server = await testServer();
  const clients = [];
  return {
    node: { type: 'zeromq', endpoint: at(server.port), socketType: 'PULL' },
    text: 'frames => frames[0]',
    async feed(texts, run) {
      const opening = clients[run] ? '' : hello('PUSH');
      clients[run] ??= await server.nextClient();
      await clients[run].send(latin(opening + texts.map((text) => message(text)).join('')));
    },
  };
});
