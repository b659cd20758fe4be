import { expect, test } from 'vitest';
import { catalog } from '../../src/main/catalog/index.ts';
import { BatchRunner } from '../../src/main/engine/batch/batch-runner.ts';
import { MemoryCheckpoints } from '../../src/main/engine/batch/memory-checkpoints.ts';
import { Topology } from '../../src/main/engine/plan/topology.ts';
import { TransientError } from '../../src/main/shared/errors.ts';
import { englishOf } from '../../src/main/shared/messages/message.ts';
import { planOf } from '../support/pipelines.ts';

const nodes = [{ id: 'in', type: 'queue' }, ...['a', 'b'].map((id) => ({ id, type: 'print', inputs: ['in'] }))];
const topology = new Topology(planOf({ nodes }), catalog);
const BATCH = { batchId: 1000, origin: 0 };

/** A runner whose parts only list what is asked of them. `faults` has the errors that a step throws, one at a time. */
function runnerWith(faults = {}, computed = {}) {
  const steps = [];
  const step = (name, result = undefined) => {
    steps.push(name);
    if (faults[name]?.length) throw faults[name].shift();
    return result;
  };
  const runner = new BatchRunner({
    input: { plan: async () => step('plan', { plan: new Map() }), acknowledge: async () => step('acknowledge') },
    executor: {
      topology,
      restore: async () => step('restore'),
      compute: async () => step('compute', { staged: new Map(), reports: nodes.map(() => ({})), ...computed }),
    },
    outputs: {
      begin: async () => step('begin', new Map([1, 2].map((node) => [node, undefined]))),
      commit: async (node) => step(`commit ${nodes[node].id}`),
      abort: async (_batchId, picks) => step(`abort ${[1, 2].filter(picks).map((node) => nodes[node].id)}`),
    },
    checkpoints: { savePlan: () => step('save plan'), commit: () => step('save checkpoint') },
  });
  const warnings = [];
  const retries = {
    areWanted: () => true,
    interruption: () => AbortSignal.abort(),
    warn: (text) => warnings.push(englishOf(text)),
  };
  return { runner, steps, retries, warnings };
}

const COMPUTING = ['restore', 'plan', 'save plan', 'begin', 'compute'];

test('a batch goes through the commit order', async () => {
  const { runner, steps } = runnerWith();
  expect((await runner.run(BATCH)).failure).toBeUndefined();
  expect(steps).toEqual([...COMPUTING, 'commit a', 'commit b', 'save checkpoint', 'acknowledge']);
});

test('a retry waits longer each time, and does not write again to an output that has committed', async () => {
  const busy = () => new TransientError('It is busy.');
  const { runner, steps, retries, warnings } = runnerWith({ 'commit b': [busy(), busy()] });
  expect((await runner.run(BATCH, retries)).failure).toBeUndefined();
  expect(warnings).toEqual(['It is busy. Trying again in 200ms.', 'It is busy. Trying again in 400ms.']);
  expect(steps).toEqual([
    ...[...COMPUTING, 'commit a', 'commit b', 'abort a,b'],
    ...[...COMPUTING, 'abort a', 'commit b', 'abort a,b'],
    ...[...COMPUTING, 'abort a', 'commit b', 'save checkpoint', 'acknowledge'],
  ]);
});

test('a lasting failure is not retried, and saves and acknowledges nothing', async () => {
  const { runner, steps, retries } = runnerWith({}, { failure: { error: { message: 'Bad.' }, transient: false } });
  expect((await runner.run(BATCH, retries)).failure.error.message).toBe('Bad.');
  expect(steps).toEqual([...COMPUTING, 'abort a,b']);
});

test('the batch after one that was given up is written to every output', async () => {
  const { runner, steps } = runnerWith({ 'commit b': [new Error('No.')] });
  await runner.run(BATCH);
  steps.length = 0;
  await runner.run({ ...BATCH, batchId: 2000 });
  expect(steps).toEqual([...COMPUTING, 'commit a', 'commit b', 'save checkpoint', 'acknowledge']);
});

test('an output that the tasks have committed is not committed again by the driver', async () => {
  const { runner, steps } = runnerWith({}, { committedByTasks: ['b'] });
  await runner.run(BATCH);
  expect(steps).toEqual([...COMPUTING, 'commit a', 'abort b', 'save checkpoint', 'acknowledge']);
});

test('a checkpoint in memory starts anew from a snapshot, and can undo its last commit', () => {
  const checkpoints = new MemoryCheckpoints();
  const block = (data, snapshot = false) => ({ node: 'n', snapshot, data });
  const commit = (maxEventTime, ...state) => checkpoints.commit({ nodes: new Map([['n', { maxEventTime }]]), state });
  const saved = () => [checkpoints.nodes.get('n').maxEventTime, checkpoints.loadState('n').map(({ data }) => data)];
  commit(1, block('a'));
  commit(2, block('b'));
  commit(3, block('c', true), block('d', true));
  expect(saved()).toEqual([3, ['c', 'd']]);
  checkpoints.undoLastCommit();
  expect(saved()).toEqual([2, ['a', 'b']]);
});
