import { readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { catalog } from '../../catalog/index.ts';
import { type CheckOptions, type CheckResult, checkPipeline, refusal } from '../../engine/plan/check-pipeline.ts';
import { parseJson } from '../../engine/plan/parse-json.ts';
import { decodeText } from '../../formats/lines/unicode.ts';
import { codeOf, InputError, messageOf } from '../../shared/errors.ts';

const LARGEST_FILE = 64 * 2 ** 20;

export interface LoadedPipeline extends CheckResult {
  /** Absolute. */
  path: string;
  /** Absent when the file cannot be read. */
  text?: string;
}

function readText(path: string): string | CheckResult {
  try {
    const stats = statSync(path);
    if (stats.isDirectory()) return refusal('this is a folder.', 'Name a .weir.json file in it.');
    if (stats.size > LARGEST_FILE) {
      return refusal(
        `the file is over ${LARGEST_FILE / 2 ** 20} MiB.`,
        'Keep bulk data in files, and read them with a source.',
      );
    }
    return decodeText(readFileSync(path));
  } catch (error) {
    if (error instanceof InputError) return refusal(error.message, 'Save the file as UTF-8.');
    if (codeOf(error) === 'ENOENT') return refusal('there is no such file.', 'Check its name and folder.');
    return refusal(`the file cannot be read: ${messageOf(error)}.`, 'Check its permissions.');
  }
}

/** Reads and checks a pipeline file. It runs none of its code, and reports a bad file as problems. */
export function loadPipeline(file: string, options: Pick<CheckOptions, 'master' | 'offline'> = {}): LoadedPipeline {
  const path = resolve(file);
  const text = readText(path);
  return typeof text === 'string' ? checkText(path, text, options) : { path, ...text };
}

/** Checks `text` as if it were the file at `path`. */
export function checkText(
  path: string,
  text: string,
  options: Pick<CheckOptions, 'master' | 'offline'> = {},
): LoadedPipeline {
  const { value, problems } = parseJson(text);
  if (problems.length > 0) return { path, text, problems, guarantees: {} };
  return { path, text, ...checkPipeline(value, catalog, { ...options, path, baseDir: dirname(path) }) };
}
