import { InputError } from '../../shared/errors.ts';
import type { AnswerTable, TableCell } from '../../shared/history/inquiry.ts';
import { messages } from '../../shared/messages/catalogs/history.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { englishOf } from '../../shared/messages/message.ts';
import type { PipelineDocument } from '../../shared/pipeline/pipeline.ts';
import type { Connection } from '../database.ts';
import { readDocument } from '../history-queries.ts';

type Figure = [label: Localizable, value: TableCell];

const NOT_SETTINGS = ['$schema', 'nodes', 'layout', 'notes', 'tests', 'description'];
const DELAYS = { processing_time: messages.processingTime, scheduling_delay: messages.schedulingDelay };
const PERCENTILES = [
  [messages.median, 0.5],
  [messages.percentile95, 0.95],
  [messages.greatest, 1],
] as const;

function rounded(value: TableCell): TableCell {
  return typeof value === 'number' ? Math.round(value * 100) / 100 : value;
}

function figuresOf(database: Connection, runId: number): Figure[] {
  const row = (query: string): TableCell[] => database.prepare(query).raw().get({ runId }) as TableCell[];
  const [batches, records, failed, interval] = row(
    'SELECT batches, records, failed, interval FROM runs WHERE run_id = @runId',
  );
  const [slow, rate] = row(
    `SELECT sum(processing_time > ${Number(interval) || 'NULL'}), 1000 * sum(input_size) / sum(processing_time) FROM batches WHERE run_id = @runId`,
  );
  const figures: Figure[] = [
    [messages.batches, batches!],
    [messages.failedBatches, failed!],
    [messages.records, records!],
    [messages.slowBatches, slow!],
    [messages.processingRate, rate!],
  ];
  for (const [column, timing] of Object.entries(DELAYS)) {
    const sorted = database
      .prepare(`SELECT ${column} FROM batches WHERE run_id = ? ORDER BY 1`)
      .pluck()
      .all(runId) as TableCell[];
    for (const [label, share] of PERCENTILES) {
      figures.push([label({ timing }), sorted[Math.ceil(sorted.length * share) - 1] ?? null]);
    }
  }
  const nodes = 'SELECT node, sum(output), sum(rejected), sum(time) FROM nodes WHERE run_id = ? GROUP BY node';
  for (const [node, output, rejected, time] of database.prepare(nodes).raw().all(runId) as [string, ...TableCell[]][]) {
    figures.push([messages.nodeOutput({ node }), output!]);
    if (rejected) figures.push([messages.nodeRejected({ node }), rejected]);
    if (time) figures.push([messages.nodeTime({ node }), time]);
  }
  return figures;
}

function settingsOf(document: PipelineDocument): Figure[] {
  const written = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value));
  const top = Object.entries(document).filter(([name]) => !NOT_SETTINGS.includes(name));
  const ofNodes = document.nodes.flatMap((node) =>
    Object.entries(node).flatMap(([name, value]) => (name === 'id' ? [] : [[`${node.id}.${name}`, value] as const])),
  );
  return [...top, ...ofNodes].map(([name, value]) => [name, written(value)]);
}

/** One row for each label that either run has: the label, both values, and the change in percent. */
function sideBySide(before: Figure[], after: Figure[]): [Localizable, ...TableCell[]][] {
  const rows = new Map<string, [label: Localizable, then: TableCell, now: TableCell]>();
  for (const [label, value] of before) rows.set(englishOf(label), [label, value, null]);
  for (const [label, value] of after)
    rows.set(englishOf(label), [label, rows.get(englishOf(label))?.[1] ?? null, value]);
  return [...rows.values()].map(([label, then, now]) => {
    const change =
      typeof then === 'number' && typeof now === 'number' && then !== 0 ? Math.round((now / then - 1) * 100) : null;
    return [label, rounded(then), rounded(now), change];
  });
}

/** Two runs' figures side by side, and then the settings in which they differ. It reads the views. */
export function compareRuns(database: Connection, runIds: [number, number]): AnswerTable {
  const [before, after] = runIds.map((runId) => {
    const document = readDocument(database, runId);
    if (document) return { figures: figuresOf(database, runId), settings: settingsOf(document) };
    const [first, last] = database.prepare('SELECT min(run_id), max(run_id) FROM runs').raw().get() as [number, number];
    throw new InputError(messages.runMissing({ runId, first, last }));
  });
  const edits = sideBySide(before!.settings, after!.settings).filter(([, then, now]) => then !== now);
  return {
    // Not a message: column names, which are also keys in JSON.
    columns: ['figure', ...runIds.map((runId) => `run ${runId}`), 'change (%)'],
    rows: [...sideBySide(before!.figures, after!.figures), ...edits],
  };
}
