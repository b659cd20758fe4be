import type { ConnectorContext } from '../../contracts/connector.ts';
import type { Source } from '../../contracts/source.ts';
import { messageOf, TransientError } from '../../shared/errors.ts';
import { inEnglish } from '../../shared/messages/message.ts';
import { formatOf, type LookupSettings } from './settings.ts';
import { Snapshots } from './snapshots.ts';
import { fitTable, type Origin, type Table } from './table.ts';

const POSTGRES_REFRESH = 30_000;

/** The data that batches are joined with. It is the node's checkpoint. */
export interface Current {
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

function counted(rows: number): string {
  return `${rows.toLocaleString('en')} ${rows === 1 ? 'row' : 'rows'}`;
}

/** The driver's half of a lookup: it refreshes the data between batches, and gives each batch a version. */
export async function openVersions(
  settings: LookupSettings,
  context: ConnectorContext,
  saved: Current | undefined,
): Promise<Source<string, Current | undefined>> {
  const { key, numbers = [], refresh: period = settings.url === undefined ? 0 : POSTGRES_REFRESH } = settings;
  const origin = await openOrigin(settings, context.signal);
  const snapshots = new Snapshots(context.dataDir, settings);
  const noted = new Set<string>();
  let current = saved && snapshots.has(saved.version) ? saved : undefined;
  /** Data that could not be used, which is not read again until it changes. */
  let refused: { stamp: string | undefined; error: unknown } | undefined;
  let complaint: string | undefined;
  let refreshedAt: number | undefined;
  let kept = '';

  async function read(): Promise<Current> {
    const { parse, stamp } = await origin.read((refused ?? current)?.stamp);
    if (!parse && refused) throw refused.error;
    if (!parse) return current!;
    let table: Table;
    try {
      table = parse();
      fitTable(origin.name, table, key, numbers);
      refused = undefined;
    } catch (error) {
      refused = { stamp, error };
      throw error;
    }
    const version = await snapshots.save(table);
    for (const note of inEnglish(table.notes ?? [])) {
      if (!noted.has(note)) context.notify('warning', `${origin.name} ${note}`);
      noted.add(note);
    }
    return version === current?.version && stamp === current.stamp
      ? current
      : { version, rows: table.rows.length, stamp };
  }

  /** Throws only while there is no good version to go on with. */
  async function refresh(): Promise<Current> {
    try {
      current = await read();
      if (complaint) context.notify('info', `${origin.name} can be read again.`);
      complaint = undefined;
      context.setStatus({ state: 'ok', text: counted(current.rows) });
    } catch (error) {
      if (!current) throw error;
      const text = `${messageOf(error)} Going on with the last good version, of ${counted(current.rows)}.`;
      if (text !== complaint) context.notify('warning', text);
      complaint = text;
      context.setStatus({ state: 'error', text: `Not refreshed: using the last good ${counted(current.rows)}` });
    }
    return current;
  }

  try {
    await refresh();
  } catch (error) {
    // The first batch waits for a cause that may pass. After an edit it may be planned already, and cannot.
    if (!(error instanceof TransientError) || saved) {
      await origin.close?.();
      throw error;
    }
  }

  return {
    start: current,
    async plan({ batchId }) {
      const due = refreshedAt === undefined || batchId - refreshedAt >= period;
      const position = due || !current ? await refresh() : current;
      if (due) refreshedAt = batchId;
      const { version, rows } = position;
      const read = [
        `${origin.name}: ${counted(rows)}, version ${version.slice(-8)}${complaint ? ', not refreshed' : ''}`,
      ];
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
