import { sep } from 'node:path';
import type { SpecProblem } from '../../../core/node-spec.ts';
import { codeOf, messageOf } from '../../../shared/errors.ts';
import type { FileSystem } from './file-system.ts';

const SCHEME = /^([a-z][a-z\d+.-]+):\/\//i;

const CAUSES: Record<string, string> = {
  EACCES: 'permission is denied',
  EPERM: 'it is not permitted',
  EBUSY: 'another program has it locked',
  ENOENT: 'it is not there',
  ENOSPC: 'the disk is full',
  EROFS: 'the disk is read-only',
  ENOTDIR: 'a file stands where a folder must be',
  EEXIST: 'a file stands where a folder must be',
};

/** For an address whose file system Weir does not have. */
export function addressProblems(setting: string, address: string): SpecProblem[] {
  const scheme = SCHEME.exec(address)?.[1];
  if (scheme === undefined) return [];
  const message = `"${setting}" starts with ${scheme}://, and such addresses are not supported.`;
  return [{ setting, message, suggestion: 'Use a folder on this computer, or on a mounted network drive.' }];
}

/** The file system that an address is on, and its path there. */
export async function resolveAddress(address: string): Promise<{ system: FileSystem; path: string }> {
  const { localFiles } = await import('./local-files.ts');
  return { system: localFiles, path: address.replaceAll(sep, '/') };
}

/** A file system's error in plain words, to follow a colon. */
export function causeOf(error: unknown): string {
  return CAUSES[codeOf(error) ?? ''] ?? messageOf(error);
}
