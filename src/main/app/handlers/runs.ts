import { z } from 'zod';
import { catalog } from '../../catalog/index.ts';
import type { Plan } from '../../contracts/plan.ts';
import { assertRunnable, forecastCluster } from '../../modes/spark/forecast.ts';
import { assertReachable, readTarget } from '../../modes/spark/master.ts';
import { findSpark } from '../../modes/spark/submit/spark-tools.ts';
import type { Services } from '../../services/index.ts';
import type { Run } from '../../services/runs/runs.ts';
import type { PipelineOnScreen } from '../../shared/contract/pipelines.ts';
import type { RunCalls } from '../../shared/contract/runs.ts';
import { InputError } from '../../shared/errors.ts';
import { type OpenedPipelines, planOf } from '../backend/opened-pipelines.ts';
import { feedRuns } from '../backend/run-feed.ts';
import { type Emit, effect, type Handlers, nothing, onScreen, text } from './handler.ts';

const oneRun = z.strictObject({ name: text });
const consent = z.strictObject({ reset: z.array(text).optional(), takeOver: z.boolean().optional() });
const cluster = z.strictObject({ master: text, conf: z.array(text) });

export function runHandlers(
  { runs, checkpoints }: Services,
  pipelines: OpenedPipelines,
  emit: Emit,
): Handlers<RunCalls> {
  feedRuns(runs, emit);
  // A driver that hangs never says that it is stopping, so its phase cannot tell a second Stop from the first.
  const askedToStop = new WeakSet<Run>();

  const runnable = (shown: PipelineOnScreen): Plan => planOf(pipelines.load(pipelines.trustedText(shown)));

  function running(name: string): Run {
    const run = runs.get(name);
    if (!run) throw new InputError(`"${name}" is not running. Press Run to start it.`);
    return run;
  }

  return {
    'runs.list': { argument: nothing, run: () => runs.list() },
    'runs.start': {
      argument: onScreen.extend({
        fresh: z.boolean().optional(),
        consent: consent.optional(),
        cluster: cluster.optional(),
      }),
      async run({ fresh, consent, cluster, ...shown }) {
        const plan = runnable(shown);
        const options = { ...consent, fresh: fresh || pipelines.replays(plan), onFailure: 'pause' } as const;
        return (await runs.start(plan, { ...options, cluster: cluster && readTarget(cluster.master, cluster.conf) }))
          .state;
      },
    },
    'runs.clusterForecast': {
      argument: onScreen.extend({ cluster }),
      run: ({ cluster, ...shown }) =>
        forecastCluster(planOf(pipelines.load(shown)), catalog, readTarget(cluster.master)),
    },
    'runs.checkCluster': effect(onScreen.extend({ cluster }), ({ cluster, ...shown }) => {
      const target = readTarget(cluster.master, cluster.conf);
      assertRunnable(planOf(pipelines.load(shown)), catalog, target);
      findSpark();
      return assertReachable(target.master);
    }),
    'runs.forecast': {
      argument: onScreen,
      run(shown) {
        const plan = planOf(pipelines.load(shown));
        const forecast = checkpoints.forecast(plan);
        return pipelines.replays(plan) && !runs.get(plan.name) ? { ...forecast, nodes: [] } : forecast;
      },
    },
    'runs.apply': effect(onScreen.extend({ name: text, consent }), ({ name, consent, ...shown }) => {
      const plan = runnable(shown);
      if (plan.name === name) return running(name).apply(plan, consent);
      throw new InputError(`A running pipeline keeps its name, "${name}". Stop it, then Run it under the new one.`);
    }),
    'runs.skip': effect(oneRun, ({ name }) => running(name).skip()),
    'checkpoints.list': {
      argument: oneRun.extend({ before: z.int().optional(), limit: z.int().min(1).max(1000) }),
      run: ({ name, ...which }) => checkpoints.list(name, which),
    },
    'checkpoints.rollBack': {
      argument: oneRun.extend({ batchId: z.int() }),
      run({ name, batchId }) {
        if (runs.get(name)) throw new InputError(`"${name}" is running. Stop it, then roll it back.`);
        return checkpoints.rollBack(name, batchId);
      },
    },
    'runs.pause': effect(oneRun, ({ name }) => running(name).pause()),
    'runs.resume': effect(oneRun, ({ name }) => running(name).resume()),
    'runs.step': effect(oneRun, ({ name }) => running(name).step()),
    'runs.stop': effect(oneRun, ({ name }) => {
      const run = runs.get(name);
      if (!run) return;
      void run.stop(askedToStop.has(run) ? 'now' : 'graceful');
      askedToStop.add(run);
    }),
  };
}
