import { readdirSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { fakeUi } from './fake-ui.ts';
import { importer } from './importing.ts';

async function startedUi(options) {
  const ui = await fakeUi(options);
  onTestFinished(ui.close);
  ui.show(0, ui.completed.length);
  return ui;
}

/** Stops after the first round. */
async function recordOnce(address, { run } = importer()) {
  const stop = new AbortController();
  return (await run(address, { report: () => stop.abort(), signal: stop.signal }))[0];
}

const figures = ({ batchId, inputSize, schedulingDelay, processingTime }) => [
  batchId,
  inputSize,
  schedulingDelay,
  processingTime,
];

test('an application is followed through a bad moment to its end', async () => {
  const ui = await startedUi();
  ui.show(0, 2);
  const counts = [];
  function report({ following }) {
    counts.push(following.batches);
    if (following.batches > 2) return ui.close();
    ui.show(1, 4);
    ui.intercept = (_request, response) => {
      ui.intercept = undefined;
      return response.writeHead(503).end();
    };
  }
  const [{ name, runs, batches }] = await importer().run(ui.address, { report });

  expect(counts).toEqual([2, 4]);
  expect(name).toBe(`spark: word count (${ui.answers.applications[0].id})`);
  expect(batches.map(figures)).toEqual(ui.completed.slice(0, 4).map(figures));
  expect(batches.map(({ status }) => status)).toEqual(['COMPLETED', 'COMPLETED', 'FAILED', 'COMPLETED']);
  expect(batches.map(({ detail }) => detail.spark.sources)).toEqual(
    batches.map(({ inputSize }) => [{ description: 'Lines-0', rows: inputSize }]),
  );
  expect(batches[2].detail.spark.operations[1].failure).toContain('db://***@example.com');
  expect(runs).toMatchObject([{ interval: 2000, cores: 3, endedAt: expect.any(Number) }]);
  expect(runs[0].spark).toMatchObject({
    lacks: [],
    receivers: [{ name: 'Lines-0', active: true }],
    notes: [{ kind: 'unreachable' }],
  });
});

test('recording again adds what is new, and counts what Spark forgot meanwhile', async () => {
  const [ui, weir] = [await startedUi(), importer()];
  ui.show(0, 1);
  expect(await recordOnce(ui.address, weir)).toMatchObject({ added: 1 });
  expect(await recordOnce(ui.address, weir)).toMatchObject({ added: 0 });
  ui.show(2, 4);
  const { added, runs } = await recordOnce(ui.address, weir);
  expect([added, runs]).toMatchObject([2, [{ batches: 3, spark: { notes: [{ kind: 'missedBatches', count: 1 }] } }]]);
});

test('batches are kept when the application ends before their operations are read', async () => {
  const ui = await startedUi();
  ui.intercept = ({ url, socket }) => url.endsWith('/operations') && socket.destroy();
  const { batches } = await recordOnce(ui.address);
  expect(batches.map(figures)).toEqual(ui.completed.map(figures));
});

test("a page's address behind a proxy with a login is understood, and the login is not kept", async () => {
  const ui = await startedUi({ prefix: '/proxy/application_1' });
  const login = `Basic ${Buffer.from('ann:p@ss').toString('base64')}`;
  ui.intercept = ({ headers }, response) => headers.authorization !== login && response.writeHead(401).end();
  const result = await recordOnce(`${ui.address.replace('//', '//ann:p%40ss@')}/streaming/batch/?id=1`);
  expect(result.added).toBe(ui.completed.length);
  expect(JSON.stringify(result)).not.toMatch(/ann:|127\.0\.0\.1/);
  await expect(recordOnce(ui.address.replace('//', '//ann:wrong@'))).rejects.toThrow(/^http:\/\/127.*wants a login/);
});

const answering = (status, headers, body) => (ui) => {
  ui.intercept = (_request, response) => response.writeHead(status, headers).end(body);
};

test.each([
  [
    'no DStream',
    (ui) => delete ui.answers[ui.routeOf('/statistics')],
    /Structured Streaming.*does not offer.*event log/,
  ],
  [
    'a History Server',
    (ui) => Object.assign(ui.answers.applications[0].attempts[0], { completed: true }),
    /History Server/,
  ],
  ['another site', answering(200, {}, '<html>'), /not a Spark UI.*not one of Spark's/],
  ['a redirect', answering(302, { location: '/login?token=t' }), /points to \/login\. /],
  ['a closed port', (ui) => ui.close(), /nothing listens there/],
])('%s is refused, and leaves no history', async (_what, prepare, message) => {
  const [ui, weir] = [await startedUi(), importer()];
  prepare(ui);
  await expect(recordOnce(ui.address, weir)).rejects.toThrow(message);
  expect(readdirSync(weir.home)).toEqual([]);
});
