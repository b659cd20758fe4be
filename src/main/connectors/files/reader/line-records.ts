import { isAscii } from 'node:buffer';
import type { SplitOutput } from '../../../contracts/source.ts';
import { CsvReader } from '../../../formats/csv/read-csv.ts';
import { parseJson } from '../../../formats/json/parse-json.ts';
import { countInvalid, type Encoding, encodingNamed, REPLACEMENT, UTF8 } from '../../../formats/lines/encodings.ts';
import { guessFromLines, unknownMessage } from '../../../formats/lines/guess-encoding.ts';
import { LineCutter, tooLongMessage } from '../../../formats/lines/line-cutter.ts';
import { forEachLine } from '../../../formats/lines/line-ends.ts';
import { reasonOf } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/files.ts';
import type { Localizable } from '../../../shared/messages/message.ts';
import { withEnglish } from '../../../shared/messages/message.ts';
import type { Decoding } from '../content/file-range.ts';
import type { FilesSettings } from '../settings.ts';

interface BadLine {
  text: string;
  /** Counted from the start of the range. */
  line: number;
  /** Continues a sentence such as "line 7 …". */
  fault: Localizable;
}

/** Turns the bytes of one range of a text, JSON Lines or CSV file into records. */
export class LineRecords {
  /** The lines that could not be read. The caller removes them from this list and rejects them. */
  readonly bad: BadLine[] = [];
  /** How many invalid sequences became U+FFFD. */
  invalid = 0;
  encoding: Encoding;
  private undecided: boolean;
  private lines = 0;
  private readonly cutter: LineCutter;
  private readonly csv: CsvReader | undefined;
  private readonly emitBlock: SplitOutput['lines'];
  private readonly line: (text: string) => void;

  constructor(decoding: Decoding, { format, maxLineBytes }: FilesSettings, output: SplitOutput) {
    const { notations = [] } = decoding;
    const emit = (notations.length > 0 && output.emitRows?.(notations)) || output.emit;
    this.emitBlock = format === 'text' ? output.lines : undefined;
    this.encoding = encodingNamed(decoding.encoding);
    this.undecided = decoding.undecided;
    this.cutter = new LineCutter(
      { encoding: this.encoding, maxLineBytes, midStream: true },
      {
        block: (bytes) => this.decode(bytes),
        tooLong: (start) => this.omit(`${start}…`, tooLongMessage(maxLineBytes)),
      },
    );
    const bad = (text: string, line: number, fault: Localizable): void => void this.bad.push({ text, line, fault });
    const csv = decoding.csv && new CsvReader(decoding.csv, maxLineBytes, { record: emit, bad });
    this.csv = csv;
    this.line = (text) => {
      this.lines++;
      if (csv) csv.push(text);
      else if (format === 'text') emit(text);
      else this.readJson(text, emit);
    };
  }

  push(chunk: Buffer): void {
    this.cutter.push(chunk);
  }

  end(): void {
    this.cutter.end();
    this.csv?.end();
  }

  /** A warning, if the last row so far looks like a spreadsheet's row of totals. */
  totalsNote(): Localizable | undefined {
    return this.csv?.totalsNote();
  }

  private decode(bytes: Buffer): void {
    // The first bytes that are not ASCII must be decoded here, if the encoding is still to be told from them.
    const taken = this.encoding === UTF8 && (!this.undecided || isAscii(bytes)) ? this.emitBlock?.(bytes) : undefined;
    if (taken !== undefined) {
      this.lines += taken;
      return;
    }
    let text = this.encoding.decode(bytes);
    if (this.undecided && (text.length !== bytes.length || text.includes(REPLACEMENT))) {
      const { basis, encoding } = guessFromLines(bytes);
      if (basis === 'unknown') {
        const fault = unknownMessage(bytes);
        forEachLine(text, (line) => (line.includes(REPLACEMENT) ? this.omit(line, fault) : this.line(line)));
        return;
      }
      [this.encoding, this.undecided] = [encoding, false];
      text = encoding.decode(bytes);
    }
    this.invalid += countInvalid(bytes, text, this.encoding);
    forEachLine(text, this.line);
  }

  private omit(text: string, fault: Localizable): void {
    this.csv?.omit();
    this.bad.push({ text, line: ++this.lines, fault });
  }

  private readJson(text: string, emit: (record: unknown) => void): void {
    // This also takes off the byte-order mark of a file that was joined to this one.
    const json = text.trim();
    if (json === '') return;
    let record: unknown;
    try {
      record = parseJson(json);
    } catch (error) {
      this.bad.push({
        text,
        line: this.lines,
        fault: messages.notJson({ reason: withEnglish(reasonOf(error), (text) => text.replace(/ \(line \d+ .*/, '')) }),
      });
      return;
    }
    emit(record);
  }
}
