import type { ConnectorContext } from '../../contracts/connector.ts';
import type { SplitOutput } from '../../contracts/source.ts';
import { readCsv } from '../../formats/csv/read-csv.ts';
import { parseJson } from '../../formats/json/parse-json.ts';
import { openRangeReader } from './reader/range-reader.ts';
import type { FilesSettings } from './settings.ts';
import { openFolderSource } from './source/folder-source.ts';

/** Reads the first records of the files that are there, as a first run with `existing` would. */
export async function peekFolder(
  settings: FilesSettings,
  context: ConnectorContext,
  limit: number,
  output: SplitOutput,
): Promise<void> {
  const present = { ...settings, existing: true, settle: 0 };
  const source = await openFolderSource(present, context, undefined);
  const reader = await openRangeReader(present, context);
  try {
    const { splits } = await source.plan({ batchId: 0, from: source.start, limit });
    for (const split of splits) await reader.read(split, output);
  } finally {
    await source.close?.();
    await reader.close?.();
  }
}

/** Parses the lines of a preview or a test as if they were the content of one file. */
export function readAsFile(settings: FilesSettings, lines: string[]): unknown[] {
  if (settings.format === 'jsonl') return lines.map((line) => parseJson(line));
  if (settings.format === 'csv') return readCsv(Buffer.from(lines.join('\n')), { ...settings, encoding: 'utf-8' }).rows;
  return settings.format === 'binary' ? lines.map((line) => Buffer.from(line)) : lines;
}
