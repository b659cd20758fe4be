import { afterEach, expect, test, vi } from 'vitest';
import { TwitterApi } from '../../../src/main/connectors/twitter/api.ts';
import { StreamBackOff } from '../../../src/main/connectors/twitter/back-off.ts';
import { connectionTest } from '../../support/connections.ts';
import { chain, check, startPipeline } from '../../support/pipelines.ts';
import { closedPort } from '../../support/sockets.ts';
import { gather, statusOf } from '../receivers.ts';
import { resumeSuite } from '../resume-suite.ts';
import { postLine, TOKEN, xServer } from './x-server.ts';

const env = { TOKEN };
const TAG = 'weir:test:twitter';
const nodesFor = (node, fn = 'post => post.text') => chain(node, { type: 'map', fn }, { type: 'print' });
const start = (node, fn?, variables = env) =>
  startPipeline({ nodes: nodesFor(node, fn) }, { manual: true, env: variables });

afterEach(() => vi.useRealTimers());

test('reads the sampled stream across chunks and keep-alives, and reconnects when X ends it', async () => {
  const x = await xServer();
  const pipeline = await start(x.node, 'post => [post.id, post.time, post.user, post.lang, post.text].join()');
  const first = await x.stream(0);
  expect(first.pathname).toBe('/2/tweets/sample/stream');
  expect(first.searchParams.get('tweet.fields')).toBe('created_at,author_id,lang,entities');
  const line = Buffer.from(postLine('流'));
  const middle = line.indexOf('流') + 1;
  for (const part of ['\r\n', line.subarray(0, middle), line.subarray(middle), '\r\n', '<html>\r\n'])
    await first.send(part);
  first.response.end(JSON.stringify({ errors: [{ title: 'operational-disconnect', detail: 'Upstream is away.' }] }));
  await (await x.stream(1)).send(postLine('again'));
  const fields = '1067094924124872705,1769850000000,weir,en';
  expect(await gather(pipeline, 'map', 2)).toEqual([`${fields},流`, `${fields},again`]);
  expect(pipeline.notices()).toContainEqual(expect.stringContaining('ended the stream: "Upstream is away."'));
  expect(JSON.stringify(pipeline.batches())).toContain('is not a whole JSON object');
  await pipeline.stop();
  await x.streams[1].closed;
});

test("keeps its own rules in step, shares one that exists, and takes no other rule's posts", async () => {
  const others = [
    { id: '1', value: 'cats', tag: 'pets' },
    { id: '2', value: 'dogs' },
    { id: '3', value: 'old', tag: 'weir:other:twitter' },
  ];
  const kept = { id: '4', value: '#kafka', tag: TAG };
  const x = await xServer([...others, kept, { id: '5', value: 'stale', tag: TAG }]);
  const pipeline = await start({ ...x.node, keywords: ['#kafka', 'dogs', 'spark lang:en'] });
  const stream = await x.stream(0);
  expect(stream.pathname).toBe('/2/tweets/search/stream');
  expect(x.rules).toEqual([...others, kept, { id: expect.any(String), value: 'spark lang:en', tag: TAG }]);
  await stream.send(x.rules.map((rule) => postLine(rule.value, [rule])).join(''));
  expect(await gather(pipeline, 'map', 3)).toEqual(['dogs', '#kafka', 'spark lang:en']);
});

test("only silence is a stall: not keep-alives, nor the reader's own delay", async () => {
  const x = await xServer();
  const api = new TwitterApi({ ...x.node, token: TOKEN, timeout: 30_000 }, new AbortController().signal);
  const chunks = (await api.open('/2/tweets/sample/stream', {}))[Symbol.asyncIterator]();
  const stream = await x.stream(0);
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  for (const _beat of [1, 2]) {
    const next = chunks.next();
    vi.advanceTimersByTime(20_000);
    await stream.send('\r\n');
    expect((await next).done).toBe(false);
    vi.advanceTimersByTime(40_000);
  }
  const stalled = chunks.next();
  vi.advanceTimersByTime(30_000);
  await expect(stalled).rejects.toMatchObject({ kind: 'dropped', message: expect.stringMatching(/silent for 30s/) });
  await stream.closed;
});

