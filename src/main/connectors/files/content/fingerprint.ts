import { createHash } from 'node:crypto';
import type { OpenFile } from '../systems/file-system.ts';

export const HASH_BYTES = 6;
const SAMPLE_BYTES = 4096;

export function hashOf(content: string | Buffer): number {
  return createHash('sha256').update(content).digest().readUIntLE(0, HASH_BYTES);
}

/** Identifies a file's first `size` bytes by a hash of their start and their end. Appending does not change it. */
export async function fingerprint(file: OpenFile, size: number): Promise<number> {
  if (size <= 2 * SAMPLE_BYTES) return hashOf(await file.read(0, size));
  return hashOf(Buffer.concat([await file.read(0, SAMPLE_BYTES), await file.read(size - SAMPLE_BYTES, SAMPLE_BYTES)]));
}

/** Whether `other` could be a rotated copy of `name`, as app.log.1 and app-2024-05-01.log are of app.log. */
export function mayBeRotated(name: string, other: string): boolean {
  return other.startsWith(name.replace(/\.[^/]*$/, ''));
}
