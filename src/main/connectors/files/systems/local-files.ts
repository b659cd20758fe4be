import {
  type BigIntStats,
  closeSync,
  type Dirent,
  fsync,
  openSync,
  readSync,
  type Stats,
  writeFileSync,
} from 'node:fs';
import { access, constants, type FileHandle, mkdir, open, readdir, rm, stat } from 'node:fs/promises';
import { promisify } from 'node:util';
import { renameOver } from '../../../base/rename.ts';
import { syncFolder, syncFolderAndParents } from '../../../base/sync-folder.ts';
import { encodeText } from '../../../formats/values/escaped-text.ts';
import { codeOf } from '../../../shared/errors.ts';
import { childOf, type FileInfo, type FileSystem, type NewFile } from './file-system.ts';

const WRITE_LENGTH = 64 * 1024;
/** Windows has inode numbers that a double cannot hold. */
const EXACT = { bigint: true } as const;
const UNUSABLE: FileInfo = { kind: 'other', size: 0, modified: 0, changed: 0, inode: '', born: 0 };

function infoOf(stats: BigIntStats): FileInfo {
  return {
    kind: stats.isFile() ? 'file' : stats.isDirectory() ? 'folder' : 'other',
    size: Number(stats.size),
    modified: Number(stats.mtimeNs) / 1e6,
    changed: Number(stats.ctimeNs) / 1e6,
    inode: String(stats.ino),
    // Not every file system keeps a birth time.
    born: Number(stats.birthtimeNs || stats.mtimeNs) / 1e6,
  };
}

async function entryOf(folder: string, entry: Dirent): Promise<[string, FileInfo | undefined]> {
  const unusable = entry.isSymbolicLink() || entry.name.includes('\ufffd');
  const info = await stat(childOf(folder, entry.name), EXACT).then(infoOf, () => (unusable ? UNUSABLE : undefined));
  return [entry.name, info];
}

async function readFully(handle: FileHandle, position: number, length: number): Promise<Buffer> {
  const bytes = Buffer.allocUnsafe(length);
  let filled = 0;
  while (filled < length) {
    const { bytesRead } = await handle.read(bytes, filled, length - filled, position + filled);
    if (bytesRead === 0) break;
    filled += bytesRead;
  }
  return bytes.subarray(0, filled);
}

function create(path: string): NewFile {
  let descriptor: number | undefined = openSync(path, 'w');
  let waiting = '';

  function flush(): void {
    const text = waiting;
    waiting = '';
    writeFileSync(descriptor!, encodeText(text));
  }

  function close(): void {
    const closing = descriptor;
    descriptor = undefined;
    if (closing !== undefined) closeSync(closing);
  }

  return {
    write(text) {
      waiting += text;
      if (waiting.length >= WRITE_LENGTH) flush();
    },
    async finish(sync) {
      flush();
      if (sync) await promisify(fsync)(descriptor!);
      close();
    },
    discard: close,
  };
}

export const localFiles: FileSystem = {
  stat: (path) =>
    stat(path, EXACT).then(infoOf, (error) => {
      if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return undefined;
      throw error;
    }),

  names: (folder) => readdir(folder),

  async list(folder) {
    const entries = await readdir(folder, { withFileTypes: true });
    return new Map(await Promise.all(entries.map((entry) => entryOf(folder, entry))));
  },

  async open(path) {
    const handle = await open(path, 'r');
    try {
      return {
        info: infoOf(await handle.stat(EXACT)),
        read: (position, length) => readFully(handle, position, length),
        readInto: (bytes, position) => readSync(handle.fd, bytes, 0, bytes.length, position),
        close: () => handle.close(),
      };
    } catch (error) {
      await handle.close();
      throw error;
    }
  },

  async watch(folder, depth, changed) {
    const { watch } = await import('chokidar');
    // A folder's watch also reports on its files. On macOS, one for each file would use up the process's handles.
    const ignored = (_path: string, stats?: Stats): boolean => stats?.isFile() === true;
    const watcher = watch(folder, { ignored, depth, ignoreInitial: true, atomic: false, persistent: false });
    // A file that came before the watch was ready raises no event. After an error, rescans still find everything.
    watcher.on('ready', changed).on('all', changed).on('raw', changed).on('error', changed);
    return () => watcher.close();
  },

  checkWritable: (folder) => access(folder, constants.W_OK),
  makeFolder: async (path) => void (await mkdir(path, { recursive: true })),
  create,
  publish: renameOver,
  writesSuccessFile: true,
  syncFolder: (folder, parents) => (parents ? syncFolderAndParents : syncFolder)(folder),
  remove: (folder) => rm(folder, { recursive: true, force: true, maxRetries: 3 }),
};
