import { codeOf, InputError } from '../../../shared/errors.ts';
import type { FileRange } from '../content/file-range.ts';
import type { FilesSettings } from '../settings.ts';
import { causeOf } from '../systems/addresses.ts';
import type { Allowance } from './allowance.ts';
import type { FileCutter } from './file-cutter.ts';
import type { FileNote } from './file-notes.ts';
import type { FoundFile } from './folder-survey.ts';
import type { Entry } from './ledger.ts';

interface PlannerTools {
  settings: FilesSettings;
  cutter: FileCutter;
  allowance: Allowance;
  now: number;
}

/** Decides, file by file, what one batch reads, what it leaves for later, and what it skips. */
export class BatchPlanner {
  readonly ranges: FileRange[] = [];
  readonly read: string[] = [];
  readonly notes: FileNote[] = [];
  /** Whether a file is settling, or has more than this batch takes. */
  waiting = false;
  /** Whether a file may become readable with no change that a listing would show. */
  unsure = false;
  private readonly tools: PlannerTools;

  constructor(tools: PlannerTools) {
    this.tools = tools;
  }

  /** Gives the file's entry for after this batch. It has none until something of it is read. */
  async consider(file: FoundFile, earlier: Entry | undefined): Promise<Entry | undefined> {
    if (!earlier) return this.considerNew(file);
    const { tail, existing } = this.tools.settings;
    const moved = file.keys.name !== earlier.name;
    const entry: Entry = { ...earlier, ...file.keys };

    if (tail) {
      if (moved) entry.state = 'rotated';
      this.waiting ||= this.isSettling(file);
      return file.size > entry.offset ? this.take(file, entry) : entry;
    }
    if (entry.state === 'passed over') {
      if (existing) return this.considerNew(file);
      this.skip(file, 'was there before the first start. Set "existing": true to read it.');
    } else if (file.size > entry.size) {
      const remedy = 'Set "tail": true to follow appends, or raise "settle" for a slow writer.';
      this.note(file, `has grown since it was read, and what was added is skipped. ${remedy}`, 'warning');
    } else if (moved) this.skip(file, 'was read before, under another name.');
    else if (file.keys.stamp !== earlier.stamp) {
      this.skip(file, 'was read before, and holds nothing new. Copy it to a new name to read it again.');
    }
    return entry.state === 'reading' ? this.take(file, entry) : entry;
  }

  note({ name }: FoundFile, text: string, level: FileNote['level'] = 'info', skipped = false): void {
    this.notes.push({ name, text, level, skipped });
  }

  private skip(file: FoundFile, text: string, level: FileNote['level'] = 'info'): void {
    if (text) this.note(file, text, level, true);
  }

  private isSettling(file: FoundFile): boolean {
    return file.settledAt > this.tools.now;
  }

  private async considerNew(file: FoundFile): Promise<Entry | undefined> {
    const { settings, now } = this.tools;
    if (file.skip !== undefined) {
      this.skip(file, file.skip);
      return undefined;
    }
    const settling = this.isSettling(file);
    this.waiting ||= settling;
    // A busy log never settles. It waits only long enough to be recognised, should it be a rotated copy.
    if (settings.tail ? file.agedAt > now : settling) return undefined;
    if (file.size > 0) return this.take(file, undefined);
    if (!settling && !settings.tail) this.skip(file, 'is empty. It is read once it holds something.');
    return undefined;
  }

  private async take(file: FoundFile, entry: Entry | undefined): Promise<Entry | undefined> {
    const { settings, cutter, allowance } = this.tools;
    const settling = this.isSettling(file);
    try {
      cutter.refuseAgain(file);
      // The last line of a log is whole only when it has its end, or when nobody writes there any more.
      const growing = settings.tail && (entry?.state !== 'rotated' || settling);
      const cut = allowance.spent ? undefined : await cutter.cut(file, entry, growing, allowance);
      this.waiting ||= !cut || cut.more;
      if (!cut) return entry;

      const { ranges, shape } = cut;
      if (!entry && cut.entry) for (const text of shape.notes) this.note(file, text, 'warning');
      if (cut.unfinished && !settling) this.note(file, 'ends in an unfinished record, which waits for its end.');
      if (ranges.length > 0) {
        const [from, until] = [ranges[0]!.from, ranges.at(-1)!.until];
        const whole = from === shape.start && until === shape.end && !settings.tail;
        this.read.push(whole ? file.name : `${file.name}, bytes ${from} to ${until} of ${shape.end}`);
        this.ranges.push(...ranges);
      }
      return cut.entry;
    } catch (error) {
      if (error instanceof InputError) {
        if (!settling) this.skip(file, error.message, 'warning');
        return entry;
      }
      if (codeOf(error) === undefined || (error as Error).name === 'AbortError') throw error;
      // Windows locks a file for as long as it is being copied.
      const locked = codeOf(error) === 'EBUSY';
      this.waiting ||= locked;
      this.unsure = true;
      this.skip(file, `cannot be opened: ${causeOf(error)}. It is read once it can be.`, locked ? 'info' : 'warning');
      return entry;
    }
  }
}
