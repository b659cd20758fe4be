import { threadEntry } from '../../base/installation.ts';
import { connect } from '../../base/rpc.ts';
import { csvLine } from '../../formats/csv/write-csv.ts';
import { WeirError } from '../../shared/errors.ts';
import type { AnswerTable, Inquiry, TableFormat } from '../../shared/history/inquiry.ts';
import { messages } from '../../shared/messages/catalogs/history.ts';
import { inEnglish } from '../../shared/messages/message.ts';
import type { Answerer } from '../../storage/inquiry/answerer.ts';
import { pipelineFolder } from '../../storage/pipeline-folder.ts';
import type { StartChild } from './child-processes.ts';

/**
 * Yields the answer in one or more pages. The query runs in a child process, which is killed when the caller stops
 * iterating or `signal` aborts.
 */
export async function* inquire(
  { home, startChild }: { home: string; startChild: StartChild },
  name: string,
  inquiry: Inquiry,
  signal: AbortSignal,
): AsyncGenerator<AnswerTable> {
  const child = startChild(threadEntry('workers/inquiry'));
  const answerer = connect<Pick<Answerer, 'open' | 'next'>>(child.port);
  const stop = (): void => answerer.close(new WeirError(messages.queryStopped));
  const ended = child.ended.then((cause) =>
    answerer.close(new WeirError(messages.queryEndedEarly({ cause: cause ?? messages.perhapsOutOfMemory }))),
  );
  signal.addEventListener('abort', stop);
  if (signal.aborted) stop();
  try {
    const columns = await answerer.call('open', pipelineFolder(home, name), inquiry);
    for (let done = false; !done; ) {
      const page = await answerer.call('next');
      done = page.done;
      yield { columns, rows: page.rows };
    }
  } finally {
    signal.removeEventListener('abort', stop);
    child.kill();
    await ended;
  }
}

/** Columns that share a name are numbered, so that an object loses none of them. */
function distinct(columns: string[]): string[] {
  return columns.map((name, at) => (columns.indexOf(name) === at ? name : `${name}_${at + 1}`));
}

/** A table as CSV whose cells are never formulas, or as a JSON array of objects. */
export async function* tableText(pages: AsyncIterable<AnswerTable>, format: TableFormat): AsyncGenerator<string> {
  let [begun, written] = [false, 0];
  for await (const { columns, rows } of pages) {
    if (!begun) yield format === 'csv' ? `${csvLine(columns)}\n` : '[';
    begun = true;
    const names = distinct(columns);
    const lines = inEnglish(rows).map((row) =>
      format === 'csv'
        ? `${csvLine(row)}\n`
        : `${written++ > 0 ? ',' : ''}\n  ${JSON.stringify(Object.fromEntries(names.map((name, at) => [name, row[at]])))}`,
    );
    if (lines.length > 0) yield lines.join('');
  }
  if (format === 'json') yield '\n]\n';
}
