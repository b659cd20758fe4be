import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { catalog } from '../../../src/main/catalog/index.ts';
import { checkPipeline } from '../../../src/main/engine/plan/check-pipeline.ts';
import { PipelineDriver } from '../../../src/main/modes/live/pipeline-driver.ts';
import { pipelineFolder } from '../../../src/main/storage/pipeline-folder.ts';
import { RunStore } from '../../../src/main/storage/run-store.ts';

const nothing = () => undefined;

/** The product cannot run without history, so this is a driver whose store forgets every batch, checkpoint included. */
class ForgetfulStore extends RunStore {
  savePlanned = nothing;
  commit = nothing;
}

async function openDriver(folder, document, Store) {
  const home = mkdtempSync(join(folder, 'home-'));
  const { plan } = checkPipeline(document, catalog, { baseDir: home });
  const store = new Store(pipelineFolder(home, plan.name), plan.name);
  const host = { notify: nothing, setStatus: nothing, print: nothing, log: nothing };
  const driver = new PipelineDriver(plan, { catalog, store, host, home });
  await driver.open({}, false);
  return {
    async time(index) {
      const began = performance.now();
      const { sourceReports, failure } = await driver.runBatch((index + 1) * plan.interval);
      if (failure || sourceReports.every(({ input }) => input === 0))
        throw new Error(JSON.stringify(failure ?? 'A batch was empty.'));
      return performance.now() - began;
    },
    close: () => driver.deployment.close().finally(() => store.close()),
  };
}

/**
 * The share of throughput that recording costs, over the second half of the batches. The two drivers take turns batch
 * by batch, since the difference is smaller than a shared machine's drift.
 */
export async function costOfRecording(folder, document, batches) {
  const drivers = [
    await openDriver(folder, document, RunStore),
    await openDriver(folder, { ...document, keepInputMiB: 0 }, ForgetfulStore),
  ];
  const totals = [0, 0];
  try {
    for (let index = 0; index < batches; index++) {
      for (const side of [index % 2, 1 - (index % 2)]) {
        const time = await drivers[side].time(index);
        if (index >= batches / 2) totals[side] += time;
      }
    }
  } finally {
    await Promise.all(drivers.map(({ close }) => close()));
  }
  return 1 - totals[1] / totals[0];
}
