import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { retryAfterOf } from '../../../src/main/connectors/http/endpoint.ts';
import { HttpSink } from '../../../src/main/connectors/http/http-sink.ts';
import { localize } from '../../../src/renderer/ui/localize.ts';
import { chain, check, startPipeline } from '../../support/pipelines.ts';
import { repeatSuite } from '../repeat-suite.ts';
import { nodeUnderTest, openSink } from '../sink-harness.ts';

/** Each answer serves one request, and is `[status, headers, body]` or a function of the response. Then all get 204. */
async function service(...answers) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const { method, url, headers } = request;
    requests.push({ method, url, headers, body: await text(request) });
    const answer = answers.shift() ?? [204];
    if (typeof answer === 'function') answer(response);
    else response.writeHead(answer[0], answer[1]).end(answer[2]);
  }).listen(0, '127.0.0.1');
  onTestFinished(() => server.close().closeAllConnections());
  await once(server, 'listening');
  const host = `127.0.0.1:${server.address().port}`;
  return {
    server,
    host,
    requests,
    bodies: () => requests.map(({ body }) => body),
    node: { type: 'toHttp', url: `http://${host}/in` },
  };
}

test("a refused request is explained in Chinese, around the server's own words", async () => {
  const { node, host } = await service([404, {}, 'no such hook']);
  const { reason } = await withoutWaiting(node)
    .send('a')
    .catch((error) => error);
  expect(localize(reason, 'zh-CN')).toBe(`${host} 返回了 404 Not Found：“no such hook”。请检查 "url" 中的路径。`);
});

/** A sink whose waits are noted, and take no time. */
function withoutWaiting(node, options) {
  const { settings, context, notices } = nodeUnderTest(node, options);
  const waits = [];
  const sink = new HttpSink(settings, context, { now: Date.now, sleep: async (wait) => void waits.push(wait) });
  onTestFinished(() => sink.close());
  return { waits, notices, send: (...records) => sink.commit(1000, [records.map((record) => JSON.stringify(record))]) };
}

repeatSuite('toHttp', 'at least once', async () => {
  const { node, requests } = await service();
  const written = async () =>
    requests.flatMap(({ body, headers }) =>
      JSON.parse(body).map((text) => ({ text, batchId: headers['weir-batch-id'] })),
    );
  return { node, written };
});

describe('requests', () => {
  test.each([
    [{ maxRecords: 2 }, 'application/json', ['["a",["好",1]]', '[{"n":9007199254740993}]']],
    [{ maxBytes: 15 }, 'application/json', ['["a",["好",1]]', '[{"n":9007199254740993}]']],
    [{ maxBytes: 14 }, 'application/json', ['["a"]', '[["好",1]]', '[{"n":9007199254740993}]']],
    [{ format: 'jsonl' }, 'application/x-ndjson', ['"a"\n["好",1]\n{"n":9007199254740993}\n']],
    [{ format: 'record', method: 'PUT' }, 'application/json', ['"a"', '["好",1]', '{"n":9007199254740993}']],
  ])('%o', async (settings, type, expected) => {
    const { node, bodies, requests } = await service();
    await (await openSink({ ...node, ...settings })).deliver(1000, [['a'], [['好', 1], { n: 2n ** 53n + 1n }]]);
    expect(bodies()).toEqual(expected);
    expect(requests.at(-1)).toMatchObject({
      method: settings.method ?? 'POST',
      headers: {
        'content-type': type,
        'content-length': String(Buffer.byteLength(expected.at(-1))),
        'weir-part': `${expected.length}/${expected.length}`,
      },
    });
  });

  test('only a repeat of the same request has the same idempotency key', async () => {
    const { node, requests } = await service();
    const open = () => openSink({ ...node, maxRecords: 1 });
    await (await open()).deliver(1000, [['a', 'a']]);
    await (await open()).deliver(1000, [['a'], ['b']]);
    await (await open()).deliver(2000, [['a']]);
    const keys = requests.map(({ headers }) => headers['idempotency-key']);
    expect(keys.map((key) => keys.indexOf(key))).toEqual([0, 1, 0, 3, 4]);
  });
});

