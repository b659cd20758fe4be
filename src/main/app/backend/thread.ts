import { MessageChannel, parentPort, workerData } from 'node:worker_threads';
import { connect, moving } from '../../base/rpc.ts';
import { describeFailure } from '../../cli/program.ts';
import type { Child } from '../../services/history/child-processes.ts';
import { messageOf } from '../../shared/errors.ts';
import type { Host } from './api.ts';
import { createBackend } from './backend.ts';

// A stray failure in one console's command must not take every running pipeline with it.
process.on('uncaughtException', (error) => process.stderr.write(describeFailure(error)));

function startThroughHost(entry: string): Child {
  const { port1, port2 } = new MessageChannel();
  const ended = host.call('runChild', entry, moving(port2, [port2])).then(() => undefined, messageOf);
  return { port: port1, ended, kill: () => port1.close() };
}

const { options, hostRunsChildren } = workerData;
const backend = createBackend(
  { ...options, startChild: hostRunsChildren ? startThroughHost : undefined },
  {
    emit: (event, page) => host.send('emit', event, page),
    choosePath: (request) => host.call('choosePath', request),
    setMenu: (menu) => host.call('setMenu', menu),
    setUnsaved: (unsaved) => host.call('setUnsaved', unsaved),
    closeWindow: () => host.call('closeWindow'),
  },
);
const host = connect<Required<Host>>(parentPort!, backend);
