import { once } from 'node:events';
import { createServer } from 'node:http';
import { describe, expect, it, onTestFinished } from 'vitest';
import { statusOf, totalOf } from '../connectors/receivers.ts';
import { chain, startPipeline } from '../support/pipelines.ts';

const QUEUE = { type: 'queue', batches: [['a']] };
const CHATTY = {
  type: 'receiver',
  class: `class extends Receiver {
    onStart() { this.store('a'); this.timer = setInterval(() => this.store('a'), 50); }
    onStop() { clearInterval(this.timer); }
  }`,
};

/** A service on loopback that hands each request to `answer`. */
async function service(answer) {
  const server = createServer(answer).listen(0, '127.0.0.1');
  onTestFinished(() => server.close().closeAllConnections());
  await once(server, 'listening');
  return { server, url: `http://127.0.0.1:${server.address().port}/` };
}

const logged = (pipeline) => pipeline.until(() => pipeline.events.some(({ type }) => type === 'logged'));
const leftBy = (pipeline) => pipeline.events.find(({ text }) => text?.includes('nothing is moving'))?.node;

describe('one graceful stop', () => {
  it('leaves a batch whose promise never settles to the next run', async () => {
    const hang = "() => { console.log('in'); setInterval(() => {}, 20); return new Promise(() => {}); }";
    const first = await startPipeline({ nodes: chain(QUEUE, { type: 'foreachRDD', fn: hang }) }, { manual: true });
    first.run.step();
    await logged(first);
    expect([(await first.stop()).failure, leftBy(first)]).toEqual([undefined, 'foreachRDD']);

    const mended = { nodes: chain(QUEUE, { type: 'foreachRDD', fn: '() => {}' }) };
    const second = await startPipeline(mended, { home: first.home, manual: true });
    expect(await second.nextBatch()).toMatchObject({ batchId: 1000, status: 'COMPLETED', inputSize: 1 });
  });

  it('does not wait for a service that never answers, though a receiver is still storing', async () => {
    const { server, url } = await service(() => {});
    const asked = once(server, 'request');
    const nodes = chain(CHATTY, { type: 'toHttp', url, timeout: '1h' });
    const pipeline = await startPipeline({ batchInterval: '50ms', nodes });
    await asked;
    await pipeline.stop();
    expect(leftBy(pipeline)).toBe('toHttp');
  });

  it.each([
    ['an endless loop', { type: 'filter', fn: '() => { for (;;); }' }],
    ['a pattern that backtracks without end', { type: 'grep', pattern: '^(a+)+$' }],
  ])('cuts %s short, having shown what was logged before it', async (_, node) => {
    const before = { type: 'map', fn: "() => { console.log('in'); return 'a'.repeat(99) + '!'; }" };
    const nodes = chain(QUEUE, before, node, { type: 'print' });
    const pipeline = await startPipeline({ nodes, stallTimeout: '1h' }, { manual: true });
    pipeline.run.step();
    await logged(pipeline);
    expect((await pipeline.stop()).failure).toMatchObject({
      node: node.type,
      message: expect.stringContaining('the run was stopping'),
    });
  });

  it('cuts off a receiver that stores in an endless loop, and processes what it had stored', async () => {
    const flood = `class extends Receiver {
      n = 0;
      onStart() { for (;;) { this.store(this.n); this.n++; } }
      onStop() { console.log(this.n); }
    }`;
    const nodes = chain({ type: 'receiver', class: flood }, { type: 'count' }, { type: 'print' });
    const pipeline = await startPipeline({ nodes, batchInterval: '1000d' });
    await statusOf(pipeline, 'receiver', /Receiving/);
    await pipeline.stop();
    expect(pipeline.notices()).toEqual([expect.stringContaining('goes on storing after the stop')]);
    expect(totalOf(pipeline, 'receiver')).toBe(Number(pipeline.events.find(({ type }) => type === 'logged').text));
  });

  it('finishes a batch whose code keeps reading files, for longer than it would wait in silence', async () => {
    const fn = `async () => {
      console.log('in');
      for (const end = Date.now() + 2500; Date.now() < end; ) {
        await require('node:fs/promises').stat('.');
        await require('node:timers/promises').setTimeout(20);
      }
    }`;
    const pipeline = await startPipeline({ nodes: chain(QUEUE, { type: 'foreachRDD', fn }) }, { manual: true });
    pipeline.run.step();
    await logged(pipeline);
    await pipeline.stop();
    expect(pipeline.batches()).toMatchObject([{ status: 'COMPLETED', inputSize: 1 }]);
  });
});

describe('one allocation that crosses the limit of the heap', () => {
  const HUGE = 'const all = new Array(3e7).fill(0.5); for (;;) all[0]++;';

  it('fails the batch in the name of its node, and not the process', async () => {
    const nodes = chain(QUEUE, { type: 'map', fn: `() => { ${HUGE} }` }, { type: 'print' });
    const pipeline = await startPipeline({ nodes, master: 'local', coreMemoryMiB: 100 }, { manual: true });
    expect((await pipeline.nextBatch()).detail.failure).toMatchObject({
      node: 'map',
      message: expect.stringContaining('ran out of memory'),
    });
  });

  it("replaces a receiver's thread, and batches go on", async () => {
    const receiver = { type: 'receiver', class: `class extends Receiver { onStart() { ${HUGE} } }` };
    const nodes = chain(receiver, { type: 'print' });
    const pipeline = await startPipeline({ nodes, master: 'local', coreMemoryMiB: 100 }, { manual: true });
    await pipeline.until(() => pipeline.notices().some((text) => text.includes('ran out of memory')));
    expect((await pipeline.nextBatch()).status).toBe('COMPLETED');
  });
});
