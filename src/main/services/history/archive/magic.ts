import { closeSync, existsSync, openSync, readSync } from 'node:fs';

/** An exported history begins with this line. A gzip stream of frames follows. */
// Not a message: the file's signature.
const WORDS = 'Weir history ';
export const FORMAT = 1;
export const FIRST_LINE = `${WORDS}${FORMAT}\n`;

/** The format of an exported history. Undefined for any other file, and for one that cannot be read. */
export function formatOf(path: string): number | undefined {
  const start = Buffer.alloc(WORDS.length + 8);
  try {
    const file = openSync(path, 'r');
    try {
      readSync(file, start, 0, start.length, 0);
    } finally {
      closeSync(file);
    }
  } catch {
    return undefined;
  }
  const format = new RegExp(`^${WORDS}(\\d+)\\r?\\n`).exec(start.toString('latin1'))?.[1];
  return format === undefined ? undefined : Number(format);
}

export function isArchive(path: string): boolean {
  return formatOf(path) !== undefined;
}

/** Also true for a file that is only named like an export, so that its error message does not speak of Spark logs. */
export function isMeantAsArchive(path: string): boolean {
  return isArchive(path) || (/\.weir-history(\.(gz|zip))?$/i.test(path) && existsSync(path));
}
