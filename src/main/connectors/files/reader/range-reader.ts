import type { ConnectorContext } from '../../../contracts/connector.ts';
import type { SplitOutput, SplitReader } from '../../../contracts/source.ts';
import { guessedMessage } from '../../../formats/lines/guess-encoding.ts';
import { InputError, TransientError, WeirError } from '../../../shared/errors.ts';
import { type Content, Contents, chunksOf } from '../content/content.ts';
import type { FileRange } from '../content/file-range.ts';
import { type FilesSettings, unitOf } from '../settings.ts';
import { causeOf, resolveAddress } from '../systems/addresses.ts';
import type { FileSystem, OpenFile } from '../systems/file-system.ts';
import { findFile } from './find-file.ts';
import { LineNumbers } from './line-numbers.ts';
import { LineRecords } from './line-records.ts';
import { runParser } from './run-parser.ts';

const REMEMBERED_WARNINGS = 1000;
/** Small enough to stay in the processor's cache between the read and the scan. */
const SCAN_BYTES = 256 * 1024;

function unreadable({ name }: FileRange): (error: unknown) => never {
  return (error) => {
    if (error instanceof InputError) throw new WeirError(`"${name}" ${error.message}`);
    throw new TransientError(`cannot read "${name}": ${causeOf(error)}.`);
  };
}

/** Trying again finds its rotated copy, or reports it gone. */
function cutShort({ name }: FileRange): TransientError {
  return new TransientError(`"${name}" was cut short while it was being read.`);
}

/** A core's half of `files`. A file that has gone is reported and does not fail the batch, which could never pass. */
class RangeReader implements SplitReader<FileRange[]> {
  private readonly system: FileSystem;
  private readonly settings: FilesSettings;
  private readonly notify: ConnectorContext['notify'];
  private readonly contents: Contents;
  private readonly numbers: LineNumbers;
  private readonly warned = new Set<string>();
  private readonly scanned = Buffer.allocUnsafeSlow(SCAN_BYTES);

  constructor(system: FileSystem, settings: FilesSettings, { notify, signal }: ConnectorContext) {
    this.system = system;
    this.settings = settings;
    this.notify = notify;
    this.contents = new Contents(signal);
    this.numbers = new LineNumbers(signal);
  }

  async read(ranges: FileRange[], output: SplitOutput): Promise<void> {
    for (const range of ranges) {
      const file = await findFile(this.system, range).catch(unreadable(range));
      if (!file) {
        this.warn(range, 'was deleted or replaced before it could be read, and its records are left out.');
        continue;
      }
      try {
        await this.readRange(file, range, output);
      } finally {
        await file.close();
      }
    }
  }

  close(): void {
    this.contents.close();
    this.numbers.close();
  }

  private async readRange(file: OpenFile, range: FileRange, output: SplitOutput): Promise<void> {
    const raw = this.contents.of(file, range, range.decoding.gzip);
    const content: Content = async (position, length) => {
      const bytes = await raw(position, length).catch(unreadable(range));
      if (bytes.length < length) throw cutShort(range);
      return bytes;
    };
    if (Object.hasOwn(this.settings, 'parser'))
      await runParser(this.settings, range, content, output, (text) => this.warn(range, text));
    else if (unitOf(this.settings) === 'lines') await this.readLines(file, range, content, output);
    else await this.readBinary(range, content, output);
  }

  private async readLines(file: OpenFile, range: FileRange, content: Content, output: SplitOutput): Promise<void> {
    const { reject } = output;
    const records = new LineRecords(range.decoding, this.settings, output);
    let before: number | undefined;
    const rejectBad = async (): Promise<void> => {
      for (const { text, line, fault } of records.bad.splice(0)) {
        before ??= await this.numbers.before(file, range).catch(unreadable(range));
        reject(text, new WeirError(`"${range.name}" line ${before + line} ${fault}`));
      }
    };
    const direct = file.readInto && !range.decoding.gzip;
    for await (const chunk of direct ? this.scan(file, range) : chunksOf(content, range.from, range.until)) {
      records.push(chunk);
      await rejectBad();
    }
    records.end();
    await rejectBad();

    const { encoding, invalid } = records;
    if (encoding.name !== range.decoding.encoding) this.warn(range, guessedMessage(encoding));
    if (invalid > 0) {
      const count = `${invalid.toLocaleString('en')} byte ${invalid === 1 ? 'sequence that is' : 'sequences that are'}`;
      this.warn(
        range,
        `has ${count} invalid in ${encoding.name}, shown as \ufffd. If its text looks wrong, set "encoding".`,
      );
    }
  }

  /** Each chunk takes the place of the last. */
  private *scan(file: OpenFile, range: FileRange): Generator<Buffer> {
    for (let at = range.from, filled = 0; at < range.until; at += filled) {
      try {
        filled = file.readInto!(this.scanned.subarray(0, range.until - at), at);
      } catch (error) {
        unreadable(range)(error);
      }
      if (filled === 0) throw cutShort(range);
      yield this.scanned.subarray(0, filled);
    }
  }

  private async readBinary(
    { name, from, until }: FileRange,
    content: Content,
    { emit, reject }: SplitOutput,
  ): Promise<void> {
    const length = this.settings.recordLength ?? until;
    for await (const chunk of chunksOf(content, from, until, length)) {
      for (let at = 0; at < chunk.length; at += length) {
        // A copy, so that a record that is kept does not hold on to its chunk.
        const record = Buffer.from(chunk.subarray(at, at + length));
        if (record.length === length) emit(record);
        else
          reject(
            record,
            new WeirError(
              `"${name}" ends in ${record.length} of the ${length} bytes of a record. Check "recordLength".`,
            ),
          );
      }
    }
  }

  private warn({ name, print }: FileRange, text: string): void {
    const key = `${name} ${print} ${text}`;
    if (this.warned.has(key)) return;
    if (this.warned.size >= REMEMBERED_WARNINGS) this.warned.clear();
    this.warned.add(key);
    this.notify('warning', `"${name}" ${text}`);
  }
}

export async function openRangeReader(
  settings: FilesSettings,
  context: ConnectorContext,
): Promise<SplitReader<FileRange[]>> {
  return new RangeReader((await resolveAddress(settings.path, settings, context)).system, settings, context);
}
