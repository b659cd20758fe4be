import { parentPort } from 'node:worker_threads';
import { catalog } from '../catalog/index.ts';
import { serveDriver } from '../modes/live/serve-driver.ts';
import { pipelineFolder } from '../storage/pipeline-folder.ts';
import { RunStore } from '../storage/run-store.ts';

serveDriver(
  parentPort!,
  catalog,
  (home, name) => new RunStore(pipelineFolder(home, name), name),
  async (request) => (await import('../modes/spark/run.ts')).openRun(request, catalog),
);
