import type { ConnectorContext } from '../../../contracts/connector.ts';
import { InputError } from '../../../shared/errors.ts';
import { ContentReader } from '../content/content.ts';
import type { FileRange } from '../content/file-range.ts';
import { fingerprint, hashOf } from '../content/fingerprint.ts';
import { type FilesSettings, unitOf } from '../settings.ts';
import type { OpenFile } from '../systems/file-system.ts';
import { type FileShape, shapeOf } from './file-shape.ts';
import type { FolderScanner, FoundFile } from './folder-scanner.ts';
import type { Entry } from './ledger.ts';
import type { ReadBudget } from './read-budget.ts';
import { RecordBoundaries } from './record-boundaries.ts';

export interface Cut {
  shape: FileShape;
  ranges: FileRange[];
  /** The file's entry once the ranges are read. */
  entry: Entry | undefined;
  /** Whether the read budget left some of the file for a later batch. */
  more: boolean;
  /** Whether it ends in part of a record. */
  unfinished: boolean;
}

const SMALLEST_RANGE = 1024 * 1024;
const LARGEST_RANGE = 32 * 1024 * 1024;

/** Cuts the next part of a file into ranges of whole records, for the cores to read side by side. */
export class FileCutter {
  private readonly settings: FilesSettings;
  private readonly scanner: FolderScanner;
  private readonly cores: number;
  private readonly contents: ContentReader;
  /** The shapes of unfinished files. They are cached because finding one may mean unpacking the whole file. */
  private readonly shapes = new WeakMap<FoundFile, FileShape | InputError>();

  constructor(settings: FilesSettings, scanner: FolderScanner, { cores, signal }: ConnectorContext) {
    this.settings = settings;
    this.scanner = scanner;
    this.cores = cores;
    this.contents = new ContentReader(signal);
  }

  /** Throws the `InputError` that the file has given before, if it is still as it was then. */
  rethrowKnownError(file: FoundFile): void {
    const known = this.shapes.get(file);
    if (known instanceof InputError) throw known;
  }

  /** Undefined when the file has changed since it was listed. */
  cut(file: FoundFile, entry: Entry | undefined, growing: boolean, budget: ReadBudget): Promise<Cut | undefined> {
    const { tail } = this.settings;
    return this.scanner.withOpenFile(file, !tail && !entry, async (open) => {
      const { shape, boundaries, size, print } = await this.inspect(file, open, tail ? undefined : entry);
      const start = Math.max(shape.start, await boundaries.resume(entry?.offset ?? 0));
      const end = growing ? await boundaries.lastComplete(start, shape.end) : shape.end;
      const granted = end > start ? budget.take(end - start, shape.recordBytes, unitOf(this.settings) !== 'files') : 0;

      const ranges: FileRange[] = [];
      const { path, name, inode } = file;
      const count = Math.max(
        Math.min(this.cores, Math.floor(granted / SMALLEST_RANGE)),
        Math.ceil(granted / LARGEST_RANGE),
      );
      let offset = start;
      for (let piece = 1; piece <= count; piece++) {
        const near = start + Math.ceil((granted * piece) / count);
        const until = near > offset ? await boundaries.next(offset, near, end, growing) : offset;
        if (until > offset)
          ranges.push({ path, name, inode, size, print, from: offset, until, decoding: shape.decoding });
        offset = until;
      }

      const more = start + granted < end && offset < end;
      const cut = { shape, ranges, entry, more, unfinished: !more && offset < shape.end };
      if (ranges.length === 0 && (tail || more)) return cut;
      if (tail) return { ...cut, entry: await this.entryAt(file, open, offset, entry?.state ?? 'reading') };
      if (!more) this.shapes.delete(file);
      return { ...cut, entry: { ...file.keys, size, print, offset, state: more ? 'reading' : 'done' } };
    });
  }

  /** The ledger entry for a file that was there before the first start. Its present content will not be read. */
  async preexistingEntry(file: FoundFile): Promise<Entry> {
    const state = this.settings.tail ? 'reading' : 'preexisting';
    // On such a file system any change makes a new file, so no fingerprint is needed.
    if (this.scanner.system.immutableFiles && !this.settings.tail) {
      return { ...file.keys, size: file.size, print: 0, offset: file.size, state };
    }
    const makeEntry = async (open: OpenFile): Promise<Entry> => {
      const known = this.settings.tail ? await this.inspect(file, open, undefined).catch(() => undefined) : undefined;
      return this.entryAt(file, open, known ? await known.boundaries.lastComplete(0, file.size) : file.size, state);
    };
    const entry = await this.scanner.withOpenFile(file, false, makeEntry).catch(() => undefined);
    // One that cannot be opened is remembered by its name alone.
    return entry ?? { ...file.keys, size: 0, print: hashOf(''), offset: file.size, state };
  }

  close(): void {
    this.contents.close();
  }

  private async entryAt(file: FoundFile, open: OpenFile, offset: number, state: Entry['state']): Promise<Entry> {
    return { ...file.keys, size: offset, print: await fingerprint(open, offset), offset, state };
  }

  /** Inspects the bytes that the entry `begun` covers or, without one, all the bytes that the listing showed. */
  private async inspect(
    file: FoundFile,
    open: OpenFile,
    begun: Entry | undefined,
  ): Promise<{ shape: FileShape; boundaries: RecordBoundaries; size: number; print: number }> {
    const { size, print } = begun ?? { size: file.size, print: await fingerprint(open, file.size) };
    const contentOf = this.contents.of.bind(this.contents, open, { size, print });
    const shape =
      this.shapes.get(file) ??
      (await shapeOf({ name: file.name, size }, contentOf, this.settings).catch((error) => {
        if (error instanceof InputError) return error;
        throw error;
      }));
    this.shapes.set(file, shape);
    if (shape instanceof InputError) throw shape;
    return {
      shape,
      boundaries: new RecordBoundaries(contentOf(shape.decoding.gzip), shape.decoding, this.settings),
      size,
      print,
    };
  }
}
