import { sep } from 'node:path';
import type { ConnectorContext } from '../../../contracts/connector.ts';
import type { SpecProblem } from '../../../contracts/node-spec.ts';
import { codeOf, messageOf, WeirError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/files.ts';
import type { Localizable } from '../../../shared/messages/message.ts';
import { withoutFullStop } from '../../../shared/text/sentences.ts';
import { accountSettings, checkAccount } from '../../aws/settings.ts';
import { type FileSystem, RenameRefused, splitAddress } from './file-system.ts';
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
const SETTINGS_OF: Record<Kind, (keyof typeof remoteSettings)[]> = {
  S3: ['endpoint', ...(Object.keys(accountSettings) as (keyof typeof remoteSettings)[])],
  HDFS: ['endpoint', 'user'],
};

const CAUSES: Record<string, Localizable> = {
  EACCES: messages.permissionDenied,
  EPERM: messages.notPermitted,
  EBUSY: messages.locked,
  ENOENT: messages.notFound,
  ENOSPC: messages.diskFull,
  EROFS: messages.diskReadOnly,
  ENOTDIR: messages.notAFolder,
  EEXIST: messages.notAFolder,
};

/** A message and a suggestion. Neither quotes the address, which may hold a secret. */
function addressFault(address: string, { endpoint }: RemoteSettings): [Localizable, Localizable] | undefined {
  const { scheme, authority, path } = splitAddress(address);
  const kind = KINDS.get(scheme);
  if (scheme === 'http' || scheme === 'https') return [messages.webAddress({ scheme }), messages.supportedAddresses];
  // Azure's addresses have a container before an @.
  if (!kind) return /:.*@/.test(authority) ? [messages.holdsLogin, messages.loginInHadoop] : undefined;
  // A secret key may hold a slash.
  if (authority.includes('@') || (kind === 'S3' && authority.includes(':') && path.includes('@'))) {
    return [messages.holdsLogin, kind === 'S3' ? messages.loginInKeys : messages.loginInUser];
  }
  if (kind === 'S3') {
    if (/^[\w.-]+$/.test(authority)) return undefined;
    return [messages.noBucket, messages.writeS3Address];
  }
  if (authority === '' ? endpoint : URL.canParse(`http://${authority}`)) return undefined;
  return [messages.noNamenode, messages.writeHdfsAddress({ scheme })];
}

/** What is wrong with an address, or with the settings that say how to reach it. */
export function addressProblems(setting: string, address: string, settings: RemoteSettings): SpecProblem[] {
  const { scheme } = splitAddress(address);
  const fault = scheme && addressFault(address, settings);
  if (fault) return [{ setting, message: messages.aboutSetting({ setting, fault: fault[0] }), suggestion: fault[1] }];
  const kind = KINDS.get(scheme);
  if (scheme && !kind) {
    const message = messages.clusterOnlySetting({ setting, scheme });
    return [
      {
        setting,
        message,
        suggestion: messages.toRunHere({ remedy: messages.supportedAddresses }),
        severity: 'warning',
      },
    ];
  }
  const unused = (Object.keys(remoteSettings) as (keyof typeof remoteSettings)[])
    .filter((name) => settings[name] !== undefined && !(kind && SETTINGS_OF[kind].includes(name)))
    .map((name): SpecProblem => {
      const message = kind
        ? messages.unusedOnRemote({ name, setting, kind })
        : messages.unusedLocally({ name, setting });
      return { setting: name, message, suggestion: messages.removeIt, severity: 'warning' };
    });
  return kind === 'S3' ? [...unused, ...checkAccount(settings)] : unused;
}

/**
 * The file system that an address is on, and the path there. A remote path is the whole address. On a cluster, Hadoop's
 * file system is used, unless the node has connection settings of its own or Spark has no file system for the scheme.
 */
export async function resolveAddress(
  address: string,
  settings: RemoteSettings,
  { signal, callHost }: Pick<ConnectorContext, 'signal'> & Partial<Pick<ConnectorContext, 'callHost'>>,
): Promise<{ system: FileSystem; path: string }> {
  const parts = splitAddress(address);
  const kind = KINDS.get(parts.scheme);
  const path = `${parts.scheme}://${parts.authority}${parts.path}`;
  if (
    callHost &&
    settings.hasHadoop &&
    parts.scheme &&
    !(kind && SETTINGS_OF[kind].some((name) => settings[name] !== undefined))
  ) {
    const { hadoopFiles, hadoopKnows } = await import('./hadoop-files.ts');
    if (await hadoopKnows(callHost, path)) return { system: hadoopFiles(callHost), path };
  }
  if (parts.scheme && !kind) {
    throw new WeirError(
      settings.hasHadoop
        ? messages.noSparkFileSystem({ scheme: parts.scheme })
        : messages.clusterOnly({ scheme: parts.scheme, remedy: messages.supportedAddresses }),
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
export function causeOf(error: unknown): Localizable {
  if (error instanceof WeirError) return withoutFullStop(error.reason);
  if (error instanceof RenameRefused) return error.reason;
  return CAUSES[codeOf(error) ?? ''] ?? messageOf(error);
}
