import { parentPort, workerData } from 'node:worker_threads';
import { connect } from '../base/rpc.ts';
import { catalog } from '../catalog/index.ts';
import type { EngineHost } from '../engine/tasks/task.ts';
import { PreviewThread } from '../modes/preview/preview-thread.ts';

const thread = new PreviewThread(catalog, workerData, (server): Promise<string> => host.call('embeddedBroker', server));
const host = connect<Pick<EngineHost, 'embeddedBroker'>>(parentPort!, thread);
