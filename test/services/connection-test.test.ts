import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inEnglish } from '../../src/main/shared/messages/message.ts';
import { backend } from '../support/backend.ts';
import { testBroker } from '../support/broker.ts';
import { commandLine } from '../support/commands.ts';
import { connectionTest } from '../support/connections.ts';
import { tempFolder } from '../support/folders.ts';
import { chain } from '../support/pipelines.ts';
import { closedPort, testServer } from '../support/sockets.ts';

function writePipeline(nodes, more = {}) {
  const path = join(tempFolder(), 'tested.weir.json');
  const document = { format: 1, name: 'tested', batchInterval: '1s', master: 'local[4]', nodes, ...more };
  writeFileSync(path, JSON.stringify(document));
  return path;
}

test('check --connect tries each node that has a test, and runs no code, probes no socket and creates no topic', async () => {
  const [broker, server] = [await testBroker(), await testServer()];
  const marker = join(tempFolder(), 'ran');
  const brokers = [broker.address];
  const nodes = [
    ...chain({ type: 'socket', port: server.port }, { type: 'toKafka', topic: 'out', partitions: 2, brokers }),
    ...chain(
      { type: 'kafka', topics: ['in'], brokers },
      { type: 'toPostgres', url: `postgres://me@127.0.0.1:${await closedPort()}/db`, table: 'counts' },
    ),
  ];
  const path = writePipeline(nodes, { setup: `require('node:fs').writeFileSync(${JSON.stringify(marker)}, '')` });
  const weir = commandLine();
  expect(await weir.run(['check', path])).toMatchObject({ status: 0, stderr: '' });
  for (const _time of [1, 2]) {
    const { status, stdout, stderr } = await weir.run(['check', '--connect', path]);
    expect(status).toBe(1);
    expect(stdout).toMatch(/node "toKafka": ok\. Connected to .* has 0 topics\. It has none named "out" yet\.\n/);
    expect(stdout).toMatch(/node "kafka": ok\. .*none named "in"/);
    expect(stderr).toMatch(/^[^\n]*node "toPostgres": failed\. .*127\.0\.0\.1:\d+[^\n]*\n$/);
  }
  expect([server.clients, existsSync(marker)]).toEqual([[], false]);
});

test('check --connect passes when every connection does, or there is none', async () => {
  const weir = commandLine();
  const checked = (source) => weir.run(['check', '--connect', writePipeline(chain(source, { type: 'print' }))]);
  expect(await checked({ type: 'flume', port: 0 })).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/"flume": ok/),
  });
  expect(await checked({ type: 'queue', batches: [] })).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/no node has/),
  });
});

test('names a closed port, a setting that is wrong and a variable that is not set', async () => {
  const failure = (words) => ({ ok: false, message: expect.stringMatching(words) });
  const port = await closedPort();
  const receiver = { type: 'kafkaReceiver', topics: ['a'], groupId: 'g', brokers: [`127.0.0.1:${port}`] };
  expect(inEnglish(await connectionTest(receiver))).toEqual(failure(`127.0.0.1:${port}`));
  expect(inEnglish(await connectionTest({ type: 'flume' }))).toEqual(failure('"port" is missing'));
  expect(inEnglish(await connectionTest({ type: 'flume', port: { env: 'PORT' } }, { env: {} }))).toEqual(
    failure('Set PORT'),
  );
  await expect(connectionTest({ type: 'socket', port })).rejects.toThrow('has no connection to test');
});

test('reaches a web service without sending a request, or showing its path', async () => {
  const server = await testServer();
  const result = await connectionTest({ type: 'toHttp', url: `http://127.0.0.1:${server.port}/hook` });
  expect(result).toEqual({ ok: true, message: expect.not.stringContaining('hook') });
  const client = await server.nextClient();
  await client.closed;
  expect(client.text()).toBe('');
});

test('gives up on a peer that never answers, and lets go of it when stopped', async () => {
  const server = await testServer();
  const node = { type: 'flume', mode: 'pull', addresses: [`127.0.0.1:${server.port}`] };
  const stopping = new AbortController();
  const testing = connectionTest(node, { signal: stopping.signal });
  const client = await server.nextClient();
  stopping.abort();
  expect(await testing).toEqual({ ok: false, message: 'The test was stopped.' });
  await client.closed;
  expect((await connectionTest(node, { timeout: 1 })).message).toMatch(/^There was no answer within 1ms/);
});

test("the window's call needs trust, and tests one node of an unfinished draft", async () => {
  const { call } = backend();
  const path = writePipeline(chain({ type: 'queue', batches: [] }, { type: 'print' }));
  const text = JSON.stringify({ nodes: [{ id: 'events', type: 'flume', port: 0 }] });
  await call('pipelines.open', { path });
  await expect(call('node.testConnection', { path, text, node: 'events' })).rejects.toThrow('not trusted');
  await call('pipelines.trust', { path });
  expect(await call('node.testConnection', { path, text, node: 'events' })).toMatchObject({ ok: true });
  await expect(call('node.testConnection', { path, node: 'events' })).rejects.toThrow('has no node "events"');
});
