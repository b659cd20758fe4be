import { parentPort } from 'node:worker_threads';
import { catalog } from '../catalog/index.ts';
import { serveCore } from '../engine/tasks/serve-core.ts';
import { withExecutorTypes } from '../modes/spark/executor/executor-plan.ts';

serveCore(parentPort!, withExecutorTypes(catalog));
