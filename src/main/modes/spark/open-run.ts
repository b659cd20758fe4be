import { dirname, join } from 'node:path';
import { folderNameOf } from '../../base/folder-name.ts';
import type { Catalog, Plan } from '../../contracts/plan.ts';
import { RunObserver } from '../../engine/batch/run-observer.ts';
import { assertOwnership, forecastEdit } from '../../engine/plan/edits.ts';
import { InputError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/spark.ts';
import type { ClusterTarget } from '../../shared/runs/cluster.ts';
import type { OpenedRun, RunRequest } from '../driver/protocol.ts';
import { Application } from './application.ts';
import { artifactsOf, assertEnoughCores, assertRunnable, receiversOf } from './forecast.ts';
import { isOnThisMachine } from './master.ts';
import { SparkRun } from './spark-run.ts';
import { Streaming } from './streaming.ts';

/**
 * Where Spark keeps the pipeline's checkpoint. A folder on this machine will do while only the driver writes to it, but
 * the executors write state, and what receivers take in.
 */
function checkpointOf({ info, state }: Application, plan: Plan, catalog: Catalog, ownFolder: string): string {
  if (info.checkpoints) return `${info.checkpoints.replace(/\/$/, '')}/${folderNameOf(plan.name)}`;
  const shared = plan.nodes.some(({ saves }) => saves === 'state') || receiversOf(plan, catalog) > 0;
  if (shared && !isOnThisMachine(state.master)) throw new InputError(messages.needsSharedCheckpoint);
  // Hadoop does not decode the path of a file: address, so it is not encoded here.
  return `file:/${ownFolder.replaceAll('\\', '/').replace(/^\//, '')}/checkpoint`;
}

/** Submits a pipeline to a cluster, and starts it from Spark's checkpoint. */
export async function openSparkRun(request: RunRequest, target: ClusterTarget): Promise<OpenedRun> {
  const { plan, catalog, home, store, options, listener } = request;
  assertOwnership(plan, forecastEdit(plan, new Map(), store.lastRun()), options);
  assertRunnable(plan, catalog, target);
  const observer = new RunObserver();
  const host = observer.observe(request.host);
  const artifacts = artifactsOf(plan, catalog, target.conf);
  const application = await Application.join({ target, name: plan.name, artifacts, home, host });
  let streaming: Streaming | undefined;
  try {
    assertEnoughCores(receiversOf(plan, catalog), application.info.cores);
    const folder = join(dirname(store.dataDir), 'cluster');
    const checkpoint = checkpointOf(application, plan, catalog, folder);
    const start = { checkpoint, fresh: options.fresh, manual: Boolean(options.manualClock) };
    streaming = await Streaming.start(application, { plan, catalog, home, dataDir: join(folder, 'nodes'), ...start });
    host.notify('info', (streaming.resumed ? messages.resumesCheckpoint : messages.startsCheckpoint)({ checkpoint }));
    const run = new SparkRun(application, streaming, observer, request);
    listener.stateChanged({ cluster: application.state, cores: streaming.plan.cores });
    return run;
  } catch (error) {
    await streaming?.close();
    await application.close();
    throw error;
  }
}
