import { mkdir, open } from 'node:fs/promises';
import { dirname } from 'node:path';
import { reasonOf, WeirError } from '../shared/errors.ts';
import { messages } from '../shared/messages/catalogs/engine.ts';
import { renameOver } from './rename.ts';
import { syncFolderAndParents } from './sync-folder.ts';

/** Writes a file so that a crash or a power cut leaves the old content or the new, and never a part. It makes the folder. */
export async function writeWhole(file: string, content: string | Uint8Array): Promise<void> {
  const draft = `${file}.new`;
  try {
    await mkdir(dirname(file), { recursive: true });
    const handle = await open(draft, 'w');
    try {
      await handle.writeFile(content);
      await handle.sync();
    } finally {
      await handle.close();
    }
    await renameOver(draft, file);
    syncFolderAndParents(dirname(file));
  } catch (error) {
    throw new WeirError(messages.cannotWrite({ file, reason: reasonOf(error) }));
  }
}
