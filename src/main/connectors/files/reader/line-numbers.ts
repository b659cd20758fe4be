import { encodingNamed } from '../../../formats/lines/encodings.ts';
import { LineSplitter } from '../../../formats/lines/line-splitter.ts';
import { ContentReader, chunksOf } from '../content/content.ts';
import type { FileRange } from '../content/file-range.ts';
import { fingerprint } from '../content/fingerprint.ts';
import type { OpenFile } from '../systems/file-system.ts';

const REMEMBERED_FILES = 64;

/**
 * Counts the lines before a range, which is needed only to report a bad line's number. It resumes from its last count
 * of the same file.
 */
export class LineNumbers {
  private readonly contents: ContentReader;
  private readonly counted = new Map<string, { size: number; print: number; offset: number; lines: number }>();

  constructor(signal: AbortSignal) {
    this.contents = new ContentReader(signal);
  }

  async before(file: OpenFile, range: FileRange): Promise<number> {
    const { path, size, print, from, decoding } = range;
    const known = this.counted.get(path);
    const canResume = known && known.offset <= from && (await fingerprint(file, known.size)) === known.print;
    let { offset, lines } = canResume ? known : { offset: 0, lines: 0 };

    const count = (): void => void lines++;
    const options = { encoding: encodingNamed(decoding.encoding), midStream: true };
    const splitter = new LineSplitter(options, { line: count, tooLong: count });
    for await (const chunk of chunksOf(this.contents.of(file, range, decoding.gzip), offset, from))
      splitter.push(chunk);

    if (this.counted.size >= REMEMBERED_FILES) this.counted.clear();
    this.counted.set(path, { size, print, offset: from, lines });
    return lines;
  }

  close(): void {
    this.contents.close();
  }
}
