import { createHash } from 'node:crypto';

/**
 * A folder name for any user-given name. The hash keeps apart names that differ only by case or by characters that
 * were dropped, and no result is one that Windows reserves.
 */
export function folderNameOf(name: string): string {
  const readable = name.replace(/[^A-Za-z0-9_-]+/g, '_').slice(0, 40);
  return `${readable}-${createHash('sha256').update(name).digest('hex').slice(0, 10)}`;
}
