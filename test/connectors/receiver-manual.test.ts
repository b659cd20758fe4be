import { EventEmitter, once } from 'node:events';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { blocksOf } from '../docs/pages.ts';
import { chain, startPipeline } from '../support/pipelines.ts';
import { gather } from './receivers.ts';

const [unreliable, reliable] = blocksOf('docs/sockets-and-receivers.md', 'js');

const start = (node, setup = '') =>
  startPipeline({ setup, nodes: chain({ type: 'receiver', ...node }, { type: 'print' }) }, { manual: true });

test("the manual's unreliable receiver runs", async () => {
  const pipeline = await start({ class: unreliable }, "import os from 'node:os';");
  expect((await gather(pipeline, 'receiver', 1))[0]).toMatch(/^\{"time":\d+,"free":\d+\}$/);
});

test("what the manual's reliable receiver has acknowledged is in the next batch", async () => {
  const waiting = [['a', 'b'], ['c']];
  const queue = new EventEmitter();
  const server = createServer(({ url }, response) => {
    if (url.startsWith('/ack/')) response.end(String(waiting.shift()));
    else if (waiting.length > 0) response.end(JSON.stringify({ id: waiting.length, messages: waiting[0] }));
    else queue.emit('emptied');
  }).listen(0, '127.0.0.1');
  onTestFinished(() => server.close().closeAllConnections());
  await once(server, 'listening');
  const emptied = once(queue, 'emptied');

  const pipeline = await start({ class: reliable, options: { url: `http://127.0.0.1:${server.address().port}` } });
  await emptied;
  expect(await pipeline.nextRecords('receiver')).toEqual(['a', 'b', 'c']);
  await pipeline.stop();
  expect(pipeline.notices()).toEqual([]);
});
