import { catalog } from '../catalog/index.ts';
import { serveExecutor } from '../modes/spark/executor/serve-executor.ts';

void serveExecutor(process.argv[2]!, catalog);
