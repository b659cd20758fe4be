import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { serviceContainer } from '../../../src/main/services/container.ts';
import { loadPipeline } from '../../../src/main/services/pipelines/pipeline-file.ts';

export const MEASURED = 10;

/**
 * Runs a pipeline file as Spark's side is run: under a manual clock, batch after batch. Gives the mean time from the
 * start of a batch to the end of its commit, over those after the warm-up, and what the last one gave.
 */
export async function timeBatches(document, warmUp, measured = MEASURED, cluster = undefined) {
  const home = mkdtempSync(join(tmpdir(), 'weir-bench-'));
  const services = serviceContainer(home);
  try {
    writeFileSync(join(home, 'bench.weir.json'), JSON.stringify(document));
    const { plan, problems } = loadPipeline(join(home, 'bench.weir.json'));
    if (!plan) throw new Error(JSON.stringify(problems));
    const batches = [];
    const options = { manualClock: {}, batches: warmUp + measured, onFailure: 'stop', cluster };
    const run = await (await services.get('runs')).start(plan, options, ({ type, batch }) => {
      if (type === 'batchEnded') batches.push({ ...batch, endedAt: performance.now() });
    });
    const { failure } = await run.ended;
    if (failure) throw new Error(JSON.stringify(failure));
    const last = batches.at(-1);
    const { samples, input } = last.detail.nodes.result;
    return {
      batchMs: (last.endedAt - batches[warmUp - 1].endedAt) / measured,
      inputSizes: [...new Set(batches.slice(warmUp).map(({ inputSize }) => inputSize))],
      output: document.nodes.some(({ type }) => type === 'count') ? Number(samples[0].text) : input,
      last,
    };
  } finally {
    await services.close();
    rmSync(home, { recursive: true, force: true });
  }
}
