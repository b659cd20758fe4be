import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { catalog } from '../../../src/main/catalog/index.ts';
import { checkPipeline } from '../../../src/main/engine/check/check-pipeline.ts';
import { PipelineDriver } from '../../../src/main/engine/driver/pipeline-driver.ts';
import { pipelineFolder } from '../../../src/main/storage/pipeline-folder.ts';
import { RunStore } from '../../../src/main/storage/run-store.ts';

const nothing = () => undefined;

/** The product cannot run without history, so this is a driver whose store forgets every batch, checkpoint included. */
class ForgetfulStore extends RunStore {
  savePlanned = nothing;
  commit = nothing;
}

/** The mean time of the batches after the warm-up, on a driver in this thread, which records as usual or not at all. */
export async function timeDriver(folder, document, { recording, warmUp, measured }) {
  const home = mkdtempSync(join(folder, 'home-'));
  const { plan } = checkPipeline({ ...document, ...(!recording && { keepInputMiB: 0 }) }, catalog, { baseDir: home });
  const store = new (recording ? RunStore : ForgetfulStore)(pipelineFolder(home, plan.name), plan.name);
  const host = { notify: nothing, setStatus: nothing, print: nothing, log: nothing };
  const driver = new PipelineDriver(plan, { catalog, store, host, home });
  try {
    await driver.open({}, false);
    let began = 0;
    for (let index = 0; index < warmUp + measured; index++) {
      if (index === warmUp) began = performance.now();
      const { batch, failure } = await driver.runBatch((index + 1) * plan.interval, 0);
      if (failure || batch.inputSize === 0) throw new Error(JSON.stringify(failure ?? 'A batch was empty.'));
    }
    return (performance.now() - began) / measured;
  } finally {
    await driver.deployment.close();
    store.close();
  }
}
