import { sep } from 'node:path';
import type { ConnectorContext } from '../../../contracts/connector.ts';
import type { SpecProblem } from '../../../contracts/node-spec.ts';
import { codeOf, messageOf, WeirError } from '../../../shared/errors.ts';
import { accountSettings, checkAccount } from '../../aws/settings.ts';
import { type FileSystem, splitAddress } from './file-system.ts';
import { type RemoteSettings, remoteSettings } from './remote-settings.ts';

type Kind = 'S3' | 'HDFS';

const KINDS = new Map<string, Kind>([
  ['s3', 'S3'],
  ['s3a', 'S3'],
  ['s3n', 'S3'],
  ['hdfs', 'HDFS'],
  ['webhdfs', 'HDFS'],
  ['swebhdfs', 'HDFS'],
]);
const SETTINGS_OF: Record<Kind, (keyof RemoteSettings)[]> = {
  S3: ['endpoint', ...(Object.keys(accountSettings) as (keyof RemoteSettings)[])],
  HDFS: ['endpoint', 'user'],
};

const USE_OTHERS = 'Use a folder on this computer, or an hdfs://, webhdfs:// or s3:// address.';

const CAUSES: Record<string, string> = {
  EACCES: 'permission is denied',
  EPERM: 'it is not permitted',
  EBUSY: 'another program has it locked',
  ENOENT: 'it is not there',
  ENOSPC: 'the disk is full',
  EROFS: 'the disk is read-only',
  ENOTDIR: 'a file stands where a folder must be',
  EEXIST: 'a file stands where a folder must be',
};

/** A message and a suggestion. Neither quotes the address, which may hold a secret. */
function addressFault(address: string, { endpoint }: RemoteSettings): [string, string] | undefined {
  const { scheme, authority, path } = splitAddress(address);
  const kind = KINDS.get(scheme);
  if (scheme === 'http' || scheme === 'https')
    return [`starts with ${scheme}://, and such addresses are not supported.`, USE_OTHERS];
  // Azure's addresses have a container before an @.
  if (!kind)
    return /:.*@/.test(authority) ? ['holds a login.', "Remove it, and give it in Hadoop's settings."] : undefined;
  // A secret key may hold a slash.
  if (authority.includes('@') || (kind === 'S3' && authority.includes(':') && path.includes('@'))) {
    return [
      'holds a login.',
      `Remove it, and set ${kind === 'S3' ? '"accessKeyId" and "secretAccessKey"' : '"user"'}.`,
    ];
  }
  if (kind === 'S3') {
    if (/^[\w.-]+$/.test(authority)) return undefined;
    return ['names no bucket.', 'Write it like "s3://my-bucket/input". A server of your own goes in "endpoint".'];
  }
  if (authority === '' ? endpoint : URL.canParse(`http://${authority}`)) return undefined;
  return ['names no namenode.', `Write it like "${scheme}://namenode/input".`];
}

/** What is wrong with an address, or with the settings that say how to reach it. */
export function addressProblems(setting: string, address: string, settings: RemoteSettings): SpecProblem[] {
  const { scheme } = splitAddress(address);
  const fault = scheme && addressFault(address, settings);
  if (fault) return [{ setting, message: `"${setting}" ${fault[0]}`, suggestion: fault[1] }];
  const kind = KINDS.get(scheme);
  if (scheme && !kind) {
    const message = `"${setting}" starts with ${scheme}://, which only a Spark cluster can reach.`;
    return [{ setting, message, suggestion: `To run it here: ${USE_OTHERS}`, severity: 'warning' }];
  }
  const unused = (Object.keys(remoteSettings) as (keyof RemoteSettings)[])
    .filter((name) => settings[name] !== undefined && !(kind && SETTINGS_OF[kind].includes(name)))
    .map((name): SpecProblem => {
      const message = `"${name}" has no effect, since "${setting}" is on ${kind ?? 'this computer'}.`;
      return { setting: name, message, suggestion: 'Remove it.', severity: 'warning' };
    });
  return kind === 'S3' ? [...unused, ...checkAccount(settings)] : unused;
}

/**
 * The file system that an address is on, and its path there. A remote path is its whole address. On a cluster that is
 * Hadoop's, unless the node says itself how to reach it, or Spark has none for it.
 */
export async function resolveAddress(
  address: string,
  settings: RemoteSettings,
  { signal, spark }: Pick<ConnectorContext, 'signal' | 'spark'>,
): Promise<{ system: FileSystem; path: string }> {
  const parts = splitAddress(address);
  const kind = KINDS.get(parts.scheme);
  const path = `${parts.scheme}://${parts.authority}${parts.path}`;
  if (spark && parts.scheme && !(kind && SETTINGS_OF[kind].some((name) => settings[name] !== undefined))) {
    const { hadoopFiles, hadoopKnows } = await import('./hadoop-files.ts');
    if (await hadoopKnows(spark, path)) return { system: hadoopFiles(spark), path };
  }
  if (parts.scheme && !kind) {
    throw new WeirError(
      spark
        ? `Spark has no file system for ${parts.scheme}://. Add its connector to spark.jars.packages.`
        : `only a Spark cluster can reach ${parts.scheme}:// addresses. ${USE_OTHERS}`,
    );
  }
  if (kind === 'S3')
    return { system: await (await import('../../s3/s3-files.ts')).s3Files(path, settings, signal), path };
  if (kind === 'HDFS')
    return { system: (await import('../../hdfs/hdfs-files.ts')).hdfsFiles(path, settings, signal), path };
  const { localFiles } = await import('./local-files.ts');
  return { system: localFiles, path: address.replaceAll(sep, '/') };
}

/** A file system's error in plain words, to follow a colon. */
export function causeOf(error: unknown): string {
  if (error instanceof WeirError) return error.message.replace(/\.$/, '');
  return CAUSES[codeOf(error) ?? ''] ?? messageOf(error);
}
