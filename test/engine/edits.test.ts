import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { commandLine } from '../support/commands.ts';
import { chain, planOf, startPipeline } from '../support/pipelines.ts';
import { testServer } from '../support/sockets.ts';

const QUEUE = { type: 'queue', batches: [1, 2, 4, 8, 16].map((n) => [['a', n]]) };
const TOTAL = { id: 'total', type: 'updateStateByKey', fn: '(values, n = 0) => values.reduce((a, b) => a + b, n)' };
const WINDOW = { id: 'total', type: 'window', length: '5s' };
const pipelineOf = (...nodes) => ({ nodes: chain(QUEUE, ...nodes, { type: 'print' }) });

describe('an edit to a running pipeline', () => {
  it('keeps state by id under a changed function, on other cores, as a new run in the history', async () => {
    const pipeline = await startPipeline(pipelineOf(TOTAL), { manual: true });
    await pipeline.nextBatch();
    const edited = planOf({
      ...pipelineOf({ ...TOTAL, fn: '([value], n) => n + value * 100' }, { type: 'distinct', within: '1h' }),
      master: 'local[3]',
    });
    expect(pipeline.services.checkpoints.forecast(edited)).toMatchObject({
      edited: true,
      nodes: [
        { node: 'queue', fate: 'kept' },
        { node: 'total', fate: 'kept' },
        { node: 'distinct', fate: 'new' },
      ],
    });
    await pipeline.run.apply(edited);
    expect(await pipeline.nextRecords('distinct')).toEqual(['(a,201)']);
    expect(pipeline.run.state).toMatchObject({ runId: 2, cores: 3, phase: 'paused' });
    expect(
      pipeline.services.history.runs('test').map(({ batches, endedAt }) => [batches, endedAt !== undefined]),
    ).toEqual([
      [1, false],
      [1, true],
    ]);
  });

  it('resets nothing without consent, and then only that node', async () => {
    const pipeline = await startPipeline(pipelineOf(TOTAL), { manual: true });
    await pipeline.nextBatch();
    await expect(pipeline.run.apply(planOf(pipelineOf(WINDOW)))).rejects.toThrow(
      /nothing was changed.*"total" must be reset.*--reset total/s,
    );
    expect(await pipeline.nextRecords('total')).toEqual(['(a,3)']);
    await pipeline.run.apply(planOf(pipelineOf(WINDOW)), { reset: ['total'] });
    expect(await pipeline.nextRecords('total')).toEqual(['(a,4)']);
  });

  it('goes on as it was when the edit cannot be opened, even one that had consent to reset', async () => {
    const pipeline = await startPipeline(pipelineOf(TOTAL), { manual: true });
    await pipeline.nextBatch();
    const broken = planOf({
      ...pipelineOf(WINDOW, { type: 'map', fn: 'x => x' }),
      setup: "throw new Error('bad setup');",
    });
    await expect(pipeline.run.apply(broken, { reset: ['total'] })).rejects.toThrow('bad setup');
    await expect(pipeline.run.apply(planOf({ ...pipelineOf(TOTAL), name: 'other' }))).rejects.toThrow(
      'another pipeline',
    );
    expect(await pipeline.nextRecords('total')).toEqual(['(a,3)']);
    expect(pipeline.run.state.runId).toBe(1);
  });

  it('mends a failed batch, which then runs with the same records', async () => {
    const pipeline = await startPipeline(pipelineOf(TOTAL, { type: 'map', fn: '([, n]) => (n > 1 ? n.no.such : n)' }), {
      manual: true,
    });
    await pipeline.nextBatch();
    expect((await pipeline.nextBatch()).status).toBe('FAILED');
    await pipeline.run.apply(planOf(pipelineOf(TOTAL, { type: 'map', fn: '([, n]) => n' })));
    expect(await pipeline.nextRecords('map')).toEqual(['3']);
    expect(pipeline.batches().at(-1).batchId).toBe(2000);
  });

  it('leaves an unchanged source connected, and follows a new interval', async () => {
    const server = await testServer();
    const withLabel = (label, batchInterval) => ({
      batchInterval,
      nodes: chain(
        { type: 'socket', port: server.port },
        { type: 'map', fn: `line => '${label} ' + line` },
        { type: 'print' },
      ),
    });
    const pipeline = await startPipeline(withLabel('old', '20ms'));
    const client = await server.nextClient();
    await pipeline.run.apply(planOf(withLabel('new', '20ms')));
    await client.send('one\n');
    await pipeline.until(() => pipeline.printed().includes('new one'));
    expect(server.clients).toHaveLength(1);

    await pipeline.run.apply(planOf(withLabel('slow', '70ms')));
    await (await server.nextClient()).send('two\n');
    await pipeline.until(() => pipeline.printed().includes('slow two'));
    await pipeline.stop();
    expect(
      new Set(
        pipeline
          .batches()
          .filter(({ runId }) => runId === 3)
          .map(({ batchId }) => batchId % 70),
      ),
    ).toEqual(new Set([0]));
  });
});

