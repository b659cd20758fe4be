import { codeOf, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/files.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import type { FilesSettings } from './settings.ts';
import { walkFolder } from './source/folder-walk.ts';
import { causeOf, resolveAddress } from './systems/addresses.ts';
import { partsOf, splitAddress } from './systems/file-system.ts';
import type { RemoteSettings } from './systems/remote-settings.ts';

function failing(explain: (reason: Localizable) => Localizable): (error: unknown) => never {
  return (error) => {
    throw error instanceof WeirError ? error : new WeirError(explain(causeOf(error)));
  };
}

/** Lists what `files` would watch. */
export async function testReading(settings: FilesSettings, signal: AbortSignal): Promise<Localizable> {
  const { system, path } = await resolveAddress(settings.path, settings, { signal });
  const walk = await walkFolder(system, path, settings.recursive).catch(
    failing((reason) => messages.cannotList({ path, reason })),
  );
  if (!walk) return messages.willBeAwaited({ path });
  const count = walk.entries.filter(({ skip }) => skip === undefined).length;
  return messages.filesFound({ count, path });
}

/** Asks whether `toFiles` may write in its folder, or in the nearest one above it that exists. */
export async function testWriting(
  settings: RemoteSettings & { prefix: string },
  signal: AbortSignal,
): Promise<Localizable> {
  const { system, path } = await resolveAddress(settings.prefix, settings, { signal });
  const [parent] = partsOf(path);
  const fail = failing((reason) => messages.cannotWrite({ folder: parent, reason }));
  if (!system.checkWritable) {
    await system.names(parent, '.').catch(fail);
    return messages.listable({ folder: parent });
  }
  for (let folder = parent; ; [folder] = partsOf(folder.slice(0, -1))) {
    try {
      await system.checkWritable(folder);
      return folder === parent ? messages.writable({ folder: parent }) : messages.creatable({ folder: parent });
    } catch (error) {
      if (codeOf(error) !== 'ENOENT' || !splitAddress(folder).path.slice(0, -1).includes('/')) fail(error);
    }
  }
}
