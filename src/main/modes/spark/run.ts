import { dirname, join } from 'node:path';
import { folderNameOf } from '../../base/folder-name.ts';
import type { Catalog, Plan } from '../../contracts/plan.ts';
import { NodeHealth } from '../../engine/batch/node-health.ts';
import { InputError } from '../../shared/errors.ts';
import type { ClusterRun, ClusterRunRequest } from '../live/cluster-run.ts';
import { Application } from './application.ts';
import { BatchLoop } from './batch-loop.ts';
import { artifactsOf, assertEnoughCores, assertRunnable, receiversOf } from './forecast.ts';
import { isOnThisMachine } from './master.ts';
import { Streaming } from './streaming.ts';

/** Only the driver writes the graph, but executors write state and what receivers get. */
function checkpointOf({ survey, state }: Application, plan: Plan, catalog: Catalog, ownFolder: string): string {
  if (survey.checkpoints) return `${survey.checkpoints.replace(/\/$/, '')}/${folderNameOf(plan.name)}`;
  const shared = plan.nodes.some(({ saves }) => saves === 'state') || receiversOf(plan, catalog) > 0;
  // Hadoop takes what follows the scheme as it is written.
  if (!shared || isOnThisMachine(state.master))
    return `file:/${ownFolder.replaceAll('\\', '/').replace(/^\//, '')}/checkpoint`;
  throw new InputError(
    'This pipeline needs a checkpoint that every executor can write. Name a folder on HDFS, S3 or a shared drive with --conf spark.weir.checkpoint=ADDRESS.',
  );
}

/** Submits a pipeline, and starts it from Spark's checkpoint. */
export async function openRun(request: ClusterRunRequest, catalog: Catalog): Promise<ClusterRun> {
  const { plan, target, home, store, options } = request;
  assertRunnable(plan, catalog, target);
  const health = new NodeHealth();
  const artifacts = artifactsOf(plan, catalog, target.conf);
  const application = await Application.join({
    target,
    name: plan.name,
    artifacts,
    home,
    host: health.overhear(request.host),
  });
  let streaming: Streaming | undefined;
  try {
    assertEnoughCores(receiversOf(plan, catalog), application.survey.cores);
    const folder = join(dirname(store.dataDir), 'cluster');
    const checkpoint = checkpointOf(application, plan, catalog, folder);
    const { host } = application;
    const setup = { plan, catalog, host, home, dataDir: join(folder, 'nodes'), checkpoint, ...options };
    streaming = await Streaming.start(application, setup);
    host.notify('info', `${streaming.resumed ? 'It goes on from' : 'It starts'} Spark's checkpoint in ${checkpoint}.`);
    return new BatchLoop(application, streaming, health, request);
  } catch (error) {
    await streaming?.close();
    await application.close();
    throw error;
  }
}
