import { once } from 'node:events';
import { globSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Kinesis } from '@aws-sdk/client-kinesis';
import { NodeHttpHandler } from '@smithy/node-http-handler';
import kinesalite from 'kinesalite';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { catalog } from '../../../src/main/catalog/index.ts';
import { messageOf, sealed } from '../../connectors/kinesis/aggregates.ts';
import { gather, statusOf } from '../../connectors/receivers.ts';
import { resumeSuite } from '../../connectors/resume-suite.ts';
import { KEYS, useDummyAws } from '../../support/aws.ts';
import { connectionTest } from '../../support/connections.ts';
import { exampleWith } from '../../support/examples.ts';
import { tempFolder } from '../../support/folders.ts';
import { httpProxy } from '../../support/http-proxy.ts';
import { chain, planOf, startPipeline } from '../../support/pipelines.ts';

const server = kinesalite({ createStreamMs: 0, deleteStreamMs: 0, updateStreamMs: 0, shardLimit: 1000 });
const shardId = (index) => `shardId-${String(index).padStart(12, '0')}`;
const actionOf = ({ headers }) => headers['x-amz-target'].split('.')[1];
const json = (status, value, headers = {}) => ({ status, headers, body: JSON.stringify(value) });
const LONG_POLL = { timeout: 30_000 };
let [endpoint, kinesis, streams] = ['', undefined as Kinesis, 0];

beforeAll(async () => {
  useDummyAws();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  endpoint = `http://127.0.0.1:${server.address().port}`;
  const requestHandler = new NodeHttpHandler();
  kinesis = new Kinesis({ endpoint, region: 'us-east-1', credentials: { ...KEYS }, requestHandler });
});
afterAll(() => server.closeAllConnections());

async function newStream(ShardCount = 1, StreamName = `stream-${++streams}`) {
  const summary = async () => (await kinesis.describeStreamSummary({ StreamName })).StreamDescriptionSummary;
  async function change(action, request) {
    await kinesis[action]({ StreamName, ...request });
    await vi.waitFor(async () => expect((await summary()).StreamStatus).toBe('ACTIVE'), LONG_POLL);
  }
  await change('createStream', { ShardCount });
  return {
    node: { type: 'kinesis', stream: StreamName, endpoint, initialPosition: 'trimHorizon', pollInterval: '200ms' },
    change,
    async put(...items) {
      const Records = items.map((item, index) => ({ PartitionKey: `key${index}`, Data: Buffer.from(item) }));
      await kinesis.putRecords({ StreamName, Records });
    },
  };
}

function reading(node, options = {}, fn = 'record => record.data') {
  return startPipeline({ batchInterval: '100ms', nodes: chain(node, { type: 'map', fn }, { type: 'print' }) }, options);
}

resumeSuite('kinesis', async () => {
  const { node, put } = await newStream(2);
  return {
    node,
    text: 'record => record.data',
    feed: (texts) => put(...texts),
    feedsWhileDown: true,
    atLeastOnce: true,
  };
});

test('starts at the latest record, at the oldest or at a time, and latest stays where it was first', async () => {
  const { node, put } = await newStream();
  await put('first');
  const between = Date.now() + 1;
  await vi.waitFor(() => expect(Date.now()).toBeGreaterThan(between));
  await put('second');
  const home = tempFolder();
  const idle = await reading({ ...node, initialPosition: 'latest' }, { home });
  await statusOf(idle, 'kinesis', /^Reading 1 shard of stream-/);
  await idle.stop();
  await put('third');
  expect(await gather(await reading({ ...node, initialPosition: 'latest' }, { home }), 'map', 1)).toEqual(['third']);
  expect(await gather(await reading({ ...node, initialPosition: between }), 'map', 2)).toEqual(['second', 'third']);
  expect(await gather(await reading(node), 'map', 3)).toEqual(['first', 'second', 'third']);
});

