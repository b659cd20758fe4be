import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { packageRoot } from '../core/installation.ts';
import type { Example } from '../shared/example.ts';

const MANIFEST = '.example.json';

/** What Weir opens and demonstrates when nothing else is named. */
export const DEFAULT_EXAMPLE = 'kafka-relay';

/** An example, and the path of its pipeline file. */
export type BundledExample = Example & { path: string };

function bundled(file = ''): string {
  return join(packageRoot(), 'resources', 'examples', file);
}

/** The default example, then the others by name. Given a data folder, one that writes files has its path in there. */
export function listExamples(home?: string): BundledExample[] {
  return readdirSync(bundled())
    .filter((file) => file.endsWith(MANIFEST))
    .map((file) => file.slice(0, -MANIFEST.length))
    .sort((a, b) => Number(b === DEFAULT_EXAMPLE) - Number(a === DEFAULT_EXAMPLE) || (a < b ? -1 : 1))
    .map((name) => {
      const example: Example = JSON.parse(readFileSync(bundled(name + MANIFEST), 'utf8'));
      const folder = example.writes && home !== undefined ? join(home, 'examples', name) : bundled();
      return { ...example, name, path: join(folder, `${name}.weir.json`) };
    });
}

/** Makes the working copy of an example that runs from one. A copy that is there may have been edited, and stays. */
export function installExample({ name, path }: BundledExample): void {
  if (existsSync(path)) return;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, readFileSync(bundled(`${name}.weir.json`)));
}
