import type { BigIntStats } from 'node:fs';
import { stat } from 'node:fs/promises';
import { codeOf, reasonOf, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/lookup.ts';

/** The coarsest clock of a file system in common use, which is FAT's. */
const CLOCK_STEP = 2000;

export interface FileStamp {
  size: number;
  text: string;
  /** Whether it was written so lately that it could be written again and keep its stamp. */
  recent: boolean;
}

export function unreadable(path: string, error: unknown): WeirError {
  if (codeOf(error) === 'ENOENT') return new WeirError(messages.fileMissing({ path }));
  return new WeirError(messages.fileUnreadable({ path, reason: reasonOf(error) }));
}

export async function stampOf(path: string): Promise<FileStamp> {
  let stats: BigIntStats;
  try {
    stats = await stat(path, { bigint: true });
  } catch (error) {
    throw unreadable(path, error);
  }
  if (!stats.isFile()) throw new WeirError(messages.notAFile({ path }));
  const { ino, size, mtimeNs, ctimeNs, mtimeMs } = stats;
  const recent = Math.abs(Date.now() - Number(mtimeMs)) < CLOCK_STEP;
  return { size: Number(size), text: [ino, size, mtimeNs, ctimeNs].join(), recent };
}
