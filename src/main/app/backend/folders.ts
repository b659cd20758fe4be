import { readdir, stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join, resolve, sep } from 'node:path';
import type { CallResult } from '../../shared/contract/index.ts';
import { codeOf, InputError, reasonOf } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/app.ts';

const MAX_ENTRIES = 1000;
const byName = new Intl.Collator(undefined, { numeric: true });

/** Takes `~` for the person's home, and drops the quotes that Windows puts around a copied path. */
function resolveTyped(typed: string, from = homedir()): string {
  const path = typed.trim().replace(/^"(.*)"$/, '$1');
  return /^~($|[\\/])/.test(path) ? join(homedir(), path.slice(1)) : resolve(from, path);
}

export async function findPath(typed: string, from?: string): Promise<CallResult<'paths.find'>> {
  const path = resolveTyped(typed, from);
  const stats = await stat(path).catch(() => undefined);
  return { path, found: !stats ? 'nothing' : stats.isDirectory() ? 'folder' : 'file' };
}

export async function listFolder(typed: string, from?: string): Promise<CallResult<'paths.list'>> {
  const path = resolveTyped(typed, from);
  const all = await readdir(path, { withFileTypes: true }).catch((error) => {
    const cause = codeOf(error) === 'ENOENT' ? messages.noSuchFolder : reasonOf(error);
    throw new InputError(messages.folderNotListed({ path, cause }));
  });
  const visible = all.filter(({ name }) => !name.startsWith('.'));
  const entries = await Promise.all(
    visible.map(async (entry) => ({
      name: entry.name,
      folder: entry.isSymbolicLink()
        ? (await findPath(join(path, entry.name))).found === 'folder'
        : entry.isDirectory(),
    })),
  );
  entries.sort((a, b) => Number(b.folder) - Number(a.folder) || byName.compare(a.name, b.name));
  return {
    path,
    parent: dirname(path) === path ? undefined : dirname(path),
    separator: sep,
    entries: entries.slice(0, MAX_ENTRIES),
    more: Math.max(0, entries.length - MAX_ENTRIES),
  };
}
