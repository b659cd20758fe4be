import { InvalidArgumentError } from 'commander';
import { csvLine } from '../../formats/csv/write-csv.ts';
import type { History } from '../../services/history/history.ts';
import { InputError } from '../../shared/errors.ts';
import type { BatchSummary, PipelineHistory, RunSummary } from '../../shared/history/history.ts';
import { HISTORY_VIEWS, type Inquiry } from '../../shared/history/inquiry.ts';
import { withoutLacks } from '../../shared/history/spark.ts';
import { englishOf, inEnglish } from '../../shared/messages/message.ts';
import { parseDuration } from '../../shared/text/duration.ts';
import { type CommandContext, defineCommand, type Terminal } from '../command.ts';
import { parseCount } from '../options.ts';
import { dateAndTime, milliseconds } from '../wording.ts';
import { completePipelines } from './pipeline-names.ts';

/** Batches are written this many at a time, so that a million of them never stand in memory as text. */
const PAGE = 5000;
const BATCH_HEADINGS = ['BATCH', 'TIME', 'STATUS', 'RECORDS', 'WAITING', 'PROCESSING', 'TOTAL'];
/** Negative widths align left. */
const BATCH_WIDTHS = [-13, -23, -9, 11, 10, 10, 10];
/** For a figure that an imported Spark job does not have. */
const UNKNOWN = '-';

const CSV_COLUMNS = [
  'batchId',
  'runId',
  'status',
  'inputSize',
  'schedulingDelay',
  'processingTime',
  'totalDelay',
] as const;
/** Flags that show something else in place of the batches, and those that narrow the batches. */
const TOOLS = ['runs', 'compare', 'search', 'sql', 'pipeline', 'retention', 'delete'] as const;
const FILTERS = ['failed', 'slow', 'run'] as const;

interface HistoryFlags {
  json?: boolean;
  csv?: boolean;
  failed?: boolean;
  slow?: number | true;
  run?: number;
  runs?: boolean;
  compare?: [number, number];
  search?: string;
  sql?: string;
  pipeline?: boolean;
  retention?: boolean;
  delete?: boolean;
}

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
  if (json) await terminal.out(`${JSON.stringify(inEnglish(readable), null, 2)}\n`);
  else if (readable.length > 0) await terminal.out(pipelineTable(readable));
  if (pipelines.length === 0) terminal.err('No pipeline has run yet. Try "weir demo".\n');
  for (const { unreadable } of pipelines) if (unreadable) terminal.err(`${englishOf(unreadable)}\n`);
  return readable.length < pipelines.length ? 1 : 0;
}

/** With both `failed` and `slow`, a batch that is either is listed. */
function filtered(batches: BatchSummary[], runs: RunSummary[], { failed, slow }: HistoryFlags): BatchSummary[] {
  if (!failed && !slow) return batches;
  const limits = new Map(
    runs.map(({ runId, interval, spark }) => {
      const own = spark?.lacks.includes('interval') ? Number.POSITIVE_INFINITY : interval;
      return [runId, slow === true ? own : (slow ?? Number.POSITIVE_INFINITY)];
    }),
  );
  return batches.filter(
    ({ runId, status, processingTime }) => (failed && status !== 'COMPLETED') || processingTime > limits.get(runId)!,
  );
}

async function listBatches(history: History, name: string, flags: HistoryFlags, terminal: Terminal): Promise<number> {
  const { json, csv, run: runId } = flags;
  const runs = history.existingRuns(name);
  if (runId !== undefined && !runs.some((run) => run.runId === runId))
    throw new InputError(`"${name}" has no run ${runId}. --runs lists those that it has.`);
  const batches = filtered(history.batches(name, { runId, limit: Number.MAX_SAFE_INTEGER }), runs, flags);
  const lineOf = csv
    ? (batch: ListedBatch): string => `${csvLine(CSV_COLUMNS.map((column) => batch[column]))}\n`
    : batchRow;
  await terminal.out(json ? '[' : csv ? `${csvLine(CSV_COLUMNS)}\n` : row(BATCH_HEADINGS, BATCH_WIDTHS));
  for (let from = 0; from < batches.length && !terminal.interrupted.aborted; from += PAGE) {
    const lines = batches
      .slice(from, from + PAGE)
      .map((batch) => withoutLacks(batch, runs[0]!.spark?.lacks))
      .map((batch, index) =>
        json ? `${from + index > 0 ? ',' : ''}\n  ${JSON.stringify(inEnglish(batch))}` : lineOf(batch),
      );
    await terminal.out(lines.join(''));
  }
  if (json) await terminal.out('\n]\n');
  return 0;
}

