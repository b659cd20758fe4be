import type { ConnectorContext } from '../../../contracts/connector.ts';
import { InputError } from '../../../shared/errors.ts';
import { Contents } from '../content/content.ts';
import type { FileRange } from '../content/file-range.ts';
import { fingerprint, hashOf } from '../content/fingerprint.ts';
import { type FilesSettings, unitOf } from '../settings.ts';
import type { OpenFile } from '../systems/file-system.ts';
import type { Allowance } from './allowance.ts';
import { type FileShape, shapeOf } from './file-shape.ts';
import type { FolderSurvey, FoundFile } from './folder-survey.ts';
import type { Entry } from './ledger.ts';
import { RecordEdges } from './record-edges.ts';

export interface Cut {
  shape: FileShape;
  ranges: FileRange[];
  /** The file's entry once the ranges are read. */
  entry: Entry | undefined;
  /** Whether the allowance left some of it for a later batch. */
  more: boolean;
  /** Whether it ends in part of a record. */
  unfinished: boolean;
}

const SMALLEST_RANGE = 1024 * 1024;
const LARGEST_RANGE = 32 * 1024 * 1024;

/** Cuts the next part of a file into ranges of whole records, for the cores to read side by side. */
export class FileCutter {
  private readonly settings: FilesSettings;
  private readonly survey: FolderSurvey;
  private readonly cores: number;
  private readonly contents: Contents;
  /** Of files that are not finished. Working one out may mean unpacking all of it. */
  private readonly shapes = new WeakMap<FoundFile, FileShape | InputError>();

  constructor(settings: FilesSettings, survey: FolderSurvey, { cores, signal }: ConnectorContext) {
    this.settings = settings;
    this.survey = survey;
    this.cores = cores;
    this.contents = new Contents(signal);
  }

  /** Throws the `InputError` that the file has given before, if it is still as it was then. */
  refuseAgain(file: FoundFile): void {
    const known = this.shapes.get(file);
    if (known instanceof InputError) throw known;
  }

  /** Undefined when the file has changed since it was listed. */
  cut(file: FoundFile, entry: Entry | undefined, growing: boolean, allowance: Allowance): Promise<Cut | undefined> {
    const { tail } = this.settings;
    return this.survey.using(file, !tail && !entry, async (open) => {
      const { shape, edges, size, print } = await this.inspect(file, open, tail ? undefined : entry);
      const start = Math.max(shape.start, await edges.resume(entry?.offset ?? 0));
      const end = growing ? await edges.lastComplete(start, shape.end) : shape.end;
      const granted =
        end > start ? allowance.take(end - start, shape.recordBytes, unitOf(this.settings) !== 'files') : 0;

      const ranges: FileRange[] = [];
      const { path, name, inode } = file;
      const count = Math.max(
        Math.min(this.cores, Math.floor(granted / SMALLEST_RANGE)),
        Math.ceil(granted / LARGEST_RANGE),
      );
      let offset = start;
      for (let piece = 1; piece <= count; piece++) {
        const near = start + Math.ceil((granted * piece) / count);
        const until = near > offset ? await edges.next(offset, near, end, growing) : offset;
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

  /** An entry that takes all that the file holds now as dealt with. */
  async passOver(file: FoundFile): Promise<Entry> {
    const state = this.settings.tail ? 'reading' : 'passed over';
    // Whatever changes it makes it another file, so there is no need to look inside.
    if (this.survey.system.replacesWhole && !this.settings.tail) {
      return { ...file.keys, size: file.size, print: 0, offset: file.size, state };
    }
    const pass = async (open: OpenFile): Promise<Entry> => {
      const known = this.settings.tail ? await this.inspect(file, open, undefined).catch(() => undefined) : undefined;
      return this.entryAt(file, open, known ? await known.edges.lastComplete(0, file.size) : file.size, state);
    };
    const entry = await this.survey.using(file, false, pass).catch(() => undefined);
    // One that cannot be opened is remembered by its name alone.
    return entry ?? { ...file.keys, size: 0, print: hashOf(''), offset: file.size, state };
  }

  close(): void {
    this.contents.close();
  }

  private async entryAt(file: FoundFile, open: OpenFile, offset: number, state: Entry['state']): Promise<Entry> {
    return { ...file.keys, size: offset, print: await fingerprint(open, offset), offset, state };
  }

  /** Looks at the bytes that `begun` covers, or else at all that were listed. */
  private async inspect(
    file: FoundFile,
    open: OpenFile,
    begun: Entry | undefined,
  ): Promise<{ shape: FileShape; edges: RecordEdges; size: number; print: number }> {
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
      edges: new RecordEdges(contentOf(shape.decoding.gzip), shape.decoding, this.settings),
      size,
      print,
    };
  }
}