describe('failures', () => {
  test('a passing one is retried with back-off, until the retries run out', async () => {
    const hangUp = (response) => response.destroy();
    const { node, host, bodies } = await service([500], hangUp, [408], [429], ...Array(4).fill([503]), [
      502,
      {},
      'bad\n  day',
    ]);
    const { send, waits, notices } = withoutWaiting(node);
    await expect(send('a')).rejects.toThrow(`${host} answered 502 Bad Gateway: "bad day". It was tried 9 times.`);
    expect(waits).toEqual([250, 500, 1000, 2000, 4000, 8000, 16_000, 30_000]);
    expect(notices[1]).toBe(`warning: cannot reach ${host} (ECONNRESET). Trying again in 500ms.`);
    expect(bodies()).toEqual(Array(9).fill('["a"]'));
  });

  test('Retry-After is honoured as seconds and as a date, up to an hour', async () => {
    const date = { Date: 'Sun, 06 Nov 1994 08:49:37 GMT', 'Retry-After': 'Sun, 06 Nov 1994 08:51:07 GMT' };
    const { node } = await service(
      [429, { 'Retry-After': '120' }],
      [503, date],
      [503, { 'Retry-After': 'soon' }],
      [200],
      [429, { 'Retry-After': '7200' }],
    );
    const { send, waits } = withoutWaiting(node);
    await send('a');
    await expect(send('b')).rejects.toThrow('It asks for a wait of 2h');
    expect(waits).toEqual([120_000, 90_000, 1000]);
  });

  test.each([
    ['Sunday, 06-Nov-94 08:49:47 GMT', 10_000],
    ['Sun Nov  6 08:49:47 1994', 10_000],
    ['Sat, 05 Nov 1994 08:49:37 GMT', 0],
    ['-1', undefined],
  ])('Retry-After: %s', (value, wait) => {
    expect(retryAfterOf({ 'retry-after': value, date: 'Sun, 06 Nov 1994 08:49:37 GMT' })).toBe(wait);
  });

  test('a silent service times out, and one that is down is named', async () => {
    const { node, host, server } = await service(() => {});
    await expect(withoutWaiting({ ...node, timeout: '20ms', retries: 0 }).send('a')).rejects.toThrow(
      `${host} did not answer within 20ms. It was tried once. Raise "timeout"`,
    );
    server.close().closeAllConnections();
    await expect(withoutWaiting({ ...node, retries: 1 }).send('a')).rejects.toThrow(
      `cannot reach ${host} (ECONNREFUSED)`,
    );
  });

  test.each([
    [[400, {}, '{"error":"no id"}'], '400 Bad Request: "{"error":"no id"}". Check that the records'],
    [[401], '401 Unauthorized. Check "token"'],
    [[404], '404 Not Found. Check the path'],
    [[413], 'Lower "maxRecords"'],
    [[308, { Location: '/new?signature=x' }], 'Set "url" to the new address, /new.'],
  ])('%j fails at once', async (answer, message) => {
    const { node, requests } = await service(answer);
    await expect(withoutWaiting(node).send('a')).rejects.toThrow(message);
    expect(requests).toHaveLength(1);
  });

  test('https:// to a plain port fails at once', async () => {
    const { node } = await service();
    const { send, waits } = withoutWaiting({ ...node, url: node.url.replace('http:', 'https:') });
    await expect(send('a')).rejects.toThrow(/it does not speak TLS.*http:\/\/ or https:\/\//);
    expect(waits).toEqual([]);
  });

  test('an answer without end is not read to its end', async () => {
    const { node, requests } = await service((response) => response.writeHead(200).write('x'.repeat(100_000)));
    await withoutWaiting({ ...node, timeout: '1h' }).send('a');
    expect(requests).toHaveLength(1);
  });

  test('a failed batch goes on from the request that failed', async () => {
    const { node, bodies } = await service([200], [422]);
    const { send } = withoutWaiting({ ...node, format: 'record' });
    await expect(send(1, 2, 3)).rejects.toThrow('422');
    await send(1, 2, 3);
    expect(bodies()).toEqual(['1', '2', '2', '3']);
  });

  test.each(['graceful', 'now'])('a %s stop ends a wait, and the next run sends the batch', async (mode) => {
    const { node, requests } = await service([429, { 'Retry-After': '3000' }]);
    const document = { nodes: chain({ type: 'queue', batches: [['a']] }, node) };
    const first = await startPipeline(document, { manual: true });
    first.run.step();
    await first.until(() => first.notices().some((notice) => notice.includes('Trying again in 50m')));
    expect(first.run.state.statuses.toHttp.state).toBe('waiting');
    await first.stop(mode);
    await (await startPipeline(document, { manual: true, home: first.home })).nextBatch();
    expect(requests.map(({ headers, body }) => `${headers['weir-batch-id']} ${body}`)).toEqual([
      '1000 ["a"]',
      '1000 ["a"]',
    ]);
  });
});

describe('secrets', () => {
  test('they come from the environment, and stay out of messages even when the service quotes them', async () => {
    vi.stubEnv('WEIR_TEST_KEY', 'key-one');
    onTestFinished(() => void vi.unstubAllEnvs());
    const { node, host, requests } = await service([403, {}, 'not token-two, key-one or query-three']);
    const settings = {
      url: { env: 'URL' },
      token: { env: 'TOKEN' },
      headers: { 'X-Api-Key': { env: 'WEIR_TEST_KEY' }, 'X-N': 1 },
    };
    const env = { URL: `${node.url}?token=query-three`, TOKEN: 'token-two\n' };
    const message = await withoutWaiting({ ...node, ...settings }, { env })
      .send('a')
      .catch((error) => error.message);
    expect(message).toBe(
      `${host} answered 403 Forbidden: "not ***, *** or ***". Check that the credentials may write there.`,
    );
    expect(requests[0]).toMatchObject({
      url: '/in?token=query-three',
      headers: { authorization: 'Bearer token-two', 'x-api-key': 'key-one', 'x-n': '1' },
    });
  });

  test('a login in the address becomes Basic authorization', async () => {
    const { node, host, requests } = await service();
    await withoutWaiting({ ...node, url: { env: 'URL' } }, { env: { URL: `http://me:p%40ss%@${host}/` } }).send('a');
    expect(requests[0].headers.authorization).toBe(`Basic ${btoa('me:p@ss%')}`);
  });

  test('a header whose variable is not set fails the start', async () => {
    const { node } = await service();
    await expect(openSink({ ...node, headers: { 'X-Key': { env: 'WEIR_TEST_UNSET' } } })).rejects.toThrow(
      'WEIR_TEST_UNSET, which is not set',
    );
  });

  test.each([
    [{ url: 'http://me:hunter2@127.0.0.1/' }, '"env"'],
    [{ url: 'http://127.0.0.1/?api_key=hunter2' }, '"env"'],
    [{ url: 'localhost:8080/hunter2' }, 'is not an http:// or https:// address'],
    [{ token: 'hunter2' }, '"env"'],
    [{ headers: { Authorization: 'Bearer hunter2' } }, '"Authorization": { "env": "NAME" }'],
    [{ headers: 'Authorization: hunter2' }, 'must be an object'],
    [{ headers: { 'X-A': 'hunter2\r\nX-B: 1' } }, 'one line of ASCII'],
    [{ headers: { 'Weir-Batch-Id': '1' } }, 'Weir sets itself'],
  ])('%j is a check error', (settings, said) => {
    const nodes = chain({ type: 'queue' }, { type: 'toHttp', url: 'http://127.0.0.1/', ...settings });
    const problems = check({ nodes }).problems.map(({ message, suggestion }) => `${message} ${suggestion}`);
    expect(problems).toEqual([expect.stringContaining(said)]);
    expect(problems[0]).not.toContain('hunter2');
  });
});
