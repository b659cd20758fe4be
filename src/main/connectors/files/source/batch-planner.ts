import { codeOf, InputError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/files.ts';
import type { Localizable } from '../../../shared/messages/message.ts';
import type { FileRange } from '../content/file-range.ts';
import type { FilesSettings } from '../settings.ts';
import { causeOf } from '../systems/addresses.ts';
import type { FileCutter } from './file-cutter.ts';
import type { FileNote } from './file-notes.ts';
import type { FoundFile } from './folder-scanner.ts';
import type { Entry } from './ledger.ts';
import type { ReadBudget } from './read-budget.ts';

interface PlannerDependencies {
  settings: FilesSettings;
  cutter: FileCutter;
  budget: ReadBudget;
  now: number;
}

/** Decides, file by file, what one batch reads, what it leaves for later, and what it skips. */
export class BatchPlanner {
  readonly ranges: FileRange[] = [];
  readonly read: Localizable[] = [];
  readonly notes: FileNote[] = [];
  /** Whether a file is settling, or has more than this batch takes. */
  waiting = false;
  /** Whether a file could not be opened. It must be tried again even if the listing shows no change. */
  mustRetry = false;
  private readonly dependencies: PlannerDependencies;

  constructor(dependencies: PlannerDependencies) {
    this.dependencies = dependencies;
  }

  /**
   * Plans what to read of one file, and returns its ledger entry as of the end of this batch. A file has no entry until
   * some of it is read.
   */
  async consider(file: FoundFile, earlier: Entry | undefined): Promise<Entry | undefined> {
    if (!earlier) return this.considerNew(file);
    const { tail, existing } = this.dependencies.settings;
    const moved = file.keys.name !== earlier.name;
    const entry: Entry = { ...earlier, ...file.keys };

    if (tail) {
      if (moved) entry.state = 'rotated';
      this.waiting ||= this.isSettling(file);
      return file.size > entry.offset ? this.take(file, entry) : entry;
    }
    if (entry.state === 'preexisting') {
      if (existing) return this.considerNew(file);
      this.skip(file, messages.preexisting);
    } else if (file.size > entry.size) {
      this.note(file, messages.grownSinceRead, 'warning');
    } else if (moved) this.skip(file, messages.readUnderOtherName);
    else if (file.keys.stamp !== earlier.stamp) {
      this.skip(file, messages.nothingNew);
    }
    return entry.state === 'reading' ? this.take(file, entry) : entry;
  }

  note({ name }: FoundFile, text: Localizable, level: FileNote['level'] = 'info', skipped = false): void {
    this.notes.push({ name, text, level, skipped });
  }

  private skip(file: FoundFile, text: Localizable, level: FileNote['level'] = 'info'): void {
    if (text) this.note(file, text, level, true);
  }

  private isSettling(file: FoundFile): boolean {
    return file.settledAt > this.dependencies.now;
  }

  private async considerNew(file: FoundFile): Promise<Entry | undefined> {
    const { settings, now } = this.dependencies;
    if (file.skip !== undefined) {
      this.skip(file, file.skip);
      return undefined;
    }
    const settling = this.isSettling(file);
    this.waiting ||= settling;
    // A busy log never settles, so a tailed file waits only until its name is old enough. By then a rotated copy can be
    // recognised as one.
    if (settings.tail ? file.agedAt > now : settling) return undefined;
    if (file.size > 0) return this.take(file, undefined);
    if (!settling && !settings.tail) this.skip(file, messages.emptyFile);
    return undefined;
  }

  private async take(file: FoundFile, entry: Entry | undefined): Promise<Entry | undefined> {
    const { settings, cutter, budget } = this.dependencies;
    const settling = this.isSettling(file);
    try {
      cutter.rethrowKnownError(file);
      // A log's last line is complete only when it has a line end, or when nobody writes to the file any more.
      const growing = settings.tail && (entry?.state !== 'rotated' || settling);
      const cut = budget.exhausted ? undefined : await cutter.cut(file, entry, growing, budget);
      this.waiting ||= !cut || cut.more;
      if (!cut) return entry;

      const { ranges, shape } = cut;
      if (!entry && cut.entry) for (const text of shape.notes) this.note(file, text, 'warning');
      if (cut.unfinished && !settling) this.note(file, messages.unfinishedRecord);
      if (ranges.length > 0) {
        const [from, until] = [ranges[0]!.from, ranges.at(-1)!.until];
        const isEntireFile = from === shape.start && until === shape.end && !settings.tail;
        this.read.push(isEntireFile ? file.name : messages.byteRange({ name: file.name, from, until, end: shape.end }));
        this.ranges.push(...ranges);
      }
      return cut.entry;
    } catch (error) {
      if (error instanceof InputError) {
        if (!settling) this.skip(file, error.reason, 'warning');
        return entry;
      }
      if (codeOf(error) === undefined || (error as Error).name === 'AbortError') throw error;
      // Windows locks a file for as long as it is being copied.
      const locked = codeOf(error) === 'EBUSY';
      this.waiting ||= locked;
      this.mustRetry = true;
      this.skip(file, messages.cannotOpen({ reason: causeOf(error) }), locked ? 'info' : 'warning');
      return entry;
    }
  }
}
