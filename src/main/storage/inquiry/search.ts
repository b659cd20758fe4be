import { recordsIn } from '../../formats/recorded-input.ts';
import type { BatchDetail } from '../../shared/history/history.ts';
import type { TableCell } from '../../shared/history/inquiry.ts';
import { englishOf } from '../../shared/messages/message.ts';
import { readInputs } from '../batch-inputs.ts';
import type { Connection } from '../database.ts';
import { sql } from '../prepared.ts';
import { cellOf } from './views.ts';

export const SEARCH_COLUMNS = ['batch_id', 'node', 'found_in', 'record'];

type Candidate = [node: string | null, place: 'input' | 'sample' | 'error', text: string];

function* textsOf(database: Connection, batchId: number, { nodes, failure }: BatchDetail): Generator<Candidate> {
  const storedInFull = new Set<string>();
  for (const [node, input] of readInputs(database, batchId)) {
    if (input.kind !== 'records') continue;
    storedInFull.add(node);
    for (const partition of input.partitions) {
      for (const record of recordsIn([partition])) yield [node, 'input', String(cellOf(record))];
    }
  }
  for (const [node, { samples }] of Object.entries(nodes)) {
    if (!storedInFull.has(node)) for (const { text } of samples) yield [node, 'sample', text];
  }
  for (const error of [...Object.values(nodes).flatMap(({ errors }) => errors), ...(failure ? [failure] : [])]) {
    yield [error.node ?? null, 'error', [error.record, englishOf(error.message)].filter(Boolean).join(': ')];
  }
}

/**
 * Yields matching rows from the newest batch back. It yields undefined after each batch, so that the caller can pause.
 */
export function* search(database: Connection, text: string): Generator<TableCell[] | undefined> {
  // Inside a record that is JSON, quotes and backslashes are escaped.
  const forms = [...new Set([text, JSON.stringify(text).slice(1, -1)])].map((form) => form.toLowerCase());
  const before = sql(
    database,
    'SELECT batch_id, detail FROM batch_details WHERE batch_id < ? ORDER BY 1 DESC LIMIT 1',
  ).raw();
  for (let row = before.get(Number.MAX_SAFE_INTEGER); row; ) {
    const [batchId, detail] = row as [number, string];
    for (const [node, place, found] of textsOf(database, batchId, JSON.parse(detail))) {
      const lowered = found.toLowerCase();
      if (forms.some((form) => lowered.includes(form))) yield [batchId, node, place, found];
    }
    yield undefined;
    row = before.get(batchId);
  }
}
