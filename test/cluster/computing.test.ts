import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { SavedConnections } from '../../src/main/connectors/kafka/connections/saved-connections.ts';
import { testBroker } from '../support/broker.ts';
import { commandLine } from '../support/commands.ts';
import { tempFolder } from '../support/folders.ts';
import { chain, startPipeline } from '../support/pipelines.ts';
import { standInCluster } from './stand-in.ts';

const CASES = join(import.meta.dirname, '..', 'conformance', 'cases');
const WORDS = 'a b c d e f g h';

const totals = (batches, ...more) => ({
  nodes: chain(
    { type: 'queue', batches: Array.from({ length: batches }, () => [WORDS, 'a']) },
    { type: 'splitWords' },
    { type: 'map', fn: 'word => [word, 1]' },
    { type: 'updateStateByKey', fn: '(ones, total = 0) => total + ones.length' },
    ...more,
    { type: 'print' },
  ),
});
const totalsAfter = (batches) => WORDS.split(' ').map((word) => `(${word},${word === 'a' ? 2 * batches : batches})`);
const onCluster = (document, { target }, options = {}) =>
  startPipeline(document, { manual: true, cluster: target, ...options });

describe('on a cluster', () => {
  it("gives Spark's own results, also with more partitions than executors", { timeout: 180_000 }, async () => {
    const { target } = await standInCluster({ parallelism: 3 });
    const { stdout } = await commandLine().run(['test', '--master', target.master, join(CASES, '*.weir.json')]);
    expect(stdout.split('\n').filter((line) => !line.startsWith('ok'))).toEqual(['120 passed, 0 failed', '']);
  });

  it('keeps state on the executors, and fetches it only for one that is new or runs a task again', async () => {
    const cluster = await standInCluster();
    const run = await onCluster(totals(4), cluster);
    const fetches = () => cluster.asked.filter((name) => name === 'state').length;
    await run.nextBatch();
    expect((await run.nextRecords('print')).sort()).toEqual(totalsAfter(2));
    expect(fetches()).toBe(0);

    cluster.replace(1);
    expect((await run.nextRecords('print')).sort()).toEqual(totalsAfter(3));
    expect(fetches()).toBe(1);

    cluster.attempts = 2;
    expect((await run.nextRecords('print')).sort()).toEqual(totalsAfter(4));
    expect(run.batches().map(({ detail }) => detail.nodes.splitWords.output)).toEqual([9, 9, 9, 9]);
    expect(new Set(run.batches()[1].detail.tasks.map(({ executor }) => executor))).toEqual(new Set(['0', '1']));
  });

  it("goes on from this machine's checkpoint, and hands it back", async () => {
    const cluster = await standInCluster({ cores: 3 });
    const home = tempFolder();
    for (const [index, target] of [undefined, cluster.target, undefined].entries()) {
      const run = await startPipeline(totals(3), { home, manual: true, cluster: target });
      expect((await run.nextRecords('print')).sort()).toEqual(totalsAfter(index + 1));
      expect(run.run.state.cores).toBe(target ? 3 : 2);
      await run.stop();
    }
  });

  it('names the node and line of an error, runs nothing after it, and goes on once it is mended', async () => {
    const cluster = await standInCluster();
    const home = tempFolder();
    const faulty = {
      id: 'faulty',
      type: 'map',
      fn: `pair => {\n  if (pair[1] === 4) require('node:fs').accessSync(${JSON.stringify(join(home, 'mended'))});\n  return pair;\n}`,
    };
    const later = { id: 'later', type: 'transform', fn: "rdd => { console.log('reached'); return rdd; }" };
    const run = await onCluster(totals(2, faulty, later), cluster, { home });
    expect((await run.nextBatch()).detail.console).toEqual(['reached']);
    const { detail } = await run.nextBatch();
    expect(detail.failure).toMatchObject({ node: 'faulty', setting: 'fn', line: 2 });
    expect(detail.console).toEqual([]);

    writeFileSync(join(home, 'mended'), '');
    expect((await run.nextRecords('print')).sort()).toEqual(totalsAfter(2));
  });

  it('ends an endless loop on an executor', async () => {
    const document = totals(1, { id: 'loop', type: 'map', fn: '() => { for (;;); }' });
    const run = await onCluster({ ...document, stallTimeout: '1s' }, await standInCluster());
    expect((await run.nextBatch()).detail.failure).toMatchObject({ node: 'loop', message: /endless loop/ });
  });

  it('closes event-time windows as this machine does', async () => {
    const batches = [[1000, 2000, 11_000, 3000], [25_000, 4000], [40_000]].map((times) =>
      times.map((time, at) => ({ time, city: `c${at}` })),
    );
    const window = { type: 'eventTimeWindow', time: 'time', length: '10s', by: ['city'] };
    const document = { nodes: chain({ type: 'queue', batches }, window, { type: 'print' }) };
    const runs = [await startPipeline(document, { manual: true }), await onCluster(document, await standInCluster())];
    const [here, there] = await Promise.all(
      runs.map(async (run) => [
        await run.nextRecords('print'),
        await run.nextRecords('print'),
        await run.nextRecords('print'),
      ]),
    );
    expect(here.flat()).toHaveLength(5);
    expect(there).toEqual(here);
  });

  it("brings a receiver's records and a lookup's data to the executors", async () => {
    const home = tempFolder();
    writeFileSync(join(home, 'cities.csv'), 'id,city\n1,Oslo\n2,Lima\n');
    const receiver = {
      type: 'receiver',
      class: 'class extends Receiver { onStart() { this.store([{ id: 1 }, { id: 2 }]); } }',
    };
    const nodes = chain(
      receiver,
      { type: 'lookup', path: 'cities.csv', key: 'id' },
      { type: 'map', fn: 'r => r.city' },
      { type: 'print' },
    );
    const run = await onCluster({ nodes, batchInterval: '100ms' }, await standInCluster(), { home, manual: false });
    await run.until(() => run.printed().includes('Oslo\nLima'));
    expect(run.batches().filter(({ status }) => status === 'FAILED')).toEqual([]);
  });

  it('writes to Kafka from the executors, under a saved connection that is in no task', async () => {
    const [broker, cluster, home] = [await testBroker(), await standInCluster(), tempFolder()];
    new SavedConnections(home).save({ name: 'saved', brokers: [broker.address] });
    const out = { type: 'toKafka', connection: 'saved', topic: 'hidden-topic', partitions: 2 };
    const writing = await onCluster({ nodes: chain({ type: 'queue', batches: [['a', 'b', 'c']] }, out) }, cluster, {
      home,
    });
    expect((await writing.nextBatch()).status).toBe('COMPLETED');
    await writing.stop();

    const source = { type: 'kafka', connection: 'saved', topics: ['hidden-topic'], startAt: 'earliest' };
    const nodes = chain(source, { type: 'map', fn: 'r => r.value' }, { type: 'print' });
    const sent = Buffer.concat(cluster.orders);
    const reading = await onCluster({ name: 'reading', nodes }, cluster, { home });
    expect((await reading.nextRecords('print')).sort()).toEqual(['a', 'b', 'c']);
    for (const secret of ['hidden-topic', broker.address]) expect(sent.includes(secret)).toBe(false);
  });

  it('fails the batch, and keeps it for the next run, when the application ends', async () => {
    const [cluster, home] = [await standInCluster(), tempFolder()];
    const run = await onCluster(totals(2), cluster, { home });
    await run.nextBatch();
    cluster.end();
    expect((await run.nextBatch()).detail.failure.message).toBe('the Spark application has ended.');
    await run.stop();
    const next = await onCluster(totals(2), cluster, { home });
    expect((await next.nextRecords('print')).sort()).toEqual(totalsAfter(2));
  });
});
