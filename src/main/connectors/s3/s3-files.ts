import type { AwsSettings } from '../aws/settings.ts';
import { type FileInfo, type FileSystem, splitAddress } from '../files/systems/file-system.ts';
import { FIRST_SPAN, remoteFile } from '../files/systems/remote-file.ts';
import { spooledFile } from '../files/systems/spooled-file.ts';
import { Bucket, type ListedObject } from './bucket.ts';
import { StagedFolders } from './staged-folders.ts';

function keyOf(path: string): string {
  return splitAddress(path).path.slice(1);
}

function prefixOf(folder: string): string {
  return keyOf(folder).replace(/[^/]$/, '$&/');
}

function folderInfo(prefix: string): FileInfo {
  return { kind: 'folder', size: 0, modified: 0, changed: 0, inode: prefix, born: 0 };
}

/** An object is never renamed or changed, only replaced, so its key and its ETag stand for it. */
function objectInfo({ Key, Size = 0, ETag = '', LastModified }: ListedObject): FileInfo {
  const modified = LastModified?.getTime() ?? 0;
  return {
    kind: 'file',
    size: Size,
    modified,
    changed: modified,
    inode: `${ETag.replaceAll('"', '')} ${Key}`,
    born: 0,
  };
}

/** The bucket in `address`, with each prefix that ends in a slash as a folder. */
export async function s3Files(address: string, settings: AwsSettings, signal: AbortSignal): Promise<FileSystem> {
  const bucket = await Bucket.open(splitAddress(address).authority, settings, signal);
  const staging = new StagedFolders(bucket);

  async function list(folder: string, start = ''): Promise<Map<string, FileInfo>> {
    const prefix = prefixOf(folder);
    const { objects, prefixes } = await bucket.list(prefix + start);
    const entries = new Map(objects.map((object) => [object.Key.slice(prefix.length), objectInfo(object)]));
    for (const below of prefixes) {
      // Some tools mark a folder by an empty object of its name.
      const name = below.slice(prefix.length, -1);
      if (!entries.get(name)?.size) entries.set(name, folderInfo(below));
    }
    entries.delete('');
    return entries;
  }

  return {
    immutableFiles: true,

    /**
     * The listing comes first, because S3 gives a reason when it refuses a listing, but none when it refuses a HEAD.
     */
    async stat(path) {
      const [key, prefix] = [keyOf(path), prefixOf(path)];
      if ((await bucket.hasUnder(prefix)) || key === '') return folderInfo(prefix);
      const object = key === prefix ? undefined : await bucket.head(key);
      return object && objectInfo(object);
    },
    names: async (folder, start) => [...(await list(folder, start)).keys()],
    list: (folder) => list(folder),

    async open(path, listed) {
      const { object, bytes } = await bucket.get(keyOf(path), 0, FIRST_SPAN);
      const info = objectInfo(object);
      const fetch = async (position: number, length: number): Promise<Buffer> =>
        (await bucket.get(object.Key, position, length, object.ETag)).bytes;
      // A header gives the time in whole seconds, and a listing may not.
      return remoteFile(listed?.inode === info.inode ? listed : info, fetch, bytes);
    },

    makeFolder: async () => undefined,
    create: (path) => spooledFile((content) => bucket.upload(keyOf(path), content)),
    publish: (staged, final) => staging.publish(prefixOf(staged), prefixOf(final)),
    remove: (folder) => staging.remove(prefixOf(folder)),
  };
}
