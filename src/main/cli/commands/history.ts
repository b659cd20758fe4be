import type { History } from '../../services/history.ts';
import { InputError } from '../../shared/errors.ts';
import type { BatchSummary, PipelineHistory } from '../../shared/history.ts';
import { withoutLacks } from '../../shared/spark.ts';
import { suggest } from '../../shared/suggest.ts';
import { defineCommand, type Terminal } from '../command.ts';
import { dateAndTime, milliseconds } from '../wording.ts';

/** Batches are written this many at a time, so that a million of them never stand in memory as text. */
const PAGE = 5000;
const BATCH_HEADINGS = ['BATCH', 'TIME', 'STATUS', 'RECORDS', 'WAITING', 'PROCESSING', 'TOTAL'];
/** Negative widths align left. */
const BATCH_WIDTHS = [-13, -23, -9, 11, 10, 10, 10];
/** For a figure that an imported Spark job does not have. */
const UNKNOWN = '-';

type ListedBatch = ReturnType<typeof withoutLacks<BatchSummary>>;

function row(cells: string[], widths: number[]): string {
  const padded = cells.map((cell, column) =>
    widths[column]! < 0 ? cell.padEnd(-widths[column]!) : cell.padStart(widths[column]!),
  );
  return `${padded.join('  ').trimEnd()}\n`;
}

function batchRow({ batchId, status, inputSize, schedulingDelay, processingTime, totalDelay }: ListedBatch): string {
  const times = [schedulingDelay, processingTime, totalDelay].map((time) =>
    time === undefined ? UNKNOWN : milliseconds(time),
  );
  return row(
    [String(batchId), dateAndTime(batchId), status, inputSize?.toLocaleString('en') ?? UNKNOWN, ...times],
    BATCH_WIDTHS,
  );
}

/** The name comes last, where wide characters cannot push other columns out of line. */
function pipelineTable(pipelines: (Omit<PipelineHistory, 'records'> & { records?: number })[]): string {
  const rows = pipelines.map(({ name, runs, batches, records, lastBatchId }) => [
    lastBatchId === undefined ? '-' : dateAndTime(lastBatchId),
    ...[runs, batches, records].map((count) => count?.toLocaleString('en') ?? UNKNOWN),
    name,
  ]);
  return [['LAST BATCH', 'RUNS', 'BATCHES', 'RECORDS', 'PIPELINE'], ...rows]
    .map((cells) => row(cells, [-23, 5, 9, 13, -1]))
    .join('');
}

async function listPipelines(history: History, json: boolean, terminal: Terminal): Promise<number> {
  const pipelines = history.pipelines();
  const readable = pipelines
    .filter(({ unreadable }) => unreadable === undefined)
    .map((pipeline) => (pipeline.lacks?.includes('inputSize') ? { ...pipeline, records: undefined } : pipeline));
  if (json) await terminal.out(`${JSON.stringify(readable, null, 2)}\n`);
  else if (readable.length > 0) await terminal.out(pipelineTable(readable));
  if (pipelines.length === 0) terminal.err('No pipeline has run yet. Try "weir demo".\n');
  for (const { unreadable } of pipelines) if (unreadable) terminal.err(`${unreadable}\n`);
  return readable.length < pipelines.length ? 1 : 0;
}

async function listBatches(history: History, name: string, json: boolean, terminal: Terminal): Promise<number> {
  const [newest] = history.runs(name);
  if (!newest) {
    const names = history.pipelines().map((pipeline) => pipeline.name);
    throw new InputError(
      `No pipeline named "${name}" has run. ${names.length > 0 ? suggest(name, names) : 'Try "weir demo".'}`,
    );
  }
  const batches = history.batches(name, { limit: Number.MAX_SAFE_INTEGER });
  await terminal.out(json ? '[' : row(BATCH_HEADINGS, BATCH_WIDTHS));
  for (let from = 0; from < batches.length && !terminal.interrupted.aborted; from += PAGE) {
    const lines = batches
      .slice(from, from + PAGE)
      .map((batch) => withoutLacks(batch, newest.spark?.lacks))
      .map((batch, index) => (json ? `${from + index > 0 ? ',' : ''}\n  ${JSON.stringify(batch)}` : batchRow(batch)));
    await terminal.out(lines.join(''));
  }
  if (json) await terminal.out('\n]\n');
  return 0;
}

export const history = defineCommand<{ json?: boolean }>({
  name: 'history',
  summary: "Lists the pipelines that have run, or one pipeline's batches, oldest first.",
  declare(command) {
    command
      .argument('[name]', "a pipeline's name")
      .option('--json', "an array, with the field names of Spark's REST API");
  },
  run: ([name], { json = false }, { terminal, services }) =>
    name === undefined
      ? listPipelines(services.history, json, terminal)
      : listBatches(services.history, name, json, terminal),
  complete: async (_flag, services) => services.history.pipelines().map(({ name }) => name),
});