function parseLimit(text: string): number {
  const limit = parseDuration(/^\d+$/.test(text) ? Number(text) : text);
  if (limit) return limit;
  throw new InvalidArgumentError('Use a duration, such as 500ms or 2s.');
}

function parseRuns(text: string): [number, number] {
  const [, first, second] = /^(\d{1,9}),(\d{1,9})$/.exec(text) ?? [];
  if (first) return [Number(first), Number(second)];
  throw new InvalidArgumentError('Use two run numbers from --runs, such as 1,2.');
}

function inquiryOf({ sql, search, compare }: HistoryFlags): Inquiry | undefined {
  if (search === '') throw new InputError('--search needs some text.');
  if (sql !== undefined) return { kind: 'sql', sql };
  if (search !== undefined) return { kind: 'search', text: search };
  return compare && { kind: 'runs', runIds: compare };
}

async function show(name: string, flags: HistoryFlags, context: CommandContext): Promise<number> {
  const { terminal } = context;
  const services = await context.services('history');
  const asked = TOOLS.filter((flag) => flags[flag] !== undefined);
  if (asked.length === 0) return listBatches(services.history, name, flags, terminal);
  const others = [...asked.slice(1), ...FILTERS.filter((flag) => flags[flag] && !(flag === 'run' && flags.pipeline))];
  if (others.length > 0) throw new InputError(`--${asked[0]} and --${others[0]} do not go together. Use one of them.`);

  if (flags.delete) {
    services.history.delete(name);
    terminal.err(`Deleted the history and the checkpoint of "${name}".\n`);
    return 0;
  }
  const [newest] = services.history.existingRuns(name);
  const tools = await import('./history-tools.ts');
  const format = flags.json ? 'json' : flags.csv ? 'csv' : undefined;
  const inquiry = inquiryOf(flags);
  if (inquiry) await tools.showInquiry(name, inquiry, format, context);
  else if (flags.runs) await tools.showRuns(name, format, context);
  else if (flags.pipeline) await tools.showPipeline(name, flags.run ?? newest!.runId, context);
  else await tools.showRetention(name, format === 'json', context);
  return 0;
}

export const history = defineCommand<HistoryFlags>({
  name: 'history',
  summary: "Lists the pipelines that have run, or one pipeline's batches, oldest first.",
  declare(command) {
    command
      .argument('[name]', "a pipeline's name")
      .option('--json', "an array; batches have the field names of Spark's REST API")
      .option('--csv', 'CSV, in which no cell is a formula')
      .option('--failed', 'only batches that failed or were skipped')
      .option(
        '--slow [duration]',
        'only batches that took longer to process than this, or than their interval',
        parseLimit,
      )
      .option('--run <n>', 'only this run', parseCount)
      .option('--runs', "list the runs, with their outputs' guarantees")
      .option('--compare <a,b>', "two runs' figures and edits, side by side", parseRuns)
      .option('--search <text>', 'the recorded records, samples and errors that hold a text, newest first')
      .option('--sql <query>', `a SELECT over ${Object.keys(HISTORY_VIEWS).join(', ')}`)
      .option('--pipeline', 'the pipeline file as it ran last, or in --run')
      .option('--retention', 'how much is kept, and the limits')
      .option('--delete', 'delete the history for good, and with it the checkpoint');
  },
  async run([name], flags, context) {
    if (flags.json && flags.csv) throw new InputError('--json and --csv do not go together. Use one of them.');
    if (name !== undefined) return show(name, flags, context);
    const [flag] = Object.keys(flags).filter((each) => each !== 'json');
    if (flag) throw new InputError(`--${flag} needs a pipeline's name. "weir history" lists them.`);
    return listPipelines((await context.services('history')).history, flags.json ?? false, context.terminal);
  },
  complete: completePipelines,
});
