import { readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { catalog } from '../../catalog/index.ts';
import { type CheckOptions, type CheckResult, checkPipeline, refusal } from '../../engine/plan/check-pipeline.ts';
import { parseJson } from '../../engine/plan/parse-json.ts';
import { decodeText } from '../../formats/lines/unicode.ts';
import { codeOf, InputError, reasonOf } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/pipeline-files.ts';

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
    if (stats.isDirectory()) return refusal(messages.isFolder, messages.nameFileInFolder);
    if (stats.size > LARGEST_FILE) {
      return refusal(messages.tooLarge({ size: LARGEST_FILE / 2 ** 20 }), messages.keepDataOutside);
    }
    return decodeText(readFileSync(path));
  } catch (error) {
    if (error instanceof InputError) return refusal(error.reason, messages.saveAsUtf8);
    if (codeOf(error) === 'ENOENT') return refusal(messages.missing, messages.checkPath);
    return refusal(messages.unreadable({ reason: reasonOf(error) }), messages.checkPermissions);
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
