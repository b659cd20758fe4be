import type { SplitOutput } from '../../../contracts/source.ts';
import { decodeFile } from '../../../formats/lines/guess-encoding.ts';
import { quoteRecord } from '../../../formats/values/display.ts';
import { messageOf, TransientError, WeirError } from '../../../shared/errors.ts';
import { type Content, chunksOf } from '../content/content.ts';
import type { FileRange } from '../content/file-range.ts';
import type { FilesSettings, ParserFile } from '../settings.ts';

function isIterable(value: unknown): value is Iterable<unknown> | AsyncIterable<unknown> {
  return typeof value === 'object' && value !== null && (Symbol.iterator in value || Symbol.asyncIterator in value);
}

/** Gives one file to the user's parser. If that throws, the file is rejected, and the records it gave before stand. */
export async function runParser(
  { parser, encoding }: FilesSettings,
  { name, path, until }: FileRange,
  content: Content,
  { emit, reject }: SplitOutput,
  warn: (text: string) => void,
): Promise<void> {
  const file: ParserFile = {
    name,
    path,
    bytes: () => content(0, until),
    async text() {
      const { text, note } = decodeFile(await content(0, until), encoding);
      if (note) warn(note);
      return text;
    },
    chunks: () => chunksOf(content, 0, until),
  };
  let emitting = false;
  const pass = (record: unknown): void => {
    emitting = true;
    emit(record);
    emitting = false;
  };
  try {
    const records = (await parser!(file)) ?? [];
    if (!isIterable(records)) {
      throw new WeirError(
        `the parser must return an array of records or yield them, but returned ${quoteRecord(records)}.`,
      );
    }
    if (Symbol.iterator in records) for (const record of records) pass(record);
    else for await (const record of records) pass(record);
  } catch (error) {
    if (emitting || error instanceof TransientError) throw error;
    const named = new WeirError(`"${name}" could not be parsed: ${messageOf(error)}`);
    // The stack tells which line of the parser threw.
    reject(path, error instanceof Error ? Object.assign(named, { stack: error.stack }) : named);
  }
}
