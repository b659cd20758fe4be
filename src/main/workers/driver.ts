import { parentPort } from 'node:worker_threads';
import { catalog } from '../catalog/index.ts';
import type { RunOptions } from '../modes/driver/protocol.ts';
import { serveDriver } from '../modes/driver/serve-driver.ts';
import { openLiveRun } from '../modes/live/open-run.ts';
import type { ClusterTarget } from '../shared/runs/cluster.ts';
import { pipelineFolder } from '../storage/pipeline-folder.ts';
import { RunStore } from '../storage/run-store.ts';

export interface DriverOptions extends RunOptions {
  /** Runs there, in place of this machine's threads. Such a run can only be stopped, and stops when a batch fails. */
  cluster?: ClusterTarget;
}

serveDriver<DriverOptions>(
  parentPort!,
  catalog,
  (home, name) => new RunStore(pipelineFolder(home, name), name),
  async (request) => {
    const { cluster } = request.options;
    return cluster ? (await import('../modes/spark/open-run.ts')).openSparkRun(request, cluster) : openLiveRun(request);
  },
);
