import type { SplitOutput } from '../../../contracts/source.ts';
import { decodeFile } from '../../../formats/lines/guess-encoding.ts';
import { quoteRecord } from '../../../formats/values/display.ts';
import { reasonOf, TransientError, WeirError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/files.ts';
import type { Localizable } from '../../../shared/messages/message.ts';
import { type Content, chunksOf } from '../content/content.ts';
import type { FileRange } from '../content/file-range.ts';
import type { FilesSettings, ParserFile } from '../settings.ts';

function isIterable(value: unknown): value is Iterable<unknown> | AsyncIterable<unknown> {
  return typeof value === 'object' && value !== null && (Symbol.iterator in value || Symbol.asyncIterator in value);
}

/**
 * Passes one file to the user's parser. If the parser throws, the file is rejected, but its earlier records are kept.
 */
export async function runParser(
  { parser, encoding }: FilesSettings,
  { name, path, until }: FileRange,
  content: Content,
  { emit, reject }: SplitOutput,
  warn: (text: Localizable) => void,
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
      throw new WeirError(messages.parserResult({ result: quoteRecord(records) }));
    }
    if (Symbol.iterator in records) for (const record of records) pass(record);
    else for await (const record of records) pass(record);
  } catch (error) {
    if (emitting || error instanceof TransientError) throw error;
    const named = new WeirError(messages.parserFailed({ name, reason: reasonOf(error) }));
    // The stack tells which line of the parser threw.
    reject(path, error instanceof Error ? Object.assign(named, { stack: error.stack }) : named);
  }
}
