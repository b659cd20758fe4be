import pLimit from 'p-limit';
import { type Clock, systemClock } from '../../../base/clock.ts';
import type { ConnectorContext } from '../../../contracts/connector.ts';
import type { PlanRequest, Source, SourcePlan } from '../../../contracts/source.ts';
import { TransientError } from '../../../shared/errors.ts';
import type { FileRange } from '../content/file-range.ts';
import type { FilesSettings } from '../settings.ts';
import { resolveAddress } from '../systems/addresses.ts';
import { Allowance } from './allowance.ts';
import { BatchPlanner } from './batch-planner.ts';
import { FileCutter } from './file-cutter.ts';
import { FileNotes, shortened } from './file-notes.ts';
import { FolderSurvey, type Listing } from './folder-survey.ts';
import { packLedger, unpackLedger } from './ledger.ts';
import { recognise } from './recognise.ts';
import { splitsOf } from './splits.ts';

const LONGEST_WAIT_AT_START = 2000;
const FILES_AT_ONCE = 16;

/** The driver's half of `files`. Its position is a ledger of the files it has seen, and never a time. */
class FolderSource implements Source<FileRange[], Uint8Array> {
  start: Uint8Array = packLedger([]);
  private readonly settings: FilesSettings;
  private readonly context: ConnectorContext;
  private readonly clock: Clock;
  private readonly survey: FolderSurvey;
  private readonly cutter: FileCutter;
  private readonly notes: FileNotes;
  private present: boolean | undefined;
  private behind = false;
  /** A position and a listing that were found to give nothing to do. */
  private idle: { from: Uint8Array; listing: Listing } | undefined;

  constructor(settings: FilesSettings, context: ConnectorContext, survey: FolderSurvey, clock: Clock) {
    this.settings = settings;
    this.context = context;
    this.clock = clock;
    this.survey = survey;
    this.cutter = new FileCutter(settings, survey, context);
    this.notes = new FileNotes(context.notify, clock);
  }

  async open(saved: Uint8Array | undefined): Promise<void> {
    const { existing, tail } = this.settings;
    // A run that knows where it is can wait for a server that is away.
    const listing = await this.look().catch((error) => {
      if (!saved || !(error instanceof TransientError)) throw error;
    });
    const files = (listing?.files ?? []).filter(({ skip, size }) => skip === undefined && size > 0);
    if (saved || existing) {
      this.start = saved ?? this.start;
      // Files that were put there just before the start belong in the first batch.
      const settled = files.reduce((latest, { settledAt }) => Math.max(latest, settledAt), 0);
      const wait = settled - this.clock.now() + 1;
      if (wait > 1 && wait < LONGEST_WAIT_AT_START) await this.clock.sleep(wait, this.context.signal);
      return;
    }
    this.start = packLedger(await pLimit(FILES_AT_ONCE).map(files, (file) => this.cutter.passOver(file)));
    if (tail && files.length > 0) {
      const remedy = 'To read what they hold already, set "existing": true and start fresh.';
      this.context.notify('info', `follows the files that are there from their ends. ${remedy}`);
    }
  }

  async plan({ from, limit }: PlanRequest<Uint8Array>): Promise<SourcePlan<FileRange[], Uint8Array>> {
    const { settings, cutter } = this;
    const listing = await this.look();
    if (this.idle?.from === from && this.idle.listing === listing)
      return { splits: [], position: from, caughtUp: true };

    const now = this.clock.now();
    const { known, doubtful, orphans } = await recognise(unpackLedger(from), listing, this.survey, {
      tail: settings.tail,
      now,
    });
    const allowance = new Allowance(limit, this.behind, settings.maxFilesPerBatch);
    const planner = new BatchPlanner({ settings, cutter, allowance, now });
    const entries = [...doubtful.values(), ...(listing.complete ? [] : orphans)];
    const replaced = new Set(orphans.map(({ name }) => name));
    // What was begun is finished first, and so is a rotated log before its successor.
    for (const file of [...listing.files].sort((a, b) => Number(known.has(b)) - Number(known.has(a)))) {
      if (doubtful.has(file)) {
        planner.waiting ||= file.settledAt > now;
        continue;
      }
      if (replaced.has(file.keys.name) && !known.has(file) && file.skip === undefined) {
        planner.note(file, 'no longer holds what was read of it, and is read from its start as a new file.');
      }
      const entry = await planner.consider(file, known.get(file));
      if (entry) entries.push(entry);
    }
    const cutOff = settings.tail || !listing.complete ? 0 : orphans.filter(({ state }) => state === 'reading').length;
    if (cutOff > 0) {
      const which = cutOff === 1 ? 'a file was' : `${cutOff} files were`;
      this.context.notify('warning', `${which} deleted or replaced when only partly read. The rest is left out.`);
    }

    const packed = packLedger(entries);
    const position = packed.equals(from) ? from : packed;
    const { ranges, waiting, unsure } = planner;
    this.behind = allowance.exceeded;
    this.idle = position === from && !waiting && !unsure && doubtful.size === 0 ? { from, listing } : undefined;
    return {
      splits: splitsOf(ranges, this.context.cores),
      position,
      caughtUp: !waiting,
      read: [...shortened(planner.read), ...this.notes.update(planner.notes)],
    };
  }

  async close(): Promise<void> {
    this.cutter.close();
    await this.survey.close();
  }

  private async look(): Promise<Listing> {
    const { path } = this.settings;
    const listing = await this.survey.look().catch((error) => {
      this.present = undefined;
      this.context.setStatus({
        state: error instanceof TransientError ? 'waiting' : 'error',
        text: `Cannot list ${path}`,
      });
      throw error;
    });
    const { present } = this.survey;
    if (present !== this.present) {
      const text = present ? `Watching ${path}` : `Waiting for ${path}, which does not exist yet`;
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
  const source = new FolderSource(settings, context, new FolderSurvey(system, path, settings, clock), clock);
  try {
    await source.open(saved);
  } catch (error) {
    await source.close();
    throw error;
  }
  return source;
}
