import { parentPort, workerData } from 'node:worker_threads';
import { connect } from '../base/rpc.ts';
import { catalog } from '../catalog/index.ts';
import type { EngineHost } from '../engine/tasks/task.ts';
import { type ReplayHost, ReplayThread } from '../modes/replay/replay-thread.ts';
import { WeirError } from '../shared/errors.ts';
import { messages } from '../shared/messages/catalogs/replay.ts';
import { pipelineFolder } from '../storage/pipeline-folder.ts';
import { StoredRecording } from '../storage/stored-recording.ts';

const { home, name, scratch } = workerData as { home: string; name: string; scratch: string };
const host: EngineHost = {
  embeddedBroker: (server) => caller.call('embeddedBroker', server),
  callHost: () => Promise.reject(new WeirError(messages.runsInScript)),
  notify: (level, text, node) => caller.send('happened', { type: 'noticed', level, text, node }),
  print: (text) => caller.send('happened', { type: 'printed', text }),
  log: (text) => caller.send('happened', { type: 'logged', text }),
  setStatus: () => undefined,
};
const recording = new StoredRecording(pipelineFolder(home, name));
const progress = (done: number, total: number): void => caller.send('progress', done, total);
const caller = connect<ReplayHost>(
  parentPort!,
  new ReplayThread({ catalog, name, recording, host, home, scratch, progress }),
);
