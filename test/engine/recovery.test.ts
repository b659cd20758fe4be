import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { inEnglish } from '../../src/main/shared/messages/message.ts';
import { tempFolder } from '../support/folders.ts';
import { chain, startPipeline } from '../support/pipelines.ts';

const SUM = '(a, b) => a + b';
const TOTAL = {
  id: 'total',
  type: 'updateStateByKey',
  fn: '(values, state = { n: 0 }) => { state.n += values.length; return state; }',
};
const pairsOf = (text) => [...text].map((letter) => [letter, 1]);

async function printedBatches(document, count, options) {
  const pipeline = await startPipeline(document, { manual: true, ...options });
  for (let batch = 0; batch < count; batch++) expect((await pipeline.nextBatch()).status).toBe('COMPLETED');
  await pipeline.stop();
  return pipeline
    .printed()
    .split('\n\n')
    .slice(0, -1)
    .map((text) => text.split('\n').sort());
}

describe('a restart', () => {
  it('goes on with positions, windows, state and watermarks as if nothing had happened, on other cores too', async () => {
    const batches = ['abca', 'bd', '', 'aae', 'c', '', '', 'ba'].map(pairsOf);
    const stateful = [
      { ...TOTAL, initial: [['z', { n: 5 }]] },
      { type: 'window', length: '3s', slide: '2s' },
      { type: 'reduceByKeyAndWindow', length: '4s', slide: '3s', fn: SUM },
      { id: 'inverse', type: 'reduceByKeyAndWindow', length: '4s', slide: '2s', fn: SUM, inverse: '(a, b) => a - b' },
      {
        type: 'mapWithState',
        timeout: '2s',
        fn: '(k, n, s) => { if (s.isTimingOut()) return [k, s.get()]; s.update(new Map(s.getOption()).set(BigInt(n), new Date(0))); }',
      },
      { type: 'distinct', within: '2s' },
      { type: 'eventTimeWindow', time: 't', length: 2, by: 'k', inputs: ['timed'] },
    ].map((node) => ({ id: node.type, inputs: ['queue'], ...node }));
    const nodes = [
      ...chain({ type: 'queue', batches }, { id: 'timed', type: 'map', fn: '([k]) => ({ k, t: k.charCodeAt(0) })' }),
      ...stateful,
      ...stateful.map(({ id }) => ({ id: `print ${id}`, type: 'print', inputs: [id], limit: 99 })),
    ];
    const home = tempFolder();
    const pieces = [];
    for (const [count, cores] of [
      [1, 2],
      [2, 3],
      [2, 1],
      [3, 2],
    ]) {
      pieces.push(...(await printedBatches({ nodes, master: `local[${cores}]` }, count, { home })));
    }
    expect(pieces).toEqual(await printedBatches({ nodes }, 8));
  });

  it('finds the same state after snapshots have replaced the changes', async () => {
    const fn =
      "(values, state = { n: 0 }, key) => (key === 'gone' && state.n > 3 ? null : { n: state.n + 1, padding: 'x'.repeat(50_000) })";
    const nodes = chain(
      {
        type: 'queue',
        batches: [
          [
            ['a', 1],
            ['gone', 1],
          ],
        ],
      },
      { ...TOTAL, fn },
      { type: 'mapValues', fn: 's => s.n' },
      { type: 'print' },
    );
    const home = tempFolder();
    await printedBatches({ nodes, keepMiB: 1 }, 100, { home });
    const second = await startPipeline({ nodes }, { home, manual: true });
    expect(await second.nextRecords('mapValues')).toEqual(['(a,101)']);
    // A hundred batches changed 5 MB of state.
    expect(second.services.history.pipelines()[0].bytes).toBeLessThan(1_500_000);
  });

  it('starts over when fresh, and keeps the history and its order', async () => {
    const nodes = chain({ type: 'queue', batches: [pairsOf('a')] }, TOTAL, { type: 'print' });
    const home = tempFolder();
    await printedBatches({ nodes }, 2, { home });
    const again = await startPipeline({ nodes }, { home, manual: true, fresh: true });
    expect(await again.nextRecords('total')).toEqual(['(a,{"n":1})']);
    const batches = again.services.history.batches('test', { limit: 9 });
    expect(batches.map(({ batchId, runId, inputSize }) => [batchId, runId, inputSize])).toEqual([
      [1000, 1, 1],
      [2000, 1, 0],
      [3000, 2, 1],
    ]);
  });

  it('lets a window fire that the downtime passed over, and no more batches than that', async () => {
    const nodes = chain(
      { type: 'queue', batches: [[1], [2], [3]] },
      { type: 'window', length: '4s', slide: '4s' },
      { type: 'print' },
    );
    const home = tempFolder();
    await printedBatches({ nodes }, 2, { home });
    const morning = 8 * 3_600_000;
    const second = await startPipeline({ nodes }, { home, manualClock: { from: morning }, batches: 4 });
    await second.run.ended;
    const batches = second
      .batches()
      .map(({ batchId, detail }) => [batchId, detail.nodes.window.samples.map(({ text }) => text)]);
    expect(batches).toEqual([
      [4000, ['1', '2']],
      [morning + 1000, []],
      [morning + 2000, []],
      [morning + 3000, []],
      [morning + 4000, ['3']],
    ]);
  });
});

