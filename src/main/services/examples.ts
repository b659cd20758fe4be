import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../core/installation.ts';
import type { Example } from '../shared/example.ts';

const MANIFEST = '.example.json';

/** What Weir opens and demonstrates when nothing else is named. */
export const DEFAULT_EXAMPLE = 'kafka-relay';

/** An example, and the path of its pipeline file. */
export type BundledExample = Example & { path: string };

/** The default example, then the others by name. */
export function listExamples(): BundledExample[] {
  const folder = join(packageRoot(), 'resources', 'examples');
  return readdirSync(folder)
    .filter((file) => file.endsWith(MANIFEST))
    .map((file) => file.slice(0, -MANIFEST.length))
    .sort((a, b) => Number(b === DEFAULT_EXAMPLE) - Number(a === DEFAULT_EXAMPLE) || (a < b ? -1 : 1))
    .map((name) => ({
      ...JSON.parse(readFileSync(join(folder, name + MANIFEST), 'utf8')),
      name,
      path: join(folder, `${name}.weir.json`),
    }));
}
