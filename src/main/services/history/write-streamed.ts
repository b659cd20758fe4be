import { createWriteStream } from 'node:fs';
import { rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { Writable } from 'node:stream';
import { renameOver } from '../../base/rename.ts';
import { codeOf, InputError, reasonOf, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/history.ts';
import type { Localizable } from '../../shared/messages/message.ts';

const CAUSES: Record<string, Localizable> = {
  ENOENT: messages.folderMissing,
  ENOTDIR: messages.folderMissing,
  EISDIR: messages.isFolder,
  EACCES: messages.folderUnwritable,
  ENOSPC: messages.diskFull,
};

/** `fill` writes and ends a temporary file, which is renamed to `file` once it is complete. Returns its size. */
export async function writeStreamed(file: string, fill: (output: Writable) => Promise<void>): Promise<number> {
  const temporary = join(dirname(file), `.${basename(file)}.${process.pid}.part`);
  const output = createWriteStream(temporary);
  const closed = new Promise<void>((resolve) => output.on('close', resolve));
  try {
    await fill(output);
    await closed;
    await renameOver(temporary, file);
    return (await stat(file)).size;
  } catch (error) {
    output.destroy();
    await closed;
    await rm(temporary, { force: true }).catch(() => undefined);
    if (error instanceof WeirError) throw error;
    if (codeOf(error) === 'ABORT_ERR') throw new WeirError(messages.writeStopped({ file }));
    throw new InputError(messages.notWritten({ file, cause: CAUSES[codeOf(error) ?? ''] ?? reasonOf(error) }));
  }
}