describe('a failed batch', () => {
  function fragile(action) {
    const flag = join(tempFolder(), 'broken');
    const fn = `pair => { if (require('node:fs').existsSync(${JSON.stringify(flag)})) { ${action} } return pair; }`;
    const nodes = chain(
      { type: 'queue', batches: ['ab', 'aab', 'a'].map(pairsOf) },
      TOTAL,
      { id: 'fragile', type: 'map', fn },
      { type: 'print' },
    );
    return { nodes, breakIt: () => writeFileSync(flag, ''), mendIt: () => rmSync(flag) };
  }

  it.each([
    ["throw new Error('broken');", 'broken'],
    ['process.exit(3);', 'its code called process.exit(3)'],
    ['for (;;);', 'without finishing a record, as in an endless loop'],
    ['for (const all = []; ; ) all.push(Array(1e5).fill(0.5));', 'it ran out of memory'],
  ])('pauses the run, prints nothing, and runs again from the state before it: %s', async (action, message) => {
    const { nodes, breakIt, mendIt } = fragile(action);
    const limits = action.includes('push') ? { coreMemoryMiB: 100 } : { stallTimeout: '3s' };
    const pipeline = await startPipeline({ nodes, ...limits }, { manual: true });
    await pipeline.nextBatch();
    const printed = pipeline.printed();
    breakIt();
    expect(await pipeline.nextBatch()).toMatchObject({ batchId: 2000, status: 'FAILED' });
    expect(inEnglish(pipeline.run.state)).toMatchObject({
      phase: 'paused',
      failure: { node: 'fragile', message: expect.stringContaining(message) },
    });
    expect(pipeline.printed()).toBe(printed);
    mendIt();
    expect((await pipeline.nextRecords('fragile')).sort()).toEqual(['(a,{"n":3})', '(b,{"n":2})']);
    expect(pipeline.services.history.runs('test')).toMatchObject([{ batches: 2, records: 5, failed: 0 }]);
  });

  it('does not hold up a graceful stop when its code has stalled', async () => {
    const { nodes, breakIt } = fragile("console.log('x'.repeat(70_000)); for (;;);");
    breakIt();
    const pipeline = await startPipeline({ nodes, stallTimeout: '1d' }, { manual: true });
    pipeline.run.step();
    await pipeline.until(() => pipeline.events.some(({ type }) => type === 'logged'));
    expect((await pipeline.stop()).failure).toMatchObject({
      node: 'fragile',
      message: expect.stringContaining('the run was stopping'),
    });
  });

  it('is not code that waits, or that keeps finishing records', async () => {
    const nodes = chain(
      { type: 'queue', batches: [Array(60).fill(0)] },
      { type: 'map', fn: 'n => { Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50); return n; }' },
      { type: 'foreachRDD', fn: '() => new Promise((resolve) => setTimeout(resolve, 3000))' },
    );
    const pipeline = await startPipeline({ nodes, master: 'local', stallTimeout: '2s' }, { manual: true });
    expect((await pipeline.nextBatch()).status).toBe('COMPLETED');
  });

  it('is contained when it comes from foreachRDD', async () => {
    const nodes = chain({ type: 'queue' }, { type: 'foreachRDD', fn: '() => process.exit(1)' });
    const pipeline = await startPipeline({ nodes }, { manual: true });
    expect((await pipeline.nextBatch()).detail.failure).toMatchObject({
      node: 'foreachRDD',
      message: expect.stringContaining('process.exit'),
    });
    expect(pipeline.run.state.phase).toBe('paused');
  });

  it('can be skipped on purpose, which passes over its input and leaves the state', async () => {
    const { nodes, breakIt, mendIt } = fragile("throw new Error('broken');");
    const pipeline = await startPipeline({ nodes }, { manual: true });
    await pipeline.nextBatch();
    await expect(pipeline.run.skip()).rejects.toThrow('nothing to skip');
    breakIt();
    await pipeline.nextBatch();
    mendIt();
    await pipeline.run.skip();
    expect(inEnglish(pipeline.run.state)).toMatchObject({ phase: 'paused', failure: undefined });
    pipeline.run.step();
    const { detail } = await pipeline.until(() => pipeline.batches()[3]);
    expect(detail.nodes.fragile.samples.map(({ text }) => text).sort()).toEqual(['(a,{"n":2})', '(b,{"n":1})']);
    expect(pipeline.services.history.batch('test', 2000)).toMatchObject({
      status: 'SKIPPED',
      detail: { failure: { message: 'broken' } },
    });
  });

  it('is where the next run starts, after a stop in the middle of an endless loop', async () => {
    const { nodes, breakIt, mendIt } = fragile("console.log('x'.repeat(70_000)); for (;;);");
    const first = await startPipeline({ nodes }, { manual: true });
    await first.nextBatch();
    breakIt();
    first.run.step();
    await first.until(() => first.events.some(({ type }) => type === 'logged'));
    expect(await first.stop('now')).toMatchObject({ phase: 'stopped', failure: undefined });
    mendIt();
    const second = await startPipeline({ nodes }, { home: first.home, manual: true });
    expect((await second.nextRecords('fragile')).sort()).toEqual(['(a,{"n":3})', '(b,{"n":2})']);
    expect(second.batches()[0].batchId).toBe(2000);
  });
});

it('refuses a second run of one pipeline, and frees it when the first ends', async () => {
  const document = { nodes: chain({ type: 'queue' }, { type: 'print' }) };
  const first = await startPipeline(document, { manual: true });
  await expect(startPipeline(document, { home: first.home })).rejects.toThrow('"test" is already running');
  await first.stop();
  expect((await startPipeline(document, { home: first.home })).run.state.phase).toBe('running');
});
