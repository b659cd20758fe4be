import { randomUUID } from 'node:crypto';
import { constants } from 'node:fs';
import { access, open, readFile, realpath, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { renameOver } from '../../base/rename.ts';
import { decodeText, findBom } from '../../formats/lines/unicode.ts';
import { codeOf, InputError, reasonOf } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/pipeline-files.ts';
import type { Localizable } from '../../shared/messages/message.ts';

export function withLineFeeds(text: string): string {
  return text.replaceAll('\r\n', '\n');
}

/** The text as UTF-8, with the line ends of the file that it replaces, and a byte-order mark if that had one. */
async function withSameLineEnds(text: string, file: string): Promise<string> {
  try {
    const bytes = await readFile(file);
    const crlf = /^[^\n]*\r\n/.test(decodeText(bytes));
    return (findBom(bytes) ? '\ufeff' : '') + (crlf ? withLineFeeds(text).replaceAll('\n', '\r\n') : text);
  } catch {
    return text;
  }
}

/**
 * Writes a person's file so that a crash leaves the old content or the new. A link stays a link, and the file keeps
 * its permissions and its line ends. `like` is the file to take the line ends from.
 */
export async function saveText(path: string, text: string, like = path): Promise<void> {
  const file = await realpath(path).catch(() => path);
  const temporary = join(dirname(file), `.${basename(file).slice(0, 40)}.${randomUUID()}.tmp`);
  try {
    const old = await stat(file).catch(() => undefined);
    if (old && !old.isFile()) throw new InputError(messages.notPlainFile);
    // A rename would replace even a file that is read-only.
    if (old) await access(file, constants.W_OK);
    const handle = await open(temporary, 'wx');
    try {
      if (old) await handle.chmod(old.mode);
      await handle.writeFile(await withSameLineEnds(text, like));
      await handle.sync();
    } finally {
      await handle.close();
    }
    await renameOver(temporary, file);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => {});
    const causes: Record<string, Localizable> = {
      ENOENT: messages.folderMissing,
      EACCES: messages.readOnly,
      ENOSPC: messages.diskFull,
    };
    throw new InputError(messages.notSaved({ path, cause: causes[codeOf(error) ?? ''] ?? reasonOf(error) }));
  }
}
