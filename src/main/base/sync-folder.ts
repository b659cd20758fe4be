import { closeSync, fsyncSync, openSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { codeOf } from '../shared/errors.ts';

/** The folder may not be listed by this user, or its file system has no such call. */
const NOT_OFFERED = ['EACCES', 'EPERM', 'EINVAL', 'ENOTSUP', 'EROFS'];

/** Makes the names in a folder survive a power cut. Node has no way to ask that of Windows. */
export function syncFolder(folder: string): void {
  if (process.platform === 'win32') return;
  let handle: number | undefined;
  try {
    handle = openSync(folder, 'r');
    fsyncSync(handle);
  } catch (error) {
    if (!NOT_OFFERED.includes(codeOf(error) ?? '')) throw error;
  } finally {
    if (handle !== undefined) closeSync(handle);
  }
}

/** The same for the way to a folder too, any part of which may be new. */
export function syncFolderAndParents(folder: string): void {
  const path = resolve(folder);
  syncFolder(path);
  if (dirname(path) !== path) syncFolderAndParents(dirname(path));
}
