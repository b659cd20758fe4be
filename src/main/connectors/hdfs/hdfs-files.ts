import { codeOf, TransientError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/hdfs.ts';
import { childOf, type FileInfo, type FileSystem, RenameRefused, splitAddress } from '../files/systems/file-system.ts';
import { remoteFile } from '../files/systems/remote-file.ts';
import type { RemoteSettings } from '../files/systems/remote-settings.ts';
import { spooledFile } from '../files/systems/spooled-file.ts';
import { WebHdfs } from './web-hdfs.ts';

interface FileStatus {
  pathSuffix: string;
  type: string;
  length: number;
  modificationTime: number;
  /** Never given to another file. Some gateways leave it out. */
  fileId?: number;
}

function infoOf({ type, length, modificationTime, fileId }: FileStatus, path: string): FileInfo {
  return {
    kind: type === 'FILE' ? 'file' : type === 'DIRECTORY' ? 'folder' : 'other',
    size: length,
    modified: modificationTime,
    changed: modificationTime,
    inode: String(fileId || path),
    born: 0,
  };
}

/** HDFS, through the WebHDFS of the namenode in `address`. */
export function hdfsFiles(address: string, settings: RemoteSettings, signal: AbortSignal): FileSystem {
  const web = new WebHdfs(address, settings, signal);

  async function statExisting(path: string): Promise<FileInfo> {
    return infoOf((await web.call('GET', path, { op: 'GETFILESTATUS' }, 'FileStatus')) as FileStatus, path);
  }

  /** LISTSTATUS gives a folder whole, however large, and every version and gateway has it. */
  async function list(folder: string): Promise<Map<string, FileInfo>> {
    const listed = (await web.call('GET', folder, { op: 'LISTSTATUS' }, 'FileStatuses')) as {
      FileStatus: FileStatus[];
    };
    const children = listed.FileStatus.filter(({ pathSuffix }) => pathSuffix !== '');
    return new Map(children.map((child) => [child.pathSuffix, infoOf(child, childOf(folder, child.pathSuffix))]));
  }

  return {
    writesSuccessFile: true,
    stat: (path) =>
      statExisting(path).catch((error) => {
        if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return undefined;
        throw error;
      }),
    names: async (folder) => [...(await list(folder)).keys()],
    list,

    async open(path) {
      const info = await statExisting(path);
      return remoteFile(info, async (position, length) => {
        const bytes = await web.read(path, position, length);
        // A range is asked for by name, and rotation may have given the name to another file.
        if ((await statExisting(path)).inode === info.inode) return bytes;
        throw new TransientError(messages.fileReplaced({ path }));
      });
    },

    checkWritable: async (folder) => void (await web.call('GET', folder, { op: 'CHECKACCESS', fsaction: 'rwx' }, '')),
    makeFolder: async (path) => void (await web.call('PUT', path, { op: 'MKDIRS' }, 'boolean')),
    create: (path) => spooledFile((content) => web.write(path, content)),

    /** Without options, a rename onto a folder would move the batch into it. */
    async publish(staged, final) {
      const query = { op: 'RENAME', destination: splitAddress(final).path.replace(/\/+/g, '/'), renameoptions: 'NONE' };
      const renamed = await web.call('PUT', staged, query, 'boolean');
      if (renamed === false) throw new RenameRefused(messages.renameRefused({ staged }));
    },

    remove: async (folder) => void (await web.call('DELETE', folder, { op: 'DELETE', recursive: 'true' }, 'boolean')),
  };
}
