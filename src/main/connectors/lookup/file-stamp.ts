import type { BigIntStats } from 'node:fs';
import { stat } from 'node:fs/promises';
import { codeOf, messageOf, WeirError } from '../../shared/errors.ts';

/** The coarsest clock of a file system in common use, which is FAT's. */
const CLOCK_STEP = 2000;

export interface FileStamp {
  size: number;
  text: string;
  /** Whether it was written so lately that it could be written again and keep its stamp. */
  fresh: boolean;
}

export function unreadable(path: string, error: unknown): WeirError {
  if (codeOf(error) === 'ENOENT') return new WeirError(`${path} does not exist. Create it, or correct "path".`);
  return new WeirError(`cannot read ${path}: ${messageOf(error)}. Check its permissions, and close what has it open.`);
}

export async function stampOf(path: string): Promise<FileStamp> {
  let stats: BigIntStats;
  try {
    stats = await stat(path, { bigint: true });
  } catch (error) {
    throw unreadable(path, error);
  }
  if (!stats.isFile()) throw new WeirError(`${path} is not a file. Correct "path".`);
  const { ino, size, mtimeNs, ctimeNs, mtimeMs } = stats;
  const fresh = Math.abs(Date.now() - Number(mtimeMs)) < CLOCK_STEP;
  return { size: Number(size), text: [ino, size, mtimeNs, ctimeNs].join(), fresh };
}
