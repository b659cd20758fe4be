import type { Clock } from '../../../base/clock.ts';
import { codeOf, TransientError, WeirError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/files.ts';
import { englishOf, type Localizable } from '../../../shared/messages/message.ts';
import { sentences } from '../../../shared/text/sentences.ts';
import { hashOf } from '../content/fingerprint.ts';
import type { FilesSettings } from '../settings.ts';
import { causeOf } from '../systems/addresses.ts';
import type { FileInfo, FileSystem, OpenFile } from '../systems/file-system.ts';
import { type Walk, type WalkedEntry, walkFolder } from './folder-walk.ts';
import type { FileKeys } from './ledger.ts';

/** A file in the listing. Scans return the same object for as long as the file does not change. */
export interface FoundFile extends WalkedEntry {
  keys: FileKeys;
  /** The time at which its name will have existed for the `settle` duration. */
  agedAt: number;
  /** The time at which it will have been unchanged for long enough to be read. */
  settledAt: number;
  /** Whether it was seen to change after it first had content. */
  grew: boolean;
}

/** Scans return the same object for as long as no file in it changes. */
export interface Listing {
  /** Oldest first. */
  files: FoundFile[];
  complete: boolean;
}

/** A folder this small costs less to scan for every batch than a missed event would. */
const SMALL_FOLDER = 32;
const GROWING_FACTOR = 3;
/** Scans between batches take at most about a tenth of the time. */
const MIN_PAUSE = 100;
const PAUSE_PER_FILE = 0.3;
const NO_FOLDER: Listing = { files: [], complete: false };

function isSame(a: FileInfo, b: FileInfo): boolean {
  return a.size === b.size && a.modified === b.modified && a.changed === b.changed && a.inode === b.inode;
}

function isSameReason(a: Localizable | undefined, b: Localizable | undefined): boolean {
  return (a && englishOf(a)) === (b && englishOf(b));
}

/** Keeps a listing of the watched files, and tracks how long each has been unchanged. */
export class FolderScanner {
  /** Whether the folder existed at the last scan. */
  present = false;
  readonly system: FileSystem;
  private readonly path: string;
  private readonly settings: FilesSettings;
  private readonly clock: Clock;
  private listing = NO_FOLDER;
  private scannedAt: number | undefined;
  private dirty = true;
  private scans: Promise<unknown> = Promise.resolve();
  private timer: NodeJS.Timeout | undefined;
  private watched: { rootId: string; started: Promise<(() => Promise<void>) | undefined> } | undefined;
  private closed = false;

  constructor(system: FileSystem, path: string, settings: FilesSettings, clock: Clock) {
    this.system = system;
    this.path = path;
    this.settings = settings;
    this.clock = clock;
  }

  /** Returns the listing, after a new scan if anything may have changed. */
  refresh(): Promise<Listing> {
    const scan = this.scans.then(async () => {
      const { files } = this.listing;
      const age = Math.abs(this.clock.now() - (this.scannedAt ?? 0));
      const settling = files.some(({ settledAt }) => settledAt > this.scannedAt!);
      if (this.dirty || settling || files.length <= SMALL_FOLDER || age >= this.settings.rescan) await this.scan();
      return this.listing;
    });
    this.scans = scan.catch(() => undefined);
    return scan;
  }

  /**
   * Opens a file and calls `use` with it. If the path no longer leads to the file that was listed, it returns undefined
   * instead. The file may have grown since, unless `unchanged` is set.
   */
  async withOpenFile<Result>(
    file: FoundFile,
    unchanged: boolean,
    use: (open: OpenFile) => Promise<Result>,
  ): Promise<Result | undefined> {
    const open = await this.system.open(file.path, file).catch((error) => {
      if (codeOf(error) !== 'ENOENT') throw error;
    });
    try {
      const fits =
        open && (unchanged ? isSame(open.info, file) : open.info.inode === file.inode && open.info.size >= file.size);
      if (fits) return await use(open);
      this.dirty = true;
      return undefined;
    } finally {
      await open?.close();
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.timer);
    await this.scans;
    await this.watch(undefined);
  }

  private async scan(): Promise<void> {
    this.dirty = false;
    const walk = await walkFolder(this.system, this.path, this.settings.recursive).catch((error) => {
      this.dirty = true;
      if (codeOf(error) === 'ENOENT') return undefined;
      if (error instanceof WeirError) throw error;
      throw new TransientError(
        sentences(messages.cannotList({ path: this.settings.path, reason: causeOf(error) }), messages.checkFolder),
      );
    });
    const now = this.clock.now();
    const earlier = new Map(this.listing.files.map((file) => [file.name, file]));
    const files = (walk?.entries ?? []).map((entry) => this.track(entry, earlier.get(entry.name), now));
    const complete = walk?.complete ?? false;
    const same = files.length === earlier.size && files.every((file) => file === earlier.get(file.name));
    if (!same || complete !== this.listing.complete) {
      this.listing = { files: files.sort((a, b) => a.modified - b.modified || (a.name < b.name ? -1 : 1)), complete };
    }
    this.present = walk !== undefined;
    this.scannedAt = now;
    await this.watch(walk);
  }

  private track(entry: WalkedEntry, earlier: FoundFile | undefined, now: number): FoundFile {
    const { settle } = this.settings;
    if (earlier && isSameReason(earlier.skip, entry.skip) && isSame(earlier, entry)) {
      // The clock may have been set back.
      earlier.settledAt = Math.min(earlier.settledAt, now + settle * GROWING_FACTOR);
      earlier.agedAt = Math.min(earlier.agedAt, now + settle);
      return earlier;
    }
    // A server's clock may differ from this computer's, so a file's own change time is trusted only in the first scan.
    const since = this.scannedAt === undefined ? Math.min(now, Math.floor(entry.changed)) : now;
    const unsettled = earlier !== undefined && earlier.size > 0 && earlier.settledAt > now;
    const grew = unsettled && !this.settings.tail && (earlier.grew || entry.size > earlier.size);
    const keys = {
      name: hashOf(entry.name),
      id: hashOf(`${entry.inode} ${entry.born}`),
      stamp: hashOf(`${entry.size} ${entry.modified} ${entry.changed}`),
    };
    const settledAt = since + settle * (grew ? GROWING_FACTOR : 1);
    return { ...entry, keys, grew, agedAt: earlier?.agedAt ?? since + settle, settledAt };
  }

  private async watch(walk: Walk | undefined): Promise<void> {
    if (walk?.rootId === this.watched?.rootId) return;
    await (await this.watched?.started)?.();
    // If the folder cannot be watched, the periodic rescans still find every change.
    const started = walk && this.system.watch?.(walk.root, walk.depth, () => this.onChange()).catch(() => undefined);
    this.watched = walk && { rootId: walk.rootId, started: Promise.resolve(started) };
  }

  /** Scans between batches, so that a file's settling time starts when it arrives, and not at the next batch. */
  private onChange(): void {
    this.dirty = true;
    if (this.timer || this.closed) return;
    const rescan = (): void => {
      this.timer = undefined;
      // The next batch meets the same error, and reports it.
      this.refresh().catch(() => undefined);
    };
    this.timer = setTimeout(rescan, MIN_PAUSE + this.listing.files.length * PAUSE_PER_FILE);
  }
}