test.each([
  ['dropped', [0, 250, 500], 16_000],
  ['network', [250, 500, 750], 16_000],
  ['http', [5000, 10_000, 20_000], 320_000],
  ['limited', [60_000, 120_000, 240_000], 960_000],
])('backs off as documented after a failure of the kind %s', (kind, first, longest) => {
  const backOff = new StreamBackOff();
  const waits = Array.from({ length: 100 }, () => backOff.next(kind));
  expect([waits.slice(0, 3), waits.at(-1)]).toEqual([first, longest]);
  backOff.reset();
  expect(backOff.next(kind)).toBe(first[0]);
});

const crowded = { detail: 'This stream is at its connection limit.', connection_issue: 'TooManyConnections' };
const usedUp = { date: new Date(1e12).toUTCString(), 'x-rate-limit-remaining': 0, 'x-rate-limit-reset': 1e9 + 300 };

test.each([
  [[429, crowded], /429.*Close any other stream of this app\. Trying again in 1m\./],
  [[429, { title: 'Too Many Requests' }, usedUp], /Too Many Requests.*Trying again in 5m\./],
  [[503, 'away'], /answered 503\. Trying again in 5s\./],
  [[403, { detail: 'Not enrolled' }], /^Stopped: .*403: "Not enrolled".*plan includes this stream/],
])('shows the answer %j, and can be stopped while it waits', async (refusal, status) => {
  const x = await xServer();
  x.refusals.push(refusal, refusal, refusal);
  const pipeline = await start(x.node);
  expect((await statusOf(pipeline, 'twitter', /answered/)).text).toMatch(status);
  expect(await pipeline.stop()).toMatchObject({ phase: 'stopped' });
});

test('a wrong token stops the receiver with the cause, and is shown nowhere', async () => {
  const x = await xServer();
  const wrong = { TOKEN: 'wrong-secret' };
  const pipeline = await start(x.node, undefined, wrong);
  expect(await statusOf(pipeline, 'twitter', /401.*Check that "token"/)).toMatchObject({ state: 'error' });
  const tested = await connectionTest(x.node, { env: wrong });
  expect(tested).toEqual({ ok: false, message: expect.stringContaining('401: "Unauthorized Bearer ***"') });
  expect(JSON.stringify(pipeline.events)).not.toContain('wrong-secret');
});

test('its connection test changes no rule and opens no stream', async () => {
  const x = await xServer();
  const tested = (settings) => connectionTest({ ...x.node, ...settings }, { env });
  expect(await tested({ keywords: ['kafka'] })).toEqual({ ok: true, message: expect.stringContaining('the keywords') });
  expect((await tested({ keywords: ['-spam'] })).message).toMatch(/refused the rule "-spam": "Rules must contain/);
  expect([x.rules, x.streams]).toEqual([[], []]);
  const endpoint = `http://127.0.0.1:${await closedPort()}`;
  expect((await tested({ endpoint })).message).toMatch(/^Cannot reach 127\.0\.0\.1:\d+ \(ECONNREFUSED\)/);
});

test.each([
  [{ token: 'in-the-file' }, 'is a secret'],
  [{ endpoint: 'http://api.invalid' }, 'unencrypted'],
  [{ endpoint: 'https://me:in-the-file@127.0.0.1' }, 'no login'],
  [{ keywords: ['k'.repeat(2049)] }, 'up to 2048'],
])('checking refuses settings, case %#', (settings, words) => {
  const node = { type: 'twitter', endpoint: 'http://127.0.0.1:1', token: { env: 'TOKEN' }, ...settings };
  const { problems } = check({ nodes: nodesFor(node) }, { env });
  expect(problems).toMatchObject([{ message: expect.stringContaining(words) }]);
  expect(JSON.stringify(problems)).not.toContain('in-the-file');
});

resumeSuite('twitter', async () => {
  const x = await xServer();
  return {
    node: x.node,
    env,
    text: 'post => post.text',
    feed: async (texts, run) => (await x.stream(run)).send(texts.map((text) => postLine(text)).join('')),
  };
});
