import { readFileSync, writeFileSync } from 'node:fs';
import { renameOverSync } from '../base/rename.ts';
import { codeOf } from '../shared/errors.ts';

/** A reader sees the old content or the new, even if this process is killed. */
export function writeJson(file: string, value: unknown): void {
  writeFileSync(`${file}.new`, JSON.stringify(value));
  renameOverSync(`${file}.new`, file);
}

/** Undefined when the file is missing or is not JSON. */
export function readJson<Value>(file: string): Value | undefined {
  try {
    return JSON.parse(readFileSync(file, 'utf8')) ?? undefined;
  } catch (error) {
    if (error instanceof SyntaxError || codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}
