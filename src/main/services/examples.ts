import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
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

/** Makes an example's working copy, with its files `NAME.*`. A copy that is there may have been edited, and stays. */
export function installExample({ name, path }: BundledExample): void {
  if (existsSync(path)) return;
  mkdirSync(dirname(path), { recursive: true });
  // The pipeline comes last, since it stands for the whole copy.
  const data = readdirSync(bundled()).filter((file) => file.startsWith(`${name}.`) && !file.endsWith(MANIFEST));
  for (const file of data.sort((a, b) => Number(a === basename(path)) - Number(b === basename(path)))) {
    writeFileSync(join(dirname(path), file), readFileSync(bundled(file)));
  }
}
