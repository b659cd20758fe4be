import { pipeline } from 'node:stream/promises';
import { z } from 'zod';
import type { Plan } from '../../contracts/plan.ts';
import { inquire, tableText } from '../../services/history/inquiries.ts';
import { guaranteesOf, retentionOf } from '../../services/history/past-facts.ts';
import { type ReplayOptions, Replays } from '../../services/history/replays.ts';
import { writeStreamed } from '../../services/history/write-streamed.ts';
import type { Services } from '../../services/index.ts';
import type { PipelineOnScreen } from '../../shared/contract/pipelines.ts';
import type { ReplayCalls } from '../../shared/contract/replay.ts';
import { InputError } from '../../shared/errors.ts';
import type { Inquiry, Table, TableCell } from '../../shared/history/inquiry.ts';
import { describeNotice } from '../../shared/runs/run.ts';
import { type OpenedPipelines, planOf } from '../backend/opened-pipelines.ts';
import type { PageWork } from '../backend/page-work.ts';
import { type Emit, effect, type Handlers, onScreen, text } from './handler.ts';

const SHOWN_ROWS = 500;
const SHOWN_WIDTH = 1000;
const SHOWN_NOTICES = 5;
const TIMEOUT_SECONDS = 30;

const named = z.strictObject({ name: text });
const range = z.strictObject({ from: z.int().optional(), to: z.int().optional() });
const inquiry = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('sql'), sql: z.string().max(100_000) }),
  z.strictObject({ kind: z.literal('search'), text }),
  z.strictObject({ kind: z.literal('batches'), only: z.enum(['failed', 'slow']) }),
  z.strictObject({ kind: z.literal('runs'), runIds: z.tuple([z.int(), z.int()]) }),
]);

function shortened(cell: TableCell): TableCell {
  return typeof cell === 'string' && cell.length > SHOWN_WIDTH ? `${cell.slice(0, SHOWN_WIDTH)}…` : cell;
}

async function firstRows(
  services: Services,
  name: string,
  asked: Inquiry,
  stopping: AbortSignal,
): Promise<Table & { cut: boolean }> {
  const ending = new AbortController();
  const timer = setTimeout(() => ending.abort(), TIMEOUT_SECONDS * 1000);
  const table: Table = { columns: [], rows: [] };
  stopping.addEventListener('abort', () => ending.abort());
  if (stopping.aborted) ending.abort();
  try {
    for await (const { columns, rows } of inquire(services, name, asked, ending.signal)) {
      table.columns = columns;
      table.rows.push(...rows.map((row) => row.map(shortened)));
      if (table.rows.length > SHOWN_ROWS) return { columns, rows: table.rows.slice(0, SHOWN_ROWS), cut: true };
    }
    return { ...table, cut: false };
  } catch (error) {
    if (stopping.aborted || !ending.signal.aborted) throw error;
    if (table.rows.length > 0) return { ...table, cut: true };
    throw new InputError(
      `Nothing was found in ${TIMEOUT_SECONDS} s. Ask for less, or use "weir history", which has no limit.`,
    );
  } finally {
    clearTimeout(timer);
  }
}

export function replayHandlers(
  services: Services,
  pipelines: OpenedPipelines,
  work: PageWork,
  emit: Emit,
): Handlers<ReplayCalls> {
  const { home, history } = services;
  const replays = new Replays(services);
  const planFor = (shown: PipelineOnScreen, offline = true): Plan =>
    planOf(pipelines.load(pipelines.trustedText(shown), { offline }));

  function replaying<Result>(page: number, act: (options: ReplayOptions) => Promise<Result>): Promise<Result | null> {
    const progress = (done: number, total: number): void => emit('replay.progress', { done, total }, page);
    return work.run(page, 'replay', (signal) => act({ signal, progress }));
  }

  function inquiring<Result>(
    page: number,
    name: string,
    act: (signal: AbortSignal) => Promise<Result>,
  ): Promise<Result | null> {
    history.existingRuns(name);
    return work.run(page, 'inquiry', act);
  }

  return {
    'replay.compare': {
      argument: named.extend({ edited: onScreen.optional(), range }),
      run: ({ name, edited, range }, page) =>
        replaying(page, async (options) => {
          const plan = edited && planFor(edited);
          const report = await replays.compare(name, plan, range, options);
          return { report, refillable: plan ? replays.changedWindows(plan) : [] };
        }),
    },
    'replay.asTest': {
      argument: named.extend({ edited: onScreen, batchId: z.int() }),
      run: ({ name, edited, batchId }, page) =>
        replaying(page, (options) => replays.asTest(name, planFor(edited), batchId, options)),
    },
    'replay.send': {
      argument: named.extend({ edited: onScreen, range }),
      run: ({ name, edited, range }, page) =>
        replaying(page, async (options) => {
          const notices: string[] = [];
          const happened: ReplayOptions['happened'] = (event) => {
            if (event.type === 'noticed' && notices.length < SHOWN_NOTICES) notices.push(describeNotice(event).trim());
          };
          return {
            batches: await replays.send(name, planFor(edited, false), range, { ...options, happened }),
            notices,
          };
        }),
    },
    'replay.refill': {
      argument: z.strictObject({ edited: onScreen, windows: z.array(text).min(1) }),
      run: ({ edited, windows }, page) =>
        replaying(page, (options) => replays.refill(planFor(edited), windows, options)),
    },
    'replay.untrusted': { argument: named, run: ({ name }) => replays.untrusted(name) },
    'replay.trust': effect(named, ({ name }) => replays.trust(name)),
    'history.cancel': effect(z.strictObject({ kind: z.enum(['replay', 'inquiry']) }), ({ kind }, page) =>
      work.stop(page, kind),
    ),
    'history.ask': {
      argument: named.extend({ inquiry }),
      run: ({ name, inquiry }, page) => inquiring(page, name, (signal) => firstRows(services, name, inquiry, signal)),
    },
    'history.saveTable': {
      argument: named.extend({ inquiry, path: text, format: z.enum(['csv', 'json']) }),
      run: ({ name, inquiry, path, format }, page) =>
        inquiring(page, name, (signal) =>
          writeStreamed(path, (output) => {
            // Without this mark, Excel reads UTF-8 as the system's own encoding.
            if (format === 'csv') output.write('\ufeff');
            return pipeline(tableText(inquire(services, name, inquiry, signal), format), output);
          }),
        ),
    },
    'history.export': {
      argument: named.extend({ path: text, records: z.boolean() }),
      run: ({ name, path, records }, page) =>
        inquiring(page, name, async (signal) => {
          const { exportArchive } = await import('../../services/history/archive/export-archive.ts');
          return exportArchive(home, name, path, { records, signal });
        }),
    },
    'history.retention': { argument: named, run: ({ name }) => retentionOf(home, name) ?? null },
    'history.guarantees': {
      argument: named.extend({ runId: z.int() }),
      run: ({ name, runId }) => guaranteesOf(home, name, runId),
    },
  };
}
