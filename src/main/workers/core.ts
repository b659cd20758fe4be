import { parentPort } from 'node:worker_threads';
import { catalog } from '../catalog/index.ts';
import { serveCore } from '../engine/tasks/serve-core.ts';

serveCore(parentPort!, catalog);
