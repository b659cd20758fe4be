import type { ConnectorContext } from '../../../contracts/connector.ts';
import { codeOf, TransientError, WeirError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/files.ts';
import type { SparkRequest } from '../../support/spark-adapter.ts';
import { childOf, type FileInfo, type FileSystem } from './file-system.ts';
import { remoteFile } from './remote-file.ts';
import { spooledFile } from './spooled-file.ts';

type CallHost = ConnectorContext['callHost'];

const UPLOAD_BYTES = 4 * 1024 * 1024;

interface Status {
  name: string;
  folder: boolean;
  size: number;
  modified: number;
  /** Empty where the system has none. */
  inode: string;
}

function infoOf({ folder, size, modified, inode }: Status, path: string): FileInfo {
  return { kind: folder ? 'folder' : 'file', size, modified, changed: modified, inode: inode || path, born: 0 };
}

async function perform(callHost: CallHost, operation: string, path: string, ...more: unknown[]): Promise<Buffer> {
  const parts = [operation, path, ...more].map((part) => (part instanceof Uint8Array ? part : Buffer.from(`${part}`)));
  const [fault, result] = ((await callHost({ hadoop: parts } satisfies SparkRequest)) as Uint8Array[]).map((part) =>
    Buffer.from(part),
  );
  if (fault!.length === 0) return result!;
  const code = String(fault);
  const message = messages.hadoopFailed({ path, reason: String(result).split('\n')[0]!.replace(/\.$/, '') });
  throw Object.assign(code === 'EAGAIN' ? new TransientError(message) : new WeirError(message), { code });
}

/** Whether Spark has a file system for this address. */
export function hadoopKnows(callHost: CallHost, address: string): Promise<boolean> {
  return perform(callHost, 'knows', address).then(
    () => true,
    (error) => codeOf(error) !== 'ENOTSUP' && Promise.reject(error),
  );
}

/** Any file system that Spark is set up for, through the JVM on this machine. */
export function hadoopFiles(callHost: CallHost): FileSystem {
  const change = async (operation: string, path: string, ...more: unknown[]): Promise<void> =>
    void (await perform(callHost, operation, path, ...more));
  const statuses = async (operation: string, path: string): Promise<Status[]> =>
    JSON.parse(String(await perform(callHost, operation, path)));
  const statExisting = async (path: string): Promise<FileInfo> => infoOf((await statuses('stat', path))[0]!, path);
  const list = async (folder: string): Promise<Map<string, FileInfo>> =>
    new Map((await statuses('list', folder)).map((each) => [each.name, infoOf(each, childOf(folder, each.name))]));

  return {
    writesSuccessFile: true,
    stat: (path) =>
      statExisting(path).catch((error) => (codeOf(error) === 'ENOENT' ? undefined : Promise.reject(error))),
    names: async (folder) => [...(await list(folder)).keys()],
    list,
    open: async (path) =>
      remoteFile(await statExisting(path), (at, length) => perform(callHost, 'read', path, at, length)),
    makeFolder: (path) => change('makeFolder', path),
    create: (path) =>
      spooledFile(async ({ size, read }) => {
        await change('create', path);
        try {
          for (let at = 0; at < size; at += UPLOAD_BYTES) await change('append', path, read(at, UPLOAD_BYTES));
        } finally {
          await change('close', path);
        }
      }),
    publish: (staged, final) => change('rename', staged, final),
    remove: (folder) => change('remove', folder),
  };
}
