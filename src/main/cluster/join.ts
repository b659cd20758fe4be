import type { Catalog } from '../core/plan.ts';
import type { ClusterRequest, RemoteCores } from '../engine/driver/remote-cores.ts';
import { WeirError } from '../shared/errors.ts';
import { Application } from './application.ts';
import { givenAddress, Link } from './link.ts';
import { demandReachable } from './master.ts';
import { Answers } from './questions.ts';
import { SparkCores } from './spark-cores.ts';
import { runnerJar } from './submit/runner-jar.ts';
import { findSpark } from './submit/spark-tools.ts';
import { Submission } from './submit/submission.ts';

async function submit(request: ClusterRequest): Promise<Submission> {
  const { target, home, host, signal } = request;
  const spark = findSpark();
  await demandReachable(target.master);
  const jar = await runnerJar(spark, home, (text) => host.notify('info', text));
  signal?.throwIfAborted();
  host.notify('info', `Submitting to ${target.master}.`);
  return new Submission(spark, jar, request);
}

/** Starts a Spark application, or finds the one that started this process, and waits for its cores. */
export async function joinCluster(request: ClusterRequest, catalog: Catalog): Promise<RemoteCores> {
  const { host, signal } = request;
  const answers = new Answers(catalog);
  const given = givenAddress();
  let submission: Submission | undefined;
  let application: Application | undefined;
  const giveUp = (): void => void submission?.end();
  signal?.addEventListener('abort', giveUp);
  try {
    submission = given ? undefined : await submit(request);
    const link = await Link.open(given ?? (await submission!.address), (_method, parts) => answers.reply(parts));
    application = new Application(link, submission, request);
    await application.gather();
  } catch (error) {
    await (application?.close() ?? submission?.end());
    throw signal?.aborted ? new WeirError('Stopped while waiting for the cluster.') : error;
  } finally {
    signal?.removeEventListener('abort', giveUp);
  }
  const { application: id, ui } = application.state;
  host.notify('info', `The Spark application is ${id}${ui ? `, with its UI at ${ui}` : ''}.`);
  return new SparkCores(application, answers, catalog);
}
