import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { statusOf } from '../../connectors/receivers.ts';
import { commandLine, spawnWeir } from '../../support/commands.ts';
import { connectionTest } from '../../support/connections.ts';
import { tempFolder } from '../../support/folders.ts';
import { chain, startPipeline } from '../../support/pipelines.ts';
import { startFlume } from '../peers/flume.ts';
import { freePorts } from '../peers/processes.ts';

const EVENTS = 3000;
const TRAP = 1000;
const bodies = Array.from({ length: EVENTS }, (_, index) => `流 ${index} ${'x'.repeat(index === 7 ? 200_000 : 20)}`);

/** Counts the distinct events that arrived whole, with their header. */
function pipelineOf(source, trap = '') {
  const whole = "e.headers.from === 'web1' && body[0] === '流' && body[2].length === (body[1] === '7' ? 200000 : 20)";
  const nodes = chain(
    { id: 'in', ...source },
    {
      type: 'map',
      fn: `e => { const body = e.body.split(' '); if (body[1] === '${TRAP}') { ${trap} } return [${whole} && body[1], 1]; }`,
    },
    { type: 'filter', fn: '([number]) => number' },
    { type: 'updateStateByKey', fn: '() => 1' },
    { type: 'count' },
    { type: 'print' },
  );
  return { format: 1, name: 'flume', batchInterval: '100ms', master: 'local[2]', nodes };
}

/** Weir's own sender fills the agent through its Avro source, so that both ends of the protocol meet Flume's. */
async function fill(port, input, flags = []) {
  const sent = await commandLine().run(['flume-send', String(port), '--header', 'from=web1', ...flags], { input });
  expect(sent.status, sent.stderr).toBe(0);
}

/** Kills Weir while the agent is still being filled, runs it again, and waits for every event. */
async function survivesKill(source, intake, flags = []) {
  const home = tempFolder();
  const file = join(home, 'flume.weir.json');
  writeFileSync(file, JSON.stringify(pipelineOf(source, "process.kill(process.pid, 'SIGKILL'); for (;;);")));
  const weir = spawnWeir(['run', file], { home });
  await weir.waitFor('Time: ');
  await fill(intake, bodies.slice(0, 2 * TRAP), flags);
  expect((await weir.ended).status).toBe('SIGKILL');
  await fill(intake, bodies.slice(2 * TRAP), flags);

  const pipeline = await startPipeline(pipelineOf(source), { home, takeOver: true });
  await pipeline.until(() => pipeline.printed().includes(`\n${EVENTS}\n`));
  expect(pipeline.notices().filter((text) => /disconnected|refused/.test(text))).toEqual([]);
  return pipeline;
}

test.each(['none', 'deflate'])(
  'an agent pushes with compression %s, and kill -9 loses nothing',
  async (compression) => {
    const [intake, port] = await freePorts(2);
    const common = { type: 'avro', 'compression-type': compression };
    const agent = startFlume('push', { ...common, port: intake }, { ...common, port });
    await agent.printed(/Avro source in started/);
    await survivesKill({ type: 'flume', port }, intake, compression === 'deflate' ? ['--deflate'] : []);
  },
);

test("Spark's sink is polled, kill -9 loses nothing, and the agent's end shows", async () => {
  const [intake, port] = await freePorts(2);
  const sink = { type: 'org.apache.spark.streaming.flume.sink.SparkSink', port, timeout: 2 };
  const agent = startFlume('pull', { type: 'avro', port: intake }, sink);
  await agent.printed(/Avro source in started/);
  await agent.printed(/Starting Avro server for sink/);
  const source = { type: 'flume', mode: 'pull', addresses: [`127.0.0.1:${port}`], batchSize: 100 };
  await expect.poll(() => connectionTest(source), { timeout: 60_000 }).toMatchObject({ ok: true });
  const mistaken = await connectionTest({ ...source, addresses: [`127.0.0.1:${intake}`] });
  expect(mistaken.message).toMatch(/speaks "AvroSourceProtocol".*SparkSink/);

  const pipeline = await survivesKill(source, intake);
  await agent.stop('SIGKILL');
  await statusOf(pipeline, 'in', /Nothing is listening.*Trying again/);
});
