import pLimit from 'p-limit';
import { type Clock, systemClock } from '../../../base/clock.ts';
import type { ConnectorContext } from '../../../contracts/connector.ts';
import type { PlanRequest, Source, SourcePlan } from '../../../contracts/source.ts';
import { TransientError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/files.ts';
import type { FileRange } from '../content/file-range.ts';
import type { FilesSettings } from '../settings.ts';
import { resolveAddress } from '../systems/addresses.ts';
import { BatchPlanner } from './batch-planner.ts';
import { FileCutter } from './file-cutter.ts';
import { FileNotes, shortened } from './file-notes.ts';
import { FolderScanner, type Listing } from './folder-scanner.ts';
import { packLedger, unpackLedger } from './ledger.ts';
import { matchLedger } from './match-ledger.ts';
import { ReadBudget } from './read-budget.ts';
import { splitsOf } from './splits.ts';

const MAX_WAIT_AT_START = 2000;
const FILES_AT_ONCE = 16;

/** The part of `files` that runs on the driver. Its position is a ledger of the files it has seen, and never a time. */
class FolderSource implements Source<FileRange[], Uint8Array> {
  start: Uint8Array = packLedger([]);
  private readonly settings: FilesSettings;
  private readonly context: ConnectorContext;
  private readonly clock: Clock;
  private readonly scanner: FolderScanner;
  private readonly cutter: FileCutter;
  private readonly notes: FileNotes;
  private present: boolean | undefined;
  private behind = false;
  /** A position and a listing that were found to give nothing to do. */
  private idle: { from: Uint8Array; listing: Listing } | undefined;

  constructor(settings: FilesSettings, context: ConnectorContext, scanner: FolderScanner, clock: Clock) {
    this.settings = settings;
    this.context = context;
    this.clock = clock;
    this.scanner = scanner;
    this.cutter = new FileCutter(settings, scanner, context);
    this.notes = new FileNotes(context.notify, clock);
  }

  async open(saved: Uint8Array | undefined): Promise<void> {
    const { existing, tail } = this.settings;
    // A run with a saved position needs no listing to start, so it can wait for a server that is unreachable.
    const listing = await this.list().catch((error) => {
      if (!saved || !(error instanceof TransientError)) throw error;
    });
    const files = (listing?.files ?? []).filter(({ skip, size }) => skip === undefined && size > 0);
    if (saved || existing) {
      this.start = saved ?? this.start;
      // Files that were put there just before the start belong in the first batch.
      const settled = files.reduce((latest, { settledAt }) => Math.max(latest, settledAt), 0);
      const wait = settled - this.clock.now() + 1;
      if (wait > 1 && wait < MAX_WAIT_AT_START) await this.clock.sleep(wait, this.context.signal);
      return;
    }
    this.start = packLedger(await pLimit(FILES_AT_ONCE).map(files, (file) => this.cutter.preexistingEntry(file)));
    if (tail && files.length > 0) {
      this.context.notify('info', messages.tailingFromEnds);
    }
  }

  async plan({ from, limit }: PlanRequest<Uint8Array>): Promise<SourcePlan<FileRange[], Uint8Array>> {
    const { settings, cutter } = this;
    const listing = await this.list();
    if (this.idle?.from === from && this.idle.listing === listing)
      return { splits: [], position: from, caughtUp: true };

    const now = this.clock.now();
    const { known, undecided, orphans } = await matchLedger(unpackLedger(from), listing, this.scanner, {
      tail: settings.tail,
      now,
    });
    const budget = new ReadBudget(limit, this.behind, settings.maxFilesPerBatch);
    const planner = new BatchPlanner({ settings, cutter, budget, now });
    const entries = [...undecided.values(), ...(listing.complete ? [] : orphans)];
    const replaced = new Set(orphans.map(({ name }) => name));
    // Files that are partly read come first, so a rotated log is finished before its successor begins.
    for (const file of [...listing.files].sort((a, b) => Number(known.has(b)) - Number(known.has(a)))) {
      if (undecided.has(file)) {
        planner.waiting ||= file.settledAt > now;
        continue;
      }
      if (replaced.has(file.keys.name) && !known.has(file) && file.skip === undefined) {
        planner.note(file, messages.replacedContent);
      }
      const entry = await planner.consider(file, known.get(file));
      if (entry) entries.push(entry);
    }
    const cutOff = settings.tail || !listing.complete ? 0 : orphans.filter(({ state }) => state === 'reading').length;
    if (cutOff > 0) {
      this.context.notify(
        'warning',
        cutOff === 1 ? messages.partlyReadFileGone : messages.partlyReadFilesGone({ count: cutOff }),
      );
    }

    const packed = packLedger(entries);
    const position = packed.equals(from) ? from : packed;
    const { ranges, waiting, mustRetry } = planner;
    this.behind = budget.exceeded;
    this.idle = position === from && !waiting && !mustRetry && undecided.size === 0 ? { from, listing } : undefined;
    return {
      splits: splitsOf(ranges, this.context.cores),
      position,
      caughtUp: !waiting,
      read: [...shortened(planner.read), ...this.notes.update(planner.notes)],
    };
  }

  async close(): Promise<void> {
    this.cutter.close();
    await this.scanner.close();
  }

  private async list(): Promise<Listing> {
    const { path } = this.settings;
    const listing = await this.scanner.refresh().catch((error) => {
      this.present = undefined;
      this.context.setStatus({
        state: error instanceof TransientError ? 'waiting' : 'error',
        text: messages.statusCannotList({ path }),
      });
      throw error;
    });
    const { present } = this.scanner;
    if (present !== this.present) {
      const text = present ? messages.statusWatching({ path }) : messages.statusWaiting({ path });
      this.context.setStatus({ state: present ? 'ok' : 'waiting', text });
    }
    this.present = present;
    return listing;
  }
}

export async function openFolderSource(
  settings: FilesSettings,
  context: ConnectorContext,
  saved: Uint8Array | undefined,
  clock: Clock = systemClock,
): Promise<Source<FileRange[], Uint8Array>> {
  const { system, path } = await resolveAddress(settings.path, settings, context);
  const source = new FolderSource(settings, context, new FolderScanner(system, path, settings, clock), clock);
  try {
    await source.open(saved);
  } catch (error) {
    await source.close();
    throw error;
  }
  return source;
}