test('reads parents to their end before children, however slow a parent is', async () => {
  const { node, put, change } = await newStream();
  const generation = (name) => put(...Array(6).fill(name));
  await generation('a');
  await change('splitShard', { ShardToSplit: shardId(0), NewStartingHashKey: String(2n ** 127n) });
  await generation('b');
  await change('mergeShards', { ShardToMerge: shardId(1), AdjacentShardToMerge: shardId(2) });
  await generation('c');
  // One of the merged shards gives a record at a time, and each shard is listed on a page of its own.
  const slow = new Set();
  const proxy = await httpProxy(endpoint, async (call, pass) => {
    const request = JSON.parse(call.body);
    if (actionOf(call) === 'ListShards') {
      if (request.NextToken && request.StreamName) return json(400, { __type: 'InvalidArgumentException' });
      const { Shards } = await kinesis.listShards({ StreamName: node.stream });
      const at = Number(request.NextToken ?? 0);
      return json(200, { Shards: [Shards[at]], NextToken: Shards[at + 1] && String(at + 1) });
    }
    const isSlow = request.ShardId === shardId(2) || slow.has(request.ShardIterator);
    const answer = await pass(isSlow ? Buffer.from(JSON.stringify({ ...request, Limit: 1 })) : undefined);
    const { ShardIterator, NextShardIterator } = JSON.parse(answer.body);
    if (isSlow) slow.add(ShardIterator ?? NextShardIterator);
    return answer;
  });
  const pipeline = await reading({ ...node, endpoint: proxy.address });
  expect((await gather(pipeline, 'map', 18)).join('')).toBe('aaaaaabbbbbbcccccc');
  expect(slow.size).toBeGreaterThan(2);
});

test('follows a split while it runs, even when the children are listed late', async () => {
  const { node, put, change } = await newStream(2);
  const proxy = await httpProxy(endpoint);
  const pipeline = await reading({ ...node, endpoint: proxy.address });
  await statusOf(pipeline, 'kinesis', /^Reading 2 shards/);
  const stale = [await kinesis.listShards({ StreamName: node.stream })];
  proxy.meddle = (call, pass) =>
    actionOf(call) === 'ListShards' && stale.length > 0 ? json(200, stale.pop()) : pass();
  await change('splitShard', { ShardToSplit: shardId(0), NewStartingHashKey: String(2n ** 126n) });
  await put(...'abcdefgh');
  expect((await gather(pipeline, 'map', 8)).sort().join('')).toBe('abcdefgh');
  await statusOf(pipeline, 'kinesis', /^Reading 3 shards/);
  expect(stale).toEqual([]);
});

test('throttling, an expired iterator and a lost connection neither lose nor repeat a record', async () => {
  const { node, put } = await newStream();
  const faults = [];
  const proxy = await httpProxy(endpoint, (call, pass) =>
    actionOf(call) === 'GetRecords' && faults.length > 0 ? faults.shift()(pass) : pass(),
  );
  const pipeline = await reading({ ...node, endpoint: proxy.address });
  await put('a');
  expect(await gather(pipeline, 'map', 1)).toEqual(['a']);
  faults.push(
    () => json(400, { __type: 'ProvisionedThroughputExceededException', message: 'Rate exceeded' }),
    () => json(400, { __type: 'ExpiredIteratorException', message: 'Iterator expired.' }),
    (pass) => pass().then(() => undefined),
  );
  await statusOf(pipeline, 'kinesis', /^Kinesis is throttling 1 of 1 shard/);
  await put('b');
  expect(await gather(pipeline, 'map', 1)).toEqual(['b']);
  await put('c');
  expect(await gather(pipeline, 'map', 1)).toEqual(['c']);
  expect([faults, pipeline.notices()]).toEqual([[], [expect.stringMatching(/cannot reach Kinesis at 127/)]]);
});

test('unpacks aggregated records, and sends a damaged one to onError', async () => {
  const { node, put } = await newStream();
  await put(
    sealed(
      messageOf([
        ['x', 'one'],
        ['y', '二'],
      ]),
    ),
    sealed(Buffer.of(26, 100)),
    'plain',
  );
  const fn = "r => [r.partitionKey, r.subSequenceNumber, r.data].join(' ')";
  const pipeline = await reading({ ...node, onError: 'skip' }, {}, fn);
  expect(await gather(pipeline, 'map', 3)).toEqual(['x 0 one', 'y 1 二', 'key2 0 plain']);
  await pipeline.stop();
  const errors = pipeline.batches().flatMap(({ detail }) => detail.nodes.kinesis.errors);
  expect(errors).toMatchObject([{ message: expect.stringContaining('an aggregated record is damaged') }]);
});