describe('on the command line', () => {
  function project() {
    const weir = commandLine();
    const save = (document, file = 'job.weir.json') =>
      writeFileSync(
        join(weir.home, file),
        JSON.stringify({ name: 'job', batchInterval: '20ms', master: 'local', ...document }),
      );
    const results = async (flags) => (await weir.run(`run job.weir.json ${flags}`)).stdout.match(/\(.*\)/g);
    return { ...weir, save, results };
  }

  it('says beforehand what an edit keeps, and asks for --reset', async () => {
    const { run, save, results } = project();
    save(pipelineOf(TOTAL, { ...WINDOW, id: 'gone' }));
    await results('--batches 1');
    save(pipelineOf(WINDOW));
    expect((await run('run job.weir.json --dry-run')).stdout.split('\n')).toEqual([
      'node "queue" keeps its position.',
      'node "total" must be reset: it was "updateStateByKey" and is now "window", which cannot use that checkpoint.',
      'node "gone" no longer uses its checkpoint, which stays on disk.',
      '',
    ]);
    expect(await run('run job.weir.json')).toMatchObject({ status: 2, stdout: '' });
    expect(await run('run job.weir.json --reset total --reset print')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('no node "print"'),
    });
    expect(await results('--batches 1 --reset total')).toEqual(['(a,2)']);
  });

  it('rolls back to any kept batch, past a fresh start and past a rollback', async () => {
    const { run, save, results } = project();
    save(pipelineOf(TOTAL));
    expect(await results('--batches 3')).toEqual(['(a,1)', '(a,3)', '(a,7)']);
    expect(await results('--batches 1 --fresh')).toEqual(['(a,1)']);
    const ids = JSON.parse((await run('checkpoints job --json')).stdout).map(({ batchId }) => batchId);
    expect((await run(`rollback job --to ${ids[2]}`)).status).toBe(0);
    expect(await results('--batches 2')).toEqual(['(a,7)', '(a,15)']);
    await run(`rollback job --to ${ids[0]}`);
    expect(await results('--batches 1')).toEqual(['(a,1)']);
    expect(await run('rollback job --to 5')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('No checkpoint is kept'),
    });
    expect((await run('checkpoints job --limit 2')).stdout).toMatch(
      /^(\d+ {2}before the batch of .* with 1 record\n){2}$/,
    );
  });

  it('leaves the checkpoint of a different file with the same name alone, until that file is gone', async () => {
    const { run, save, results, home } = project();
    save(pipelineOf(TOTAL), 'first.weir.json');
    await run('run first.weir.json --batches 1');
    save(pipelineOf({ ...TOTAL, fn: '([value], n) => n - value' }));
    expect(await run('run job.weir.json')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/belongs to .*first.weir.json/),
    });
    expect((await run('run first.weir.json --batches 1')).stdout).toContain('(a,3)');
    rmSync(join(home, 'first.weir.json'));
    expect(await results('--batches 1')).toEqual(['(a,-1)']);
  });

  it('skips a failed batch only when told to', async () => {
    const { run, save, results } = project();
    save(pipelineOf({ type: 'map', fn: 'pair => (pair[1] === 1 ? pair.no.such : pair)' }));
    expect([(await run('run job.weir.json')).status, (await run('run job.weir.json')).status]).toEqual([1, 1]);
    expect(await results('--batches 1 --skip-failed')).toEqual(['(a,2)']);
    expect(await results('--batches 1 --skip-failed')).toEqual(['(a,4)']);
  });

  it('waits under --watch for a failed function to be mended', async () => {
    const { start, save } = project();
    save(pipelineOf(TOTAL, { type: 'map', fn: 'pair => (pair[1] > 1 ? pair.no.such : pair)' }));
    const running = start('run job.weir.json --watch --until-idle');
    await running.waitFor('Running job', 'stderr');
    await running.waitFor('Paused until the file is saved', 'stderr');
    save(pipelineOf(TOTAL, { type: 'map', fn: 'pair => pair' }));
    const { status, stdout } = await running.ended;
    expect([status, stdout.match(/\d+(?=\))/g)]).toEqual([0, ['1', '3', '7', '15', '31', '31']]);
  });
});
