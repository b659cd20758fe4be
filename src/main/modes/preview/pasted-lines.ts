import { parseJson } from '../../formats/json/parse-json.ts';
import { InputError, reasonOf } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/preview.ts';

export const MOST_SAMPLE_BATCHES = 20;
const MOST_LINES = 1000;

/** Cuts text into batches at its blank lines, and has `read` turn each batch's lines into records. */
export async function readPasted(text: string, read: (lines: string[]) => Promise<unknown[]>): Promise<unknown[][]> {
  const batches: string[][] = [[]];
  const lines = text.replace(/[\r\n]+$/, '').split(/\r\n?|\n/);
  if (lines.length > MOST_LINES) throw new InputError(messages.tooManyLines({ most: MOST_LINES }));
  for (const line of lines) line === '' ? batches.push([]) : batches.at(-1)!.push(line);
  if (batches.length > MOST_SAMPLE_BATCHES) {
    throw new InputError(messages.tooManyBatches({ most: MOST_SAMPLE_BATCHES }));
  }
  const records = [];
  for (const batch of batches) records.push(await read(batch));
  return records;
}

export function parseLines(lines: string[]): unknown[] {
  return lines.map((line) => {
    try {
      return parseJson(line);
    } catch (error) {
      throw new InputError(messages.lineNotJson({ reason: reasonOf(error) }));
    }
  });
}
