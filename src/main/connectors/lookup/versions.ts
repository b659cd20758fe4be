import type { ConnectorContext } from '../../contracts/connector.ts';
import type { Source } from '../../contracts/source.ts';
import { reasonOf, TransientError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/lookup.ts';
import { englishOf } from '../../shared/messages/message.ts';
import { formatOf, type LookupSettings } from './settings.ts';
import { Snapshots } from './snapshots.ts';
import { applySettings, type Origin, type Table } from './table.ts';

const POSTGRES_REFRESH = 30_000;

/** The data that batches are joined with. It is the node's checkpoint. */
export interface TableVersion {
  version: string;
  rows: number;
  /** See `Origin.read`. */
  stamp: string | undefined;
}

async function openOrigin(settings: LookupSettings, signal: AbortSignal): Promise<Origin> {
  const format = formatOf(settings)!;
  if (format === 'postgres')
    return (await import('./postgres-origin.ts')).postgresOrigin(settings.url!, settings, signal);
  if (format === 'sqlite') return (await import('./sqlite-origin.ts')).sqliteOrigin(settings.path!, settings);
  return (await import('./text-origin.ts')).textOrigin(settings.path!, format, settings);
}

/**
 * The part of `lookup` that runs on the driver. It refreshes the data between batches, and gives each batch a version.
 */
export async function openVersions(
  settings: LookupSettings,
  context: ConnectorContext,
  saved: TableVersion | undefined,
): Promise<Source<string, TableVersion | undefined>> {
  const { key, numbers = [], refresh: period = settings.url === undefined ? 0 : POSTGRES_REFRESH } = settings;
  const origin = await openOrigin(settings, context.signal);
  const snapshots = new Snapshots(context.dataDir, settings);
  const noted = new Set<string>();
  let current = saved && snapshots.has(saved.version) ? saved : undefined;
  /** Data that could not be used, which is not read again until it changes. */
  let unusable: { stamp: string | undefined; error: unknown } | undefined;
  let lastWarning: string | undefined;
  let refreshedAt: number | undefined;
  let kept = '';

  async function read(): Promise<TableVersion> {
    const { parse, stamp } = await origin.read((unusable ?? current)?.stamp);
    if (!parse && unusable) throw unusable.error;
    if (!parse) return current!;
    let table: Table;
    try {
      table = parse();
      applySettings(origin.name, table, key, numbers, settings.decimal);
      unusable = undefined;
    } catch (error) {
      unusable = { stamp, error };
      throw error;
    }
    const version = await snapshots.save(table);
    for (const note of table.notes ?? []) {
      if (!noted.has(englishOf(note))) context.notify('warning', messages.aboutOrigin({ name: origin.name, note }));
      noted.add(englishOf(note));
    }
    return version === current?.version && stamp === current.stamp
      ? current
      : { version, rows: table.rows.length, stamp };
  }

  /** Throws only while there is no good version to go on with. */
  async function refresh(): Promise<TableVersion> {
    try {
      current = await read();
      if (lastWarning) context.notify('info', messages.readableAgain({ name: origin.name }));
      lastWarning = undefined;
      context.setStatus({ state: 'ok', text: messages.statusRows({ rows: current.rows }) });
    } catch (error) {
      if (!current) throw error;
      const text = messages.keepingLastVersion({ reason: reasonOf(error), rows: current.rows });
      if (englishOf(text) !== lastWarning) context.notify('warning', text);
      lastWarning = englishOf(text);
      context.setStatus({ state: 'error', text: messages.statusStale({ rows: current.rows }) });
    }
    return current;
  }

  try {
    await refresh();
  } catch (error) {
    // After a transient error the node opens anyway, and its first batch retries. That is not safe with a saved
    // position: after an edit, the batch may have been planned already.
    if (!(error instanceof TransientError) || saved) {
      await origin.close?.();
      throw error;
    }
  }

  return {
    start: current,
    async plan({ batchId }) {
      const needsRefresh = refreshedAt === undefined || batchId - refreshedAt >= period;
      const position = needsRefresh || !current ? await refresh() : current;
      if (needsRefresh) refreshedAt = batchId;
      const { version, rows } = position;
      const describe = lastWarning ? messages.staleVersionRead : messages.versionRead;
      const read = [describe({ name: origin.name, rows, version: version.slice(-8) })];
      return { splits: [version], position, caughtUp: true, read };
    },
    // No batch is pending now, so none can ask for another version.
    async acknowledge(position) {
      const versions = [position!.version, current?.version ?? ''];
      if (versions.join() !== kept) await snapshots.keepOnly(versions);
      kept = versions.join();
    },
    close: () => origin.close?.(),
  };
}
