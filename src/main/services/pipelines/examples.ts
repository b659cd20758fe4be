import { existsSync, mkdirSync, readdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { shippedFile } from '../../base/installation.ts';
import type { Example } from '../../shared/pipeline/example.ts';
import type { PipelineDocument } from '../../shared/pipeline/pipeline.ts';

const MANIFEST = '.example.json';

/** What Weir opens and demonstrates when nothing else is named. */
export const DEFAULT_EXAMPLE = 'kafka-relay';

/** These examples are listed first, in the order in which to learn from them. */
const LEADING = [DEFAULT_EXAMPLE, 'socket-word-count', 'word-count', 'windowed-word-count', 'running-word-count'];

/** An example, and the path of its pipeline file. */
export type BundledExample = Example & { path: string };

function bundled(file = ''): string {
  return shippedFile('resources', 'examples', file);
}

/**
 * Lists the leading examples, then the others by name, and last those that need an outside system. If `home` is given,
 * an example that writes files gets the path of its working copy in that data folder.
 */
export function listExamples(home?: string): BundledExample[] {
  const rank = (name: string): number => (LEADING.includes(name) ? LEADING.indexOf(name) : LEADING.length);
  return readdirSync(bundled())
    .filter((file) => file.endsWith(MANIFEST))
    .map((file) => file.slice(0, -MANIFEST.length))
    .sort((a, b) => rank(a) - rank(b) || (a < b ? -1 : 1))
    .map((name) => {
      const example: Example = JSON.parse(readFileSync(bundled(name + MANIFEST), 'utf8'));
      const folder = example.writes && home !== undefined ? join(home, 'examples', name) : bundled();
      return { ...example, name, path: join(folder, `${name}.weir.json`) };
    })
    .sort((a, b) => Number(a.needs !== undefined) - Number(b.needs !== undefined));
}

/** An example's pipeline as it came with Weir, whatever has become of its working copy. */
export function originalOf({ name }: BundledExample): string {
  return readFileSync(bundled(`${name}.weir.json`), 'utf8');
}

/** Makes an example's working copy, with its files `NAME.*`. A copy that is there may have been edited, and stays. */
export function installExample(example: BundledExample): void {
  if (existsSync(example.path)) return;
  mkdirSync(dirname(example.path), { recursive: true });
  // The pipeline file is written last, since its presence marks the copy as complete.
  copyExampleData(example, example.path);
  writeFileSync(example.path, originalOf(example));
}

/** Puts an example's data files beside a copy of its pipeline. Files that are there already stay as they are. */
export function copyExampleData({ name }: BundledExample, copy: string): void {
  const isData = (file: string): boolean => file.startsWith(`${name}.`) && !/\.(example|weir)\.json$/.test(file);
  for (const file of readdirSync(bundled()).filter(isData)) {
    const target = join(dirname(copy), file);
    if (!existsSync(target)) writeFileSync(target, readFileSync(bundled(file)));
  }
}

/** Whether a path is in the installation's folder of examples, by whatever link or spelling. */
export function isBundled(path: string): boolean {
  const real = (entry: string): string => (existsSync(entry) ? realpathSync.native(entry) : entry);
  return real(dirname(real(path))) === real(bundled());
}

export function nodeTypesOf(example: BundledExample): string[] {
  const { nodes }: PipelineDocument = JSON.parse(originalOf(example));
  return nodes.map(({ type }) => type);
}
