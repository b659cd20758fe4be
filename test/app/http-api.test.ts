import { writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import parseMetrics from 'parse-prometheus-text-format';
import { expect, onTestFinished, test } from 'vitest';
import { ask, startBackend } from '../../src/main/app/backend/router.ts';
import { listenOnLoopback } from '../../src/main/app/server/loopback-server.ts';
import { runUnattended } from '../../src/main/app/server/unattended-run.ts';
import { formatMetrics } from '../../src/main/services/runs/metrics.ts';
import { RunTally } from '../../src/main/services/runs/run-tally.ts';
import { tempFolder } from '../support/folders.ts';
import { chain } from '../support/pipelines.ts';

const TOKEN = 'a-token-for-this-test-only';
const NAME = '词频';

async function serve(nodes) {
  process.env.WEIR_BROKER_PORT ??= '0';
  const home = tempFolder();
  const file = join(home, 'job.weir.json');
  writeFileSync(file, JSON.stringify({ format: 1, name: NAME, batchInterval: '50ms', master: 'local[2]', nodes }));
  const router = startBackend({ home, file });
  const server = await listenOnLoopback(0, home, router, TOKEN);
  onTestFinished(async () => {
    await server.close();
    await router.close();
  });
  const said = Promise.withResolvers();
  const start = () => runUnattended(router, file, { err: said.resolve });
  const { origin } = new URL(server.url);
  const request = (path, token = TOKEN) => fetch(origin + path, { headers: { Authorization: `Bearer ${token}` } });
  return { router, origin, request, start, said: said.promise };
}

test('programs read results, state and metrics of a pipeline that runs with no page', async () => {
  const { router, origin, request, start } = await serve([
    ...chain(
      {
        type: 'queue',
        batches: [
          [
            ['a', 1],
            ['a', 2],
            [7, 5],
            [[1, 'x'], 9],
          ],
        ],
      },
      { id: 'totals', type: 'updateStateByKey', fn: '(values, total = 0) => values.reduce((a, b) => a + b, total)' },
      { id: 'top', type: 'dashboard', chart: 'bars', limit: 2 },
    ),
    { id: 'means', type: 'aggregate', inputs: ['queue'], function: 'mean', length: '1h' },
    { id: 'table', type: 'dashboard', inputs: ['means'] },
  ]);
  const api = `/api/pipelines/${encodeURIComponent(NAME)}`;
  const answer = async (path) => {
    const response = await request(api + path);
    return [response.status, await response.json()];
  };
  expect(await answer('/results')).toEqual([404, { error: expect.stringContaining('is not running here') }]);
  await start();

  const stream = await request(`${api}/subscribe/top`);
  expect(stream.headers.get('content-type')).toContain('text/event-stream');
  const heard = [];
  const body = Readable.fromWeb(stream.body);
  for await (const line of createInterface(body)) {
    if (line.startsWith('data: ') && heard.push(JSON.parse(line.slice(6))) === 3) break;
  }
  body.destroy();
  const top = {
    node: 'top',
    chart: 'bars',
    records: 3,
    figures: [
      ['(1,x)', 9],
      ['7', 5],
    ],
  };
  expect(heard).toMatchObject([top, top, top]);
  expect(new Set(heard.map(({ batchId }) => batchId)).size).toBe(3);
  await ask(
    router.link(() => {}),
    'runs.pause',
    { name: NAME },
  );

  expect(await answer('/results/top')).toMatchObject([200, top]);
  expect(await answer('/results')).toMatchObject([200, [top, { node: 'table', columns: ['key', 'value'] }]]);
  const states = ['totals?key=a', 'totals?jsonKey=7', 'totals?jsonKey=[1,"x"]', 'means?key=a', 'totals?key=7'];
  const found = await Promise.all(states.map((query) => answer(`/state/${query}`)));
  expect(found.map(([, { exists, state }]) => exists && state)).toEqual([3, 5, 9, 1.5, false]);

  for (const [path, status, words] of [
    ['/state/top?key=a', 404, 'Those that do: totals, means.'],
    ['/state/totals', 400, 'Name one key'],
    ['/state/totals?jsonKey=a', 400, 'jsonKey must be JSON'],
    ['/subscribe/totals', 404, 'It has: top, table.'],
    ['/results/100%', 400, 'not well encoded'],
    ['/latest', 404, 'There is no such address'],
  ]) {
    expect(await answer(path)).toEqual([status, { error: expect.stringContaining(words) }]);
  }

  const families = new Map(parseMetrics(await (await request('/metrics')).text()).map((each) => [each.name, each]));
  expect(families.get('weir_state_entries').metrics).toContainEqual({
    labels: { pipeline: NAME, node: 'totals' },
    value: '3',
  });
  expect(families.get('weir_node_input_records_total')).toMatchObject({
    type: 'COUNTER',
    metrics: expect.arrayContaining([{ labels: { pipeline: NAME, node: 'queue' }, value: '4' }]),
  });
  const [{ buckets }] = families.get('weir_processing_time_seconds').metrics;
  const completed = families.get('weir_batches_total').metrics.find(({ labels }) => labels.status === 'completed');
  expect(buckets['+Inf']).toBe(completed.value);

  expect((await fetch(`${origin}/api/pipelines?token=${TOKEN}`)).status).toBe(200);
  for (const path of ['/metrics', '/api/pipelines', `${api}/subscribe`]) {
    expect([(await fetch(origin + path)).status, (await request(path, 'wrong')).status]).toEqual([401, 401]);
    const headers = { Host: 'weir.invalid' };
    const renamed = await new Promise((resolve) => get(`${origin}${path}?token=${TOKEN}`, { headers }, resolve));
    expect(renamed.resume().statusCode).toBe(403);
  }
});

test('with no page, a bad file is refused and a failed batch is told in the terminal', async () => {
  await expect((await serve(chain({ type: 'queue', batches: [[1]] }, { type: 'prnt' }))).start()).rejects.toThrow(
    'Did you mean "print"?',
  );
  const failing = await serve(chain({ type: 'queue', batches: [['word']] }, { type: 'dashboard', chart: 'number' }));
  await failing.start();
  expect(await failing.said).toContain(`"${NAME}" has paused: node "dashboard": "word" is not a number`);
  expect(await (await failing.request('/metrics')).text()).toContain(`weir_failed{pipeline="${NAME}"} 1\n`);
});

test('any name survives as a label', () => {
  const name = 'a"b\\c\nd';
  expect(parseMetrics(formatMetrics(new Map([[name, new RunTally()]])))[0].metrics).toEqual([
    { labels: { pipeline: name }, value: '0' },
  ]);
});

test('the state of a long integer is found by its digits', async () => {
  const [first, second] = ['1790000000000000001', '1790000000000000002'];
  const { request, start } = await serve(
    chain(
      { type: 'queue', batches: [[`[${first},1]`, `[${second},2]`]] },
      { type: 'parseJson' },
      { id: 'last', type: 'updateStateByKey', fn: '(values, last) => values.at(-1) ?? last' },
      { type: 'print' },
    ),
  );
  await start();
  const state = async () => (await request(`/api/pipelines/${NAME}/state/last?jsonKey=${second}`)).text();
  await expect.poll(state, { timeout: 10_000 }).toMatch(new RegExp(`"key":${second},.*"state":2}`));
});
