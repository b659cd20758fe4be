import { inquire, tableText } from '../../services/history/inquiries.ts';
import { guaranteesOf, retentionOf } from '../../services/history/past-facts.ts';
import { InputError } from '../../shared/errors.ts';
import type { AnswerTable, Inquiry, Table, TableFormat } from '../../shared/history/inquiry.ts';
import { inEnglish } from '../../shared/messages/message.ts';
import { formatDuration } from '../../shared/text/duration.ts';
import type { CommandContext } from '../command.ts';
import { byteSize, counted, dateAndTime } from '../wording.ts';

type Context = Pick<CommandContext, 'terminal' | 'home' | 'services'>;

/** A longer cell runs on past its column. */
const WIDEST_COLUMN = 40;

/** What takes two cells of a terminal: East Asian scripts and their punctuation, and emoji. */
const WIDE = /[\p{sc=Han}\p{sc=Hangul}\u3000-\u30ff\uff01-\uff60\p{Emoji_Presentation}]/gu;

function widthOf(text: string): number {
  return [...text].length + (text.match(WIDE)?.length ?? 0);
}

/** Columns take their widths from the first rows, so that a long answer still streams. */
async function* alignedText(pages: AsyncIterable<AnswerTable>): AsyncGenerator<string> {
  let widths: number[] | undefined;
  let heading: string[] = [];
  for await (const { columns, rows } of pages) {
    heading = columns;
    if (rows.length === 0) continue;
    const texts = [...(widths ? [] : [columns]), ...inEnglish(rows)].map((row) =>
      row.map((cell) => String(cell ?? '').replaceAll('\n', '\\n')),
    );
    widths ??= columns.map((_, at) => Math.min(WIDEST_COLUMN, Math.max(...texts.map((row) => widthOf(row[at]!)))));
    yield texts
      .map(
        (row) =>
          `${row
            .map((cell, at) => cell + ' '.repeat(Math.max(0, widths![at]! - widthOf(cell))))
            .join('  ')
            .trimEnd()}\n`,
      )
      .join('');
  }
  if (!widths) yield `${heading.join('  ')}\n`;
}

export async function showInquiry(
  name: string,
  inquiry: Inquiry,
  format: TableFormat | undefined,
  { terminal, services }: Context,
): Promise<void> {
  const pages = inquire(await services('home', 'startChild'), name, inquiry, terminal.interrupted);
  for await (const text of format ? tableText(pages, format) : alignedText(pages)) await terminal.out(text);
}

/** Oldest first. */
export async function showRuns(
  name: string,
  format: TableFormat | undefined,
  { terminal, services }: Context,
): Promise<void> {
  const { home, history } = await services('home', 'history');
  async function* table(): AsyncGenerator<Table> {
    const rows = history.runs(name).map(({ runId, startedAt, interval, batches, records, failed, spark }) => {
      const outputs = Object.entries(guaranteesOf(home, name, runId)).map(([id, promise]) => `${id}: ${promise}`);
      const lacks = spark?.lacks ?? [];
      const figures = [
        lacks.includes('interval') ? null : formatDuration(interval),
        batches,
        lacks.includes('inputSize') ? null : records,
      ];
      return [runId, dateAndTime(startedAt), ...figures, failed, outputs.join('; ')];
    });
    yield { columns: ['run', 'started', 'interval', 'batches', 'records', 'failed', 'outputs'], rows: rows.reverse() };
  }
  for await (const text of format ? tableText(table(), format) : alignedText(table())) await terminal.out(text);
}

export async function showPipeline(name: string, runId: number, { terminal, services }: Context): Promise<void> {
  const { history } = await services('history');
  const document = history.document(name, runId);
  if (!document) throw new InputError(`"${name}" has no run ${runId}. --runs lists those that it has.`);
  await terminal.out(`${JSON.stringify({ ...document, name }, null, 2)}\n`);
}

export async function showRetention(name: string, json: boolean, { terminal, home }: Context): Promise<void> {
  const facts = retentionOf(home, name)!;
  const { usedBytes, batches, firstBatchId, firstKeptId, limits } = facts;
  const since = (batchId: number | undefined): string =>
    batchId === undefined ? 'none yet' : `since ${dateAndTime(batchId)} (batch ${batchId})`;
  const lines = [
    `Size: ${byteSize(usedBytes)}${limits ? ` of ${byteSize(limits.bytes)} (keepMiB)` : ''}`,
    `Timings: ${counted(batches, 'batch', 'batches')}${limits ? ` of ${limits.batches.toLocaleString('en')} (keepBatches)` : ''}, ${since(firstBatchId)}`,
    `Records and state: ${since(firstKeptId)}${limits ? `, for ${formatDuration(limits.age)} (keepFor)` : ''}`,
    ...(limits
      ? [`Input: whole up to ${byteSize(limits.inputBytes)} a batch (keepInputMiB), and always from receivers`]
      : []),
  ];
  await terminal.out(`${json ? JSON.stringify(inEnglish(facts), null, 2) : lines.join('\n')}\n`);
}
