import { expect, onTestFinished, test, vi } from 'vitest';
import { weighKeys } from '../../src/main/engine/tasks/key-weights.ts';
import { profileTask } from '../../src/main/engine/tasks/task-profiler.ts';
import { PastBatches } from '../../src/main/services/history/past-batches.ts';
import { inEnglish } from '../../src/main/shared/messages/message.ts';
import { chain, startPipeline } from '../support/pipelines.ts';

test('a task’s time is shared among the nodes by how long each was seen', () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  let node = -1;
  const shareOut = profileTask(() => node);
  for (const [place, time] of [
    [-1, 10],
    [0, 20],
    [2, 60],
  ]) {
    node = place;
    vi.advanceTimersByTime(time);
  }
  expect([...shareOut(90)]).toEqual([
    [0, 20],
    [2, 60],
  ]);
  expect(vi.getTimerCount()).toBe(0);
  expect(profileTask(() => 1)(0.4).size).toBe(0);
});

test('keys that take turns are not mistaken for one hot key', () => {
  const { total, weight } = weighKeys([[Array.from({ length: 4000 }, (_, at) => [at % 4, 1])]]);
  expect(weight / total).toBeCloseTo(0.25, 1);
});

test('a batch names its hot key, samples its state, and says how each output ended', async () => {
  const records = Array.from({ length: 300 }, (_, at) => [at % 10 === 0 ? `user${at}` : 'bot', 1]);
  const nodes = [
    ...chain(
      { type: 'queue', batches: [records, [['bad', 1]]] },
      { id: 'totals', type: 'updateStateByKey', fn: '(values, total = 0) => total + values.length' },
      { id: 'first', type: 'print' },
    ),
    { id: 'groups', type: 'groupByKey', inputs: ['queue'] },
    { id: 'sums', type: 'reduceByKey', inputs: ['queue'], fn: '(a, b) => a + b' },
    {
      id: 'second',
      type: 'foreachPartition',
      inputs: ['groups'],
      fn: "all => { if (all[0]?.[0] === 'bad') throw 'no'; }",
    },
    { id: 'third', type: 'print', inputs: ['sums'] },
  ];
  const pipeline = await startPipeline({ nodes }, { manual: true });
  const { totals, groups, sums, first } = (await pipeline.nextBatch()).detail.nodes;
  expect([totals.hotKey, groups.hotKey, sums.hotKey]).toEqual([
    { key: 'bot', share: 0.9 },
    { key: 'bot', share: 0.9 },
    undefined,
  ]);
  expect([totals.stateSize, totals.state.length]).toEqual([31, 20]);
  for (const { pair } of totals.state) expect(pair[1]).toBe(pair[0] === 'bot' ? '270' : '1');
  expect(first.commit).toEqual({ done: true, start: expect.any(Number), duration: expect.any(Number) });

  expect((await pipeline.nextBatch()).detail.nodes.third.commit).toEqual({ done: false });
  const [good, bad] = new PastBatches(pipeline.home).measures('test', { limit: 9 });
  expect(good).toMatchObject({ outputs: { succeeded: 3, total: 3 }, nodes: { queue: { source: true, input: 300 } } });
  expect(inEnglish(bad)).toMatchObject({ status: 'FAILED', error: expect.stringContaining('node "second"') });
  expect(bad.outputs.succeeded).toBeLessThan(2);
});

test('the history keeps a receiver’s status and its last error', async () => {
  const code = "class extends Receiver { onStart() { this.reportError('the feed hiccupped'); } }";
  const pipeline = await startPipeline(
    { nodes: chain({ type: 'receiver', class: code }, { type: 'print' }) },
    { manual: true },
  );
  await pipeline.until(() => pipeline.notices().length > 0 && pipeline.run.state.statuses.receiver?.state === 'ok');
  const { batchId } = await pipeline.nextBatch();
  expect(inEnglish(pipeline.services.history.batch('test', batchId).detail.nodes.receiver)).toMatchObject({
    receivers: 1,
    status: { state: 'ok' },
    lastError: { text: expect.stringContaining('the feed hiccupped') },
  });
});
