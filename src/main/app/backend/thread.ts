import { parentPort, workerData } from 'node:worker_threads';
import { describeFailure } from '../../cli/program.ts';
import { connect } from '../../core/rpc.ts';
import type { Host } from './api.ts';
import { createBackend } from './backend.ts';

// A stray failure in one console's command must not take every running pipeline with it.
process.on('uncaughtException', (error) => process.stderr.write(describeFailure(error)));

const backend = createBackend(workerData, {
  emit: (event, page) => host.send('emit', event, page),
  choosePath: (request) => host.call('choosePath', request),
  setMenu: (menu) => host.call('setMenu', menu),
  setUnsaved: (unsaved) => host.call('setUnsaved', unsaved),
  closeWindow: () => host.call('closeWindow'),
});
const host = connect<Host>(parentPort!, backend);
