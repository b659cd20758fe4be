import { InputError, messageOf, reasonOf } from '../../shared/errors.ts';
import { type AnswerCell, HISTORY_VIEWS, type Inquiry } from '../../shared/history/inquiry.ts';
import { messages } from '../../shared/messages/catalogs/history.ts';
import { sentences } from '../../shared/text/sentences.ts';
import { type Connection, openSnapshot } from '../database.ts';
import { readBatch } from '../history-queries.ts';
import type { PipelineFolder } from '../pipeline-folder.ts';
import { compareRuns } from './compare-runs.ts';
import { SEARCH_COLUMNS, search } from './search.ts';
import { addViews } from './views.ts';

const PAGE_ROWS = 1000;
const PAGE_CHARACTERS = 2 ** 20;
const PAGE_TIME = 200;
/** Comments and white space, and then a word that begins a query. */
const QUERY = /^(?:\s|--[^\n]*\n|\/\*[\s\S]*?\*\/)*(?:select|with|values|explain\s+query\s+plan\s+(?:select|with))\b/i;
const ONLY = {
  failed: "status != 'COMPLETED'",
  slow: 'processing_time > (SELECT interval FROM runs WHERE runs.run_id = batches.run_id)',
};

type Rows = IterableIterator<unknown[] | undefined>;

function explained<Result>(action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (error instanceof InputError) throw error;
    const hint =
      /no such (table|column)/.test(messageOf(error)) && messages.tables({ tables: Object.keys(HISTORY_VIEWS) });
    throw new InputError(sentences(messages.queryFailed({ reason: reasonOf(error) }), hint));
  }
}

function query(database: Connection, text: string): [string[], Rows] {
  const refusal = new InputError(messages.readOnly);
  // Some pragmas take effect as they are prepared, so the first word is looked at before SQLite sees any.
  if (!QUERY.test(text)) throw refusal;
  const statement = database.prepare(text);
  if (!statement.readonly || !statement.reader) throw refusal;
  return [statement.columns().map(({ name }) => name), statement.safeIntegers().raw().iterate() as Rows];
}

/** The `batches` view gives a failure in English. This puts the stored message in its place, for the window to translate. */
function* withStoredFailures(database: Connection, rows: Rows): Rows {
  const at = HISTORY_VIEWS.batches.indexOf('failure');
  for (const row of rows) {
    if (row?.[at]) row[at] = readBatch(database, Number(row[0]))!.detail!.failure!.message;
    yield row;
  }
}

/** An integer that a number would round is given as its digits. */
function plain(cell: unknown): AnswerCell {
  if (typeof cell === 'bigint') return Number.isSafeInteger(Number(cell)) ? Number(cell) : String(cell);
  return cell instanceof Uint8Array ? messages.byteCount({ count: cell.length }) : (cell as AnswerCell);
}

/** Answers one inquiry, page by page, on a connection that cannot write. */
export class Answerer {
  private rows: Rows = [].values();

  /** Starts the inquiry, and returns the names of its columns. */
  open(folder: PipelineFolder, inquiry: Inquiry): string[] {
    const database = openSnapshot(folder);
    if (inquiry.kind === 'search') {
      this.rows = search(database, inquiry.text);
      return SEARCH_COLUMNS;
    }
    addViews(database);
    database.pragma('query_only = ON');
    if (inquiry.kind === 'runs') {
      const { columns, rows } = compareRuns(database, inquiry.runIds);
      this.rows = rows.values();
      return columns;
    }
    const text =
      inquiry.kind === 'sql' ? inquiry.sql : `SELECT * FROM batches WHERE ${ONLY[inquiry.only]} ORDER BY batch_id DESC`;
    const [columns, rows] = explained(() => query(database, text));
    this.rows = inquiry.kind === 'sql' ? rows : withStoredFailures(database, rows);
    return columns;
  }

  next(): { rows: AnswerCell[][]; done: boolean } {
    const rows: AnswerCell[][] = [];
    const until = performance.now() + PAGE_TIME;
    for (let size = 0; rows.length < PAGE_ROWS && size < PAGE_CHARACTERS && performance.now() < until; ) {
      const { done, value } = explained(() => this.rows.next());
      if (done) return { rows, done };
      if (!value) continue;
      const row = value.map(plain);
      rows.push(row);
      size += row.reduce((total: number, cell) => total + (typeof cell === 'string' ? cell.length : 0), 0);
    }
    return { rows, done: false };
  }
}
