import { codeOf, WeirError } from '../../shared/errors.ts';
import type { FilesSettings } from './settings.ts';
import { walkFolder } from './source/folder-walk.ts';
import { causeOf, resolveAddress } from './systems/addresses.ts';
import { partsOf, splitAddress } from './systems/file-system.ts';
import type { RemoteSettings } from './systems/remote-settings.ts';

function failing(action: string): (error: unknown) => never {
  return (error) => {
    throw error instanceof WeirError ? error : new WeirError(`cannot ${action}: ${causeOf(error)}.`);
  };
}

/** Lists what `files` would watch. */
export async function testReading(settings: FilesSettings, signal: AbortSignal): Promise<string> {
  const { system, path } = await resolveAddress(settings.path, settings, { signal });
  const walk = await walkFolder(system, path, settings.recursive).catch(failing(`list ${path}`));
  if (!walk) return `${path} does not exist yet, and will be waited for.`;
  const count = walk.entries.filter(({ skip }) => skip === undefined).length;
  return `Found ${count.toLocaleString('en')} ${count === 1 ? 'file' : 'files'} at ${path}.`;
}

/** Asks whether `toFiles` may write in its folder, or in the nearest one above it that exists. */
export async function testWriting(settings: RemoteSettings & { prefix: string }, signal: AbortSignal): Promise<string> {
  const { system, path } = await resolveAddress(settings.prefix, settings, { signal });
  const [parent] = partsOf(path);
  const fail = failing(`write in ${parent}`);
  if (!system.checkWritable) {
    await system.names(parent, '.').catch(fail);
    return `${parent} can be listed. Only writing would show whether that is allowed too.`;
  }
  for (let folder = parent; ; [folder] = partsOf(folder.slice(0, -1))) {
    try {
      await system.checkWritable(folder);
      return folder === parent ? `${parent} can be written in.` : `${parent} does not exist yet, and can be made.`;
    } catch (error) {
      if (codeOf(error) !== 'ENOENT' || !splitAddress(folder).path.slice(0, -1).includes('/')) fail(error);
    }
  }
}
