import { parentPort } from 'node:worker_threads';
import { catalog } from '../catalog/index.ts';
import { serveReceiver } from '../engine/receivers/serve-receiver.ts';

serveReceiver(parentPort!, catalog);
