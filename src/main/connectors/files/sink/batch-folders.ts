import type { ConnectorContext } from '../../../contracts/connector.ts';
import type { Sink, SinkWriter } from '../../../contracts/sink.ts';
import { codeOf, TransientError, WeirError } from '../../../shared/errors.ts';
import { hashOf } from '../content/fingerprint.ts';
import { causeOf, resolveAddress } from '../systems/addresses.ts';
import { childOf, partsOf } from '../systems/file-system.ts';
import type { RemoteSettings } from '../systems/remote-settings.ts';
import { type PartFormat, partLines } from './part-lines.ts';

interface FolderSettings extends PartFormat, RemoteSettings {
  prefix: string;
  suffix: string;
}

/** The staging folder, or null for a batch that is there already. */
export type Ticket = string | null;

/** On Windows, a virus scanner or an indexer that has a file open keeps its folder from being renamed. */
const PASSING_CAUSES = [
  'EBUSY',
  'EAGAIN',
  'EMFILE',
  'ENOSPC',
  'EIO',
  ...(process.platform === 'win32' ? ['EPERM'] : []),
];

function writeError(folder: string, error: unknown): WeirError {
  if (error instanceof WeirError) return error;
  const message = `cannot write in ${folder}: ${causeOf(error)}. Mend that, or change "prefix".`;
  return PASSING_CAUSES.includes(codeOf(error) ?? '') ? new TransientError(message) : new WeirError(message);
}

function partName(index: number): string {
  return `part-${String(index).padStart(5, '0')}`;
}

/** The driver's half of `toFiles`. A batch's folder is its commit record: it appears by one rename. */
export async function openBatchFolders(
  { prefix, suffix, ...remote }: FolderSettings,
  context: ConnectorContext,
): Promise<Sink<Ticket, void>> {
  const { system, path } = await resolveAddress(prefix, remote, context);
  const [parent, stem] = partsOf(path);
  const nameOf = (batchId: number): string => `${stem && `${stem}-`}${batchId}${suffix && `.${suffix}`}`;
  // Other outputs may write beside this one, and their staging is not this one's to clear.
  const ending = `.${hashOf(`${context.home}\n${context.pipeline}\n${context.node}`).toString(36)}.staging`;
  const stagingOf = (batchId: number): string => childOf(parent, `.${nameOf(batchId)}${ending}`);
  const attempt = <Result>(action: () => Promise<Result>): Promise<Result> =>
    action().catch((error) => Promise.reject(writeError(parent, error)));

  const syncNames = (folder: string, parents: boolean): void => {
    if (context.syncToDisk) system.syncNames?.(folder, parents);
  };

  await attempt(async () => {
    await system.makeFolder(parent);
    syncNames(parent, true);
    const stale = (await system.names(parent, '.')).filter((name) => name.startsWith('.') && name.endsWith(ending));
    for (const name of stale) await system.remove(childOf(parent, name));
  });

  /** Only the first batch of a run, or one that this run has committed, can have been written by this node. */
  let mayBeOwnUntil: number | undefined;
  let present = false;

  function clash(batchId: number): WeirError {
    const folder = childOf(parent, nameOf(batchId));
    return new WeirError(`${folder} was made by something else. Give each output a "prefix" or "suffix" of its own.`);
  }

  return {
    begin: (batchId) =>
      attempt(async () => {
        mayBeOwnUntil ??= batchId;
        await system.remove(stagingOf(batchId));
        const found = await system.stat(childOf(parent, nameOf(batchId)));
        present = found !== undefined;
        if (found && (found.kind !== 'folder' || batchId > mayBeOwnUntil)) throw clash(batchId);
        if (found) {
          context.notify('info', `${nameOf(batchId)} is there already, and is not written again.`);
          return null;
        }
        await system.makeFolder(stagingOf(batchId));
        return stagingOf(batchId);
      }),

    commit: (batchId, parts) =>
      attempt(async () => {
        // The run that renamed it may have ended before its sync.
        if (present) return syncNames(parent, false);
        const final = childOf(parent, nameOf(batchId));
        if (parts.length === 0)
          await system.create(childOf(stagingOf(batchId), partName(0))).finish(context.syncToDisk);
        if (system.marksSuccess) await system.create(childOf(stagingOf(batchId), '_SUCCESS')).finish(false);
        syncNames(stagingOf(batchId), false);
        await system.publish(stagingOf(batchId), final).catch(async (error) => {
          if (error instanceof WeirError && codeOf(error) !== 'EEXIST') {
            // A server may have done it all the same, and only its answer is lost.
            mayBeOwnUntil = Math.max(mayBeOwnUntil!, batchId);
            throw error;
          }
          throw (await system.stat(final)) ? clash(batchId) : error;
        });
        mayBeOwnUntil = Math.max(mayBeOwnUntil!, batchId);
        syncNames(parent, false);
      }),

    abort: (batchId) =>
      system.remove(stagingOf(batchId)).catch((error) => {
        // The batch has said that the server is away, and its next try clears up.
        if (!(error instanceof TransientError)) throw error;
      }),
  };
}

/** A core's half of `toFiles`. */
export async function openPartWriter(
  settings: FolderSettings,
  context: ConnectorContext,
): Promise<SinkWriter<Ticket, void>> {
  const { system, path } = await resolveAddress(settings.prefix, settings, context);
  const [parent] = partsOf(path);

  return {
    async open({ index, ticket }) {
      if (ticket === null) return { write: () => {}, finish: () => {} };
      const lineOf = partLines(settings);
      let failure: WeirError | undefined;
      let file: ReturnType<typeof system.create>;
      try {
        file = system.create(childOf(ticket, partName(index)));
      } catch (error) {
        throw writeError(parent, error);
      }
      return {
        write(record) {
          const line = lineOf(record);
          // The disk's fault is not the record's, and must not be skipped with it: it fails the batch at the end.
          try {
            if (!failure) file.write(`${line}\n`);
          } catch (error) {
            failure = writeError(parent, error);
          }
        },
        async finish() {
          if (failure) throw failure;
          await file.finish(context.syncToDisk).catch((error) => Promise.reject(writeError(parent, error)));
        },
        discard: () => file.discard(),
      };
    },
  };
}
