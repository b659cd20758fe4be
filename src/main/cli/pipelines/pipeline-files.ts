import { readdirSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { type LoadedPipeline, loadPipeline } from '../../services/pipelines/pipeline-file.ts';
import { formatProblem } from '../../shared/pipeline/pipeline.ts';
import type { Terminal } from '../command.ts';

/** Expands `*` and `?` in file names, which neither Windows' shells nor the window's consoles do. */
export function expandWildcards(operands: string[], cwd: string): string[] {
  return operands.flatMap((operand) => {
    if (!/[*?]/.test(basename(operand))) return operand;
    const escaped = basename(operand).replace(/[.+^${}()|[\]\\]/g, '\\$&');
    const pattern = new RegExp(`^${escaped.replaceAll('*', '.*').replaceAll('?', '.')}$`);
    try {
      const names = readdirSync(resolve(cwd, dirname(operand))).filter((name) => pattern.test(name));
      return names.length > 0 ? names.sort().map((name) => join(dirname(operand), name)) : operand;
    } catch {
      return operand;
    }
  });
}

/** Loads a file named on the command line, and lists its problems under the name it was given by. */
export function loadAndReport(
  file: string,
  terminal: Terminal,
  options: Parameters<typeof loadPipeline>[1],
  shown: 'all' | 'errors' = 'all',
): LoadedPipeline {
  const loaded = loadPipeline(resolve(terminal.cwd, file), options);
  for (const problem of loaded.problems) {
    if (shown === 'all' || !loaded.plan) terminal.err(`${formatProblem(file, problem)}\n`);
  }
  return loaded;
}
