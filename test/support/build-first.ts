import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const root = join(import.meta.dirname, '..', '..');
const LOADED_BY_THREADS = [
  'services/index',
  'services/pipeline-file',
  'engine/driver/serve-driver',
  'engine/tasks/serve-core',
  'storage/run-store',
];

/**
 * Tests start hundreds of threads from TypeScript source, and stripping its types is most of each start. Node can cache
 * that, but a thread that is terminated never writes its cache, so one process fills it beforehand.
 */
export function setup() {
  process.env.NODE_COMPILE_CACHE = join(root, 'node_modules', '.cache', 'weir-tests');
  const imports = LOADED_BY_THREADS.map(
    (file) => `import '${pathToFileURL(join(root, 'src', 'main', `${file}.ts`))}';`,
  );
  execFileSync(process.execPath, ['--input-type=module'], { input: imports.join('\n') });
}
