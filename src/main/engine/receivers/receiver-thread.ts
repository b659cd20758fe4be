import { connect, moving } from '../../base/rpc.ts';
import type { ReceiverHandle } from '../../contracts/connector.ts';
import { messageOf, WeirError } from '../../shared/errors.ts';
import { startCodeThread } from '../code-thread.ts';
import { NodeFailure } from '../failure.ts';
import { watchForStandstill } from '../standstill.ts';
import type { EngineHost, ReceiverSetup, ReceiverThreadApi, ReceiverThreadHost } from '../tasks/task.ts';

/** Loading Weir's own code counts towards the stall, and must never pass for one. */
const LEAST_STALL = 10_000;

/** Starts a thread for one of a node's receivers. */
export function startReceiverThread(setup: ReceiverSetup, host: EngineHost, stopping: AbortSignal): ReceiverHandle {
  let cause: string | undefined;
  const failed = (error: unknown): void => {
    cause ??= messageOf(error);
    void worker.terminate();
  };
  const worker = startCodeThread('workers/receiver', { memory: setup.plan.coreMemory, stopping, failed });
  const starting = watchForStandstill(
    Math.max(setup.plan.stallTimeout, LEAST_STALL),
    () => worker.performance.eventLoopUtilization().idle,
    () =>
      failed(
        '"setup" or its constructor does not end, as in an endless loop. If it is only slow, raise "stallTimeout".',
      ),
  );
  const local: ReceiverThreadHost = {
    ...host,
    dying(reason) {
      cause ??= reason;
    },
  };
  const thread = connect<ReceiverThreadApi>(worker, local);

  worker.on('exit', () => thread.close(new WeirError(cause ?? "the receiver's thread ended.")));

  return {
    ready: thread
      .call('start', moving(setup, [setup.line.port]))
      .finally(() => clearInterval(starting))
      .then((failure) => {
        if (failure) throw new NodeFailure(failure);
      }),
    end: () => worker.terminate().then(() => cause),
  };
}
