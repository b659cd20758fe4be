import { z } from 'zod';
import { catalog } from '../../catalog/index.ts';
import { assertRunnable, forecastCluster } from '../../modes/spark/forecast.ts';
import { assertReachable, readTarget } from '../../modes/spark/master.ts';
import { findSpark } from '../../modes/spark/submit/spark-tools.ts';
import type { Run, Runs } from '../../services/runs/runs.ts';
import type { RunCalls } from '../../shared/contract/runs.ts';
import { InputError } from '../../shared/errors.ts';
import { messages as historyMessages } from '../../shared/messages/catalogs/history.ts';
import { messages } from '../../shared/messages/catalogs/runs.ts';
import { effect, type Handlers, handler, nothing, onScreen, text } from './handler.ts';

const oneRun = z.strictObject({ name: text });
const consent = z.strictObject({ reset: z.array(text).optional(), takeOver: z.boolean().optional() });
const cluster = z.strictObject({ master: text, conf: z.array(text) });
const onCluster = onScreen.extend({ cluster });
const startRequest = onScreen.extend({
  fresh: z.boolean().optional(),
  consent: consent.optional(),
  cluster: cluster.optional(),
});
const checkpointQuery = oneRun.extend({ before: z.int().optional(), limit: z.int().min(1).max(1000) });

// A driver that hangs never says that it is stopping, so its phase cannot tell a second Stop from the first.
const askedToStop = new WeakSet<Run>();

function running(runs: Runs, name: string): Run {
  const run = runs.get(name);
  if (!run) throw new InputError(messages.notRunning({ name }));
  return run;
}

export const runHandlers: Handlers<RunCalls> = {
  'runs.list': handler(nothing, ['runs'], (_, { runs }) => runs.list()),
  'runs.start': handler(
    startRequest,
    ['runs', 'pipelines'],
    async ({ fresh, consent, cluster, ...shown }, { runs, pipelines }) => {
      const plan = pipelines.trustedPlan(shown);
      const options = { ...consent, fresh: fresh || pipelines.alwaysStartsFresh(plan), onFailure: 'pause' } as const;
      const run = await runs.start(plan, { ...options, cluster: cluster && readTarget(cluster.master, cluster.conf) });
      return run.state;
    },
  ),
  'runs.clusterForecast': handler(onCluster, ['pipelines'], ({ cluster, ...shown }, { pipelines }) =>
    forecastCluster(pipelines.plan(shown), catalog, readTarget(cluster.master)),
  ),
  'runs.checkCluster': effect(onCluster, ['pipelines'], ({ cluster, ...shown }, { pipelines }) => {
    const target = readTarget(cluster.master, cluster.conf);
    assertRunnable(pipelines.plan(shown), catalog, target);
    findSpark();
    return assertReachable(target.master);
  }),
  'runs.forecast': handler(
    onScreen,
    ['runs', 'checkpoints', 'pipelines'],
    (shown, { runs, checkpoints, pipelines }) => {
      const plan = pipelines.plan(shown);
      const forecast = checkpoints.forecast(plan);
      return pipelines.alwaysStartsFresh(plan) && !runs.get(plan.name) ? { ...forecast, nodes: [] } : forecast;
    },
  ),
  'runs.apply': effect(
    onScreen.extend({ name: text, consent }),
    ['runs', 'pipelines'],
    ({ name, consent, ...shown }, { runs, pipelines }) => {
      const plan = pipelines.trustedPlan(shown);
      if (plan.name === name) return running(runs, name).apply(plan, consent);
      throw new InputError(messages.renamedWhileRunning({ name }));
    },
  ),
  'runs.skip': effect(oneRun, ['runs'], ({ name }, { runs }) => running(runs, name).skip()),
  'checkpoints.list': handler(checkpointQuery, ['checkpoints'], ({ name, ...which }, { checkpoints }) =>
    checkpoints.list(name, which),
  ),
  'checkpoints.rollBack': handler(
    oneRun.extend({ batchId: z.int() }),
    ['runs', 'checkpoints'],
    ({ name, batchId }, { runs, checkpoints }) => {
      if (runs.get(name)) throw new InputError(historyMessages.stopBeforeRollback({ name }));
      return checkpoints.rollBack(name, batchId);
    },
  ),
  'runs.pause': effect(oneRun, ['runs'], ({ name }, { runs }) => running(runs, name).pause()),
  'runs.resume': effect(oneRun, ['runs'], ({ name }, { runs }) => running(runs, name).resume()),
  'runs.step': effect(oneRun, ['runs'], ({ name }, { runs }) => running(runs, name).step()),
  'runs.stop': effect(oneRun, ['runs'], ({ name }, { runs }) => {
    const run = runs.get(name);
    if (!run) return;
    void run.stop(askedToStop.has(run) ? 'now' : 'graceful');
    askedToStop.add(run);
  }),
};