test("a fresh start goes on from its application's sequence numbers, and another name does not", async () => {
  const { node, put } = await newStream();
  const options = { home: tempFolder(), fresh: true };
  const named = { ...node, applicationName: 'app', checkpointInterval: '1h' };
  async function runFor(settings, count) {
    const pipeline = await reading(settings, options);
    const records = await gather(pipeline, 'map', count);
    await pipeline.stop();
    return records;
  }
  await put('a');
  expect(await runFor(named, 1)).toEqual(['a']);
  await put('b');
  expect(await runFor(named, 1)).toEqual(['b']);
  expect(await runFor({ ...named, applicationName: 'other' }, 2)).toEqual(['a', 'b']);
});

test('names a missing stream and waits for it, and reads one that was made again from its start', async () => {
  const node = { type: 'kinesis', stream: 'later', endpoint, pollInterval: '200ms' };
  const missing = /has no stream named "later" in us-east-1/;
  expect(await connectionTest(node)).toEqual({ ok: false, message: expect.stringMatching(missing) });
  const pipeline = await reading(node);
  await statusOf(pipeline, 'kinesis', missing);
  await (await newStream(2, 'later')).put('a');
  expect(await gather(pipeline, 'map', 1)).toEqual(['a']);
  expect((await connectionTest(node)).message).toBe('The stream "later" has 2 open shards, and keeps records for 1d.');

  // A stream's creation time is in whole seconds. Only the stand-in can make the same one twice within a second.
  const nextSecond = Date.now() + 1000;
  await vi.waitFor(() => expect(Date.now()).toBeGreaterThan(nextSecond), LONG_POLL);
  const seen = pipeline.events.length;
  await kinesis.deleteStream({ StreamName: 'later' });
  await pipeline.until(() =>
    pipeline.events.slice(seen).some(({ state }) => missing.test(state?.statuses.kinesis?.text)),
  );
  await (await newStream(1, 'later')).put('b');
  expect(await gather(pipeline, 'map', 1)).toEqual(['b']);
  expect(pipeline.notices().join('\n')).toContain('deleted and made again');
});

test('warns when it has been away for longer than the stream keeps records', async () => {
  const { node, put } = await newStream();
  await put('a');
  const options = { home: tempFolder(), fresh: true };
  const first = await reading({ ...node, applicationName: 'app' }, options);
  await gather(first, 'map', 1);
  await first.stop();
  const [file] = globSync(join(options.home, 'kinesis/*/*.json'));
  writeFileSync(file, readFileSync(file, 'utf8').replace(/"readTo":\d+/, '"readTo":0'));
  const second = await reading({ ...node, applicationName: 'app' }, options);
  await statusOf(second, 'kinesis', /^Reading/);
  expect(second.notices().join('\n')).toMatch(/keeps records for 1d.*1970.*may have expired unread/);
  expect(first.notices()).toEqual([]);
});

test('a preview reads a few records', async () => {
  const { node, put } = await newStream();
  await put('a', 'b', 'c');
  const [{ settings }] = planOf({ nodes: chain(node, { type: 'print' }) }).nodes;
  const records = [];
  const context = { signal: new AbortController().signal };
  await catalog.get('kinesis').peek(settings, context, 2, { emit: ({ data }) => records.push(data) });
  expect(records).toEqual(['a', 'b']);
});

test('the example counts words, and a run until idle takes all that was there', async () => {
  const { node, put } = await newStream();
  await put('to be', 'or to');
  const document = { ...exampleWith('kinesis-word-count', { records: node }), batchInterval: '100ms' };
  const pipeline = await startPipeline(document, { untilIdle: true });
  await pipeline.run.ended;
  expect(pipeline.printed()).toContain('(to,2)');
});
