import type { ConnectorContext } from '../../../contracts/connector.ts';
import type { SplitOutput, SplitReader } from '../../../contracts/source.ts';
import { guessedMessage } from '../../../formats/lines/guess-encoding.ts';
import { InputError, TransientError, WeirError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/files.ts';
import { englishOf, type Localizable } from '../../../shared/messages/message.ts';
import { type Content, ContentReader, chunksOf } from '../content/content.ts';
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
    if (error instanceof InputError) throw new WeirError(messages.aboutFile({ name, text: error.reason }));
    throw new TransientError(messages.cannotRead({ name, reason: causeOf(error) }));
  };
}

/** The error is transient, because a retry either finds the file's rotated copy or reports that the file is gone. */
function truncatedError({ name }: FileRange): TransientError {
  return new TransientError(messages.truncatedWhileRead({ name }));
}

/**
 * The part of `files` that runs on each core. A file that has gone causes a warning and not a failure, since no retry
 * of the batch could succeed.
 */
class RangeReader implements SplitReader<FileRange[]> {
  private readonly system: FileSystem;
  private readonly settings: FilesSettings;
  private readonly notify: ConnectorContext['notify'];
  private readonly contents: ContentReader;
  private readonly numbers: LineNumbers;
  private readonly warned = new Set<string>();
  private readonly scanBuffer = Buffer.allocUnsafeSlow(SCAN_BYTES);

  constructor(system: FileSystem, settings: FilesSettings, { notify, signal }: ConnectorContext) {
    this.system = system;
    this.settings = settings;
    this.notify = notify;
    this.contents = new ContentReader(signal);
    this.numbers = new LineNumbers(signal);
  }

  async read(ranges: FileRange[], output: SplitOutput): Promise<void> {
    for (const range of ranges) {
      const file = await findFile(this.system, range).catch(unreadable(range));
      if (!file) {
        this.warn(range, messages.goneBeforeRead);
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
      if (bytes.length < length) throw truncatedError(range);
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
        reject(text, new WeirError(messages.badLine({ name: range.name, line: before + line, fault })));
      }
    };
    const direct = file.readInto && !range.decoding.gzip;
    for await (const chunk of direct ? this.scan(file, range) : chunksOf(content, range.from, range.until)) {
      records.push(chunk);
      await rejectBad();
    }
    records.end();
    await rejectBad();

    const totals = range.until >= range.size ? records.totalsNote() : undefined;
    if (totals) this.warn(range, totals);
    const { encoding, invalid } = records;
    if (encoding.name !== range.decoding.encoding) this.warn(range, guessedMessage(encoding));
    if (invalid > 0) {
      this.warn(range, messages.invalidBytes({ count: invalid, encoding: encoding.name }));
    }
  }

  /** Reads the range into one reused buffer, so each chunk is valid only until the next is read. */
  private *scan(file: OpenFile, range: FileRange): Generator<Buffer> {
    for (let at = range.from, filled = 0; at < range.until; at += filled) {
      try {
        filled = file.readInto!(this.scanBuffer.subarray(0, range.until - at), at);
      } catch (error) {
        unreadable(range)(error);
      }
      if (filled === 0) throw truncatedError(range);
      yield this.scanBuffer.subarray(0, filled);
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
        else reject(record, new WeirError(messages.partialRecord({ name, found: record.length, length })));
      }
    }
  }

  private warn({ name, print }: FileRange, text: Localizable): void {
    const key = `${name} ${print} ${englishOf(text)}`;
    if (this.warned.has(key)) return;
    if (this.warned.size >= REMEMBERED_WARNINGS) this.warned.clear();
    this.warned.add(key);
    this.notify('warning', messages.aboutFile({ name, text }));
  }
}

export async function openRangeReader(
  settings: FilesSettings,
  context: ConnectorContext,
): Promise<SplitReader<FileRange[]>> {
  return new RangeReader((await resolveAddress(settings.path, settings, context)).system, settings, context);
}
