import { parentPort, workerData } from 'node:worker_threads';
import { catalog } from '../catalog/index.ts';
import { connect } from '../core/rpc.ts';
import { PreviewThread } from '../engine/preview/preview-thread.ts';
import type { EngineHost } from '../engine/task.ts';

const thread = new PreviewThread(catalog, workerData, (): Promise<string> => host.call('embeddedBroker'));
const host = connect<Pick<EngineHost, 'embeddedBroker'>>(parentPort!, thread);
