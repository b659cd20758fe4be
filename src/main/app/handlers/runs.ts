import { z } from 'zod';
import type { Run, Runs } from '../../services/runs.ts';
import type { RunCalls } from '../../shared/contract/runs.ts';
import { InputError } from '../../shared/errors.ts';
import type { OpenedPipelines } from '../backend/opened-pipelines.ts';
import { feedRuns } from '../backend/run-feed.ts';
import { type Emit, effect, type Handlers, nothing, text } from './handler.ts';

const oneRun = z.strictObject({ name: text });

export function runHandlers(runs: Runs, pipelines: OpenedPipelines, emit: Emit): Handlers<RunCalls> {
  feedRuns(runs, emit);
  // A driver that hangs never says that it is stopping, so its phase cannot tell a second Stop from the first.
  const askedToStop = new WeakSet<Run>();

  function running(name: string): Run {
    const run = runs.get(name);
    if (!run) throw new InputError(`"${name}" is not running. Press Run to start it.`);
    return run;
  }

  return {
    'runs.list': { argument: nothing, run: () => runs.list() },
    'runs.start': {
      argument: z.strictObject({ path: text, fresh: z.boolean().optional() }),
      async run({ path, fresh }) {
        const { plan, replays } = pipelines.runnable(path);
        return (await runs.start(plan, { fresh: fresh || replays, onFailure: 'pause' })).state;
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
