import { pipeline } from 'node:stream/promises';
import { z } from 'zod';
import { inquire, tableText } from '../../services/history/inquiries.ts';
import { guaranteesOf, retentionOf } from '../../services/history/past-facts.ts';
import type { ReplayOptions } from '../../services/history/replays.ts';
import { writeStreamed } from '../../services/history/write-streamed.ts';
import type { ReplayCalls } from '../../shared/contract/replay.ts';
import { InputError } from '../../shared/errors.ts';
import type { AnswerCell, AnswerTable, Inquiry } from '../../shared/history/inquiry.ts';
import { messages } from '../../shared/messages/catalogs/history.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { withEnglish } from '../../shared/messages/message.ts';
import { noticeText } from '../../shared/runs/run.ts';
import type { BackendServices } from '../backend/container.ts';
import { effect, type Handlers, handler, onScreen, text } from './handler.ts';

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

function shortened(cell: AnswerCell): AnswerCell {
  return typeof cell === 'string' && cell.length > SHOWN_WIDTH ? `${cell.slice(0, SHOWN_WIDTH)}…` : cell;
}

async function firstRows(
  services: Pick<BackendServices, 'home' | 'startChild'>,
  name: string,
  asked: Inquiry,
  stopping: AbortSignal,
): Promise<AnswerTable & { cut: boolean }> {
  const ending = new AbortController();
  const timer = setTimeout(() => ending.abort(), TIMEOUT_SECONDS * 1000);
  const table: AnswerTable = { columns: [], rows: [] };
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
    throw new InputError(messages.queryTimedOut({ seconds: TIMEOUT_SECONDS }));
  } finally {
    clearTimeout(timer);
  }
}

/** Runs a replay as the page's one replay, and reports its progress to that page. */
function replaying<Result>(
  { pageWork, emit }: Pick<BackendServices, 'pageWork' | 'emit'>,
  page: number,
  act: (options: ReplayOptions) => Promise<Result>,
): Promise<Result | null> {
  const progress = (done: number, total: number): void => emit('replay.progress', { done, total }, page);
  return pageWork.run(page, 'replay', (signal) => act({ signal, progress }));
}

/** Runs a query or an export of the history `name`, as the page's one inquiry. */
function inquiring<Result>(
  { pageWork, history }: Pick<BackendServices, 'pageWork' | 'history'>,
  page: number,
  name: string,
  act: (signal: AbortSignal) => Promise<Result>,
): Promise<Result | null> {
  history.existingRuns(name);
  return pageWork.run(page, 'inquiry', act);
}

const FOR_REPLAY = ['replays', 'pipelines', 'pageWork', 'emit'] as const;
const FOR_INQUIRY = ['home', 'startChild', 'history', 'pageWork'] as const;

export const replayHandlers: Handlers<ReplayCalls> = {
  'replay.compare': handler(
    named.extend({ edited: onScreen.optional(), range }),
    FOR_REPLAY,
    ({ name, edited, range }, { replays, pipelines, ...services }, page) =>
      replaying(services, page, async (options) => {
        const plan = edited && pipelines.trustedPlan(edited, { offline: true });
        const report = await replays.compare(name, plan, range, options);
        return { report, refillable: plan ? replays.changedWindows(plan) : [] };
      }),
  ),
  'replay.asTest': handler(
    named.extend({ edited: onScreen, batchId: z.int() }),
    FOR_REPLAY,
    ({ name, edited, batchId }, { replays, pipelines, ...services }, page) =>
      replaying(services, page, (options) =>
        replays.asTest(name, pipelines.trustedPlan(edited, { offline: true }), batchId, options),
      ),
  ),
  'replay.send': handler(
    named.extend({ edited: onScreen, range }),
    FOR_REPLAY,
    ({ name, edited, range }, { replays, pipelines, ...services }, page) =>
      replaying(services, page, async (options) => {
        const notices: Localizable[] = [];
        const happened: ReplayOptions['happened'] = (event) => {
          if (event.type === 'noticed' && notices.length < SHOWN_NOTICES)
            notices.push(withEnglish(noticeText(event), (english) => english.trim()));
        };
        const batches = await replays.send(name, pipelines.trustedPlan(edited), range, { ...options, happened });
        return { batches, notices };
      }),
  ),
  'replay.refill': handler(
    z.strictObject({ edited: onScreen, windows: z.array(text).min(1) }),
    FOR_REPLAY,
    ({ edited, windows }, { replays, pipelines, ...services }, page) =>
      replaying(services, page, (options) =>
        replays.refill(pipelines.trustedPlan(edited, { offline: true }), windows, options),
      ),
  ),
  'replay.untrusted': handler(named, ['replays'], ({ name }, { replays }) => replays.untrusted(name)),
  'replay.trust': effect(named, ['replays'], ({ name }, { replays }) => replays.trust(name)),
  'history.cancel': effect(
    z.strictObject({ kind: z.enum(['replay', 'inquiry']) }),
    ['pageWork'],
    ({ kind }, { pageWork }, page) => pageWork.stop(page, kind),
  ),
  'history.ask': handler(named.extend({ inquiry }), FOR_INQUIRY, ({ name, inquiry }, services, page) =>
    inquiring(services, page, name, (signal) => firstRows(services, name, inquiry, signal)),
  ),
  'history.saveTable': handler(
    named.extend({ inquiry, path: text, format: z.enum(['csv', 'json']) }),
    FOR_INQUIRY,
    ({ name, inquiry, path, format }, services, page) =>
      inquiring(services, page, name, (signal) =>
        writeStreamed(path, (output) => {
          // Without a byte-order mark, Excel reads UTF-8 as the system's own encoding.
          if (format === 'csv') output.write('\ufeff');
          return pipeline(tableText(inquire(services, name, inquiry, signal), format), output);
        }),
      ),
  ),
  'history.export': handler(
    named.extend({ path: text, records: z.boolean() }),
    ['home', 'history', 'pageWork'],
    ({ name, path, records }, { home, ...services }, page) =>
      inquiring(services, page, name, async (signal) => {
        const { exportArchive } = await import('../../services/history/archive/export-archive.ts');
        return exportArchive(home, name, path, { records, signal });
      }),
  ),
  'history.retention': handler(named, ['home'], ({ name }, { home }) => retentionOf(home, name) ?? null),
  'history.guarantees': handler(named.extend({ runId: z.int() }), ['home'], ({ name, runId }, { home }) =>
    guaranteesOf(home, name, runId),
  ),
};
