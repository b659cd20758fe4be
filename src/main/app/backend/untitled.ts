import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { applyEdits, modify } from 'jsonc-parser';
import { PIPELINE_FORMAT } from '../../shared/pipeline/pipeline.ts';

const ENDING = /(\.weir)?\.json$/i;

export function stemOf(path: string): string {
  return basename(path).replace(ENDING, '');
}

export function emptyPipeline(name: string): string {
  return `${JSON.stringify({ format: PIPELINE_FORMAT, name, batchInterval: '2s', nodes: [] }, null, 2)}\n`;
}

export function renamed(text: string, name: string): string {
  return applyEdits(text, modify(text, ['name'], name, {}));
}

/** A pipeline that has never been saved has a placeholder file, so that it is opened, run and listed like any other. */
export class UntitledFiles {
  readonly #folder: string;

  constructor(home: string) {
    this.#folder = join(home, 'untitled');
  }

  holds(path: string): boolean {
    return dirname(path) === this.#folder;
  }

  /**
   * Creates a placeholder whose name is not in `taken`, so that it does not resume from an earlier pipeline's
   * checkpoint.
   */
  create(taken: string[], content: (name: string) => string | Uint8Array): string {
    mkdirSync(this.#folder, { recursive: true });
    for (let number = 1; ; number++) {
      const name = `untitled-${number}`;
      const path = join(this.#folder, `${name}.weir.json`);
      if (taken.includes(name) || existsSync(path)) continue;
      writeFileSync(path, content(name), { flag: 'wx' });
      return path;
    }
  }
}
