import { connect, moving } from '../../base/rpc.ts';
import type { ReceiverHandle } from '../../contracts/connector.ts';
import { reasonOf, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/receivers.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { startCodeThread } from '../code-thread.ts';
import { NodeFailure } from '../failure.ts';
import { watchForStall } from '../progress.ts';
import type { EngineHost, ReceiverSetup, ReceiverThreadApi, ReceiverThreadHost } from '../tasks/task.ts';

/**
 * The thread's start includes loading Weir's own code, which must not be taken for a hang however low `stallTimeout`
 * is.
 */
const MIN_START_TIMEOUT = 10_000;

/** Starts a thread for one of a node's receivers. */
export function startReceiverThread(setup: ReceiverSetup, host: EngineHost, stopping: AbortSignal): ReceiverHandle {
  let cause: Localizable | undefined;
  const terminate = (reason: Localizable): void => {
    cause ??= reason;
    void worker.terminate();
  };
  const failed = (error: unknown): void => terminate(reasonOf(error));
  const worker = startCodeThread('workers/receiver', {
    memory: setup.plan.coreMemory,
    youngMemory: 12,
    stopping,
    failed,
  });
  const starting = watchForStall(
    Math.max(setup.plan.stallTimeout, MIN_START_TIMEOUT),
    () => worker.performance.eventLoopUtilization().idle,
    () => terminate(messages.startHangs),
  );
  const local: ReceiverThreadHost = {
    ...host,
    dying(reason) {
      cause ??= reason;
    },
  };
  const thread = connect<ReceiverThreadApi>(worker, local);

  worker.on('exit', () => thread.close(new WeirError(cause ?? messages.threadEnded)));

  return {
    ready: thread
      .call('start', moving(setup, [setup.channel.port]))
      .finally(() => clearInterval(starting))
      .then((failure) => {
        if (failure) throw new NodeFailure(failure);
      }),
    end: () => worker.terminate().then(() => cause),
  };
}
