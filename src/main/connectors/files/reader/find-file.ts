import { codeOf } from '../../../shared/errors.ts';
import type { FileRange } from '../content/file-range.ts';
import { fingerprint, mayBeRotated } from '../content/fingerprint.ts';
import { childOf, type FileSystem, type OpenFile, partsOf } from '../systems/file-system.ts';

function ignoreMissing(error: unknown): undefined {
  if (codeOf(error) !== 'ENOENT' && codeOf(error) !== 'ENOTDIR') throw error;
  return undefined;
}

async function openIfSame(system: FileSystem, path: string, { size, print }: FileRange): Promise<OpenFile | undefined> {
  const file = await system.open(path).catch(ignoreMissing);
  let same = false;
  try {
    same = file?.info.kind === 'file' && (await fingerprint(file, size)) === print;
  } finally {
    if (!same) await file?.close();
  }
  return same ? file : undefined;
}

/** Opens the file that a range was cut from. Since then, or since a crash, it may have been renamed or rotated. */
export async function findFile(system: FileSystem, range: FileRange): Promise<OpenFile | undefined> {
  let file = await openIfSame(system, range.path, range);
  if (file) return file;
  const [folder, name] = partsOf(range.path);
  for (const [other, info] of (await system.list(folder).catch(ignoreMissing)) ?? []) {
    if (info?.kind !== 'file' || info.size < range.size) continue;
    if (info.inode === range.inode || mayBeRotated(name, other))
      file = await openIfSame(system, childOf(folder, other), range);
    if (file) break;
  }
  return file;
}
