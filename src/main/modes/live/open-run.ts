import { ManualClock, systemClock } from '../../base/clock.ts';
import type { OpenedRun, RunRequest } from '../driver/protocol.ts';
import { PipelineDriver } from './pipeline-driver.ts';
import { RunLoop } from './run-loop.ts';

/** Opens a pipeline's sources, cores and outputs on this machine, from its checkpoint. */
export async function openLiveRun({ plan, options, listener, ...setup }: RunRequest): Promise<OpenedRun> {
  const driver = new PipelineDriver(plan, setup);
  try {
    await driver.open(options, options.fresh ?? false);
  } catch (error) {
    await driver.deployment.close().catch(() => undefined);
    throw error;
  }
  const clock = options.manualClock ? new ManualClock(options.manualClock.from ?? driver.lastBatchId) : systemClock;
  const loop = new RunLoop(driver, clock, options, listener);
  return {
    runId: driver.runId,
    run: () => loop.run().finally(() => driver.deployment.close()),
    stop: (mode) => loop.stop(mode),
    pause: () => loop.pause(),
    resume: () => loop.resume(),
    step: () => loop.step(),
    skip: () => loop.skip(),
    apply: (edited, consent) => loop.apply(edited, consent).then(() => driver.runId),
  };
}
