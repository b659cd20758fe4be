import { Worker } from 'node:worker_threads';
import { threadEntry } from '../../core/installation.ts';
import type { ReceiverSeat } from '../../core/receivers/protocol.ts';
import { connect, moving } from '../../core/rpc.ts';
import { codeOf, messageOf, WeirError } from '../../shared/errors.ts';
import { NodeFailure } from '../failure.ts';
import type { EngineHost, ReceiverSetup, ReceiverThreadApi, ReceiverThreadHost } from '../task.ts';

/** Starts a thread for one of a node's receivers. */
export function startReceiverThread(setup: ReceiverSetup, host: EngineHost): ReceiverSeat {
  const worker = new Worker(threadEntry('workers/receiver'), { execArgv: [] });
  let cause: string | undefined;
  const local: ReceiverThreadHost = {
    ...host,
    dying(reason) {
      cause ??= reason;
    },
  };
  const thread = connect<ReceiverThreadApi>(worker, local);

  worker.on('error', (error) => {
    const outOfMemory = codeOf(error) === 'ERR_WORKER_OUT_OF_MEMORY';
    cause ??= outOfMemory ? 'the receiver ran out of memory' : messageOf(error);
  });
  worker.on('exit', () => thread.close(new WeirError(cause ?? "the receiver's thread ended.")));

  return {
    ready: thread.call('start', moving(setup, [setup.line.port])).then((failure) => {
      if (failure) throw new NodeFailure(failure);
    }),
    end: () => worker.terminate().then(() => cause),
  };
}
