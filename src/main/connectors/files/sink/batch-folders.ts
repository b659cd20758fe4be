import type { ConnectorContext } from '../../../contracts/connector.ts';
import type { Sink, SinkWriter } from '../../../contracts/sink.ts';
import { warning } from '../../../formats/messages/warnings.ts';
import { hasHalfCharacter } from '../../../formats/values/escaped-text.ts';
import { codeOf, TransientError, WeirError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/files.ts';
import { messages as formatMessages } from '../../../shared/messages/catalogs/formats.ts';
import { sentences } from '../../../shared/text/sentences.ts';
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
const TRANSIENT_CODES = [
  'EBUSY',
  'EAGAIN',
  'EMFILE',
  'ENOSPC',
  'EIO',
  ...(process.platform === 'win32' ? ['EPERM'] : []),
];

function writeError(folder: string, error: unknown): WeirError {
  if (error instanceof WeirError) return error;
  const message = sentences(messages.cannotWrite({ folder, reason: causeOf(error) }), messages.mendOrChangePrefix);
  return TRANSIENT_CODES.includes(codeOf(error) ?? '') ? new TransientError(message) : new WeirError(message);
}

function partName(index: number): string {
  return `part-${String(index).padStart(5, '0')}`;
}

/**
 * The part of `toFiles` that runs on the driver. A batch is committed by the one rename that makes its folder appear.
 */
export async function openBatchFolders(
  { prefix, suffix, ...remote }: FolderSettings,
  context: ConnectorContext,
): Promise<Sink<Ticket, void>> {
  const { system, path } = await resolveAddress(prefix, remote, context);
  const [parent, stem] = partsOf(path);
  const nameOf = (batchId: number): string => `${stem && `${stem}-`}${batchId}${suffix && `.${suffix}`}`;
  // Other outputs may write to the same parent. This ending tells which staging folders this output may clear.
  const ending = `.${hashOf(`${context.home}\n${context.pipeline}\n${context.node}`).toString(36)}.staging`;
  const stagingOf = (batchId: number): string => childOf(parent, `.${nameOf(batchId)}${ending}`);
  const explainingErrors = <Result>(action: () => Promise<Result>): Promise<Result> =>
    action().catch((error) => Promise.reject(writeError(parent, error)));

  const syncFolder = (folder: string, parents: boolean): void => {
    if (context.syncToDisk) system.syncFolder?.(folder, parents);
  };

  await explainingErrors(async () => {
    await system.makeFolder(parent);
    syncFolder(parent, true);
    const stale = (await system.names(parent, '.')).filter((name) => name.startsWith('.') && name.endsWith(ending));
    for (const name of stale) await system.remove(childOf(parent, name));
  });

  /**
   * The highest batch id whose folder this node may have written already: the run's first batch, or the last that the
   * run committed. An existing folder with a higher id belongs to something else.
   */
  let lastOwnBatchId: number | undefined;
  let alreadyWritten = false;

  function folderTakenError(batchId: number): WeirError {
    const folder = childOf(parent, nameOf(batchId));
    return new WeirError(messages.folderTaken({ folder }));
  }

  return {
    begin: (batchId) =>
      explainingErrors(async () => {
        lastOwnBatchId ??= batchId;
        await system.remove(stagingOf(batchId));
        const found = await system.stat(childOf(parent, nameOf(batchId)));
        alreadyWritten = found !== undefined;
        if (found && (found.kind !== 'folder' || batchId > lastOwnBatchId)) throw folderTakenError(batchId);
        if (found) {
          context.notify('info', messages.alreadyWritten({ folder: nameOf(batchId) }));
          return null;
        }
        await system.makeFolder(stagingOf(batchId));
        return stagingOf(batchId);
      }),

    commit: (batchId, parts) =>
      explainingErrors(async () => {
        // The run that renamed the folder into place may have ended before it synced the parent.
        if (alreadyWritten) return syncFolder(parent, false);
        const final = childOf(parent, nameOf(batchId));
        if (parts.length === 0)
          await system.create(childOf(stagingOf(batchId), partName(0))).finish(context.syncToDisk);
        if (system.writesSuccessFile) await system.create(childOf(stagingOf(batchId), '_SUCCESS')).finish(false);
        syncFolder(stagingOf(batchId), false);
        await system.publish(stagingOf(batchId), final).catch(async (error) => {
          if (error instanceof WeirError && codeOf(error) !== 'EEXIST') {
            // The server may have renamed the folder even so, with only its answer being lost.
            lastOwnBatchId = Math.max(lastOwnBatchId!, batchId);
            throw error;
          }
          throw (await system.stat(final)) ? folderTakenError(batchId) : error;
        });
        lastOwnBatchId = Math.max(lastOwnBatchId!, batchId);
        syncFolder(parent, false);
      }),

    abort: (batchId) =>
      system.remove(stagingOf(batchId)).catch((error) => {
        // The batch has already reported that the server is unreachable. Its retry removes the staging folder.
        if (!(error instanceof TransientError)) throw error;
      }),
  };
}

/** The part of `toFiles` that runs on each core, and writes a partition's part file. */
export async function openPartWriter(
  settings: FolderSettings,
  context: ConnectorContext,
): Promise<SinkWriter<Ticket, void>> {
  const { system, path } = await resolveAddress(settings.prefix, settings, context);
  const [parent] = partsOf(path);
  const onHalfCharacter = warning(context, formatMessages.halfCharacter);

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
          if (hasHalfCharacter(line)) onHalfCharacter();
          // A disk error must not go to `onError`, which could skip the record. It fails the batch in `finish` instead.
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
