import { InputError } from '../../shared/errors.ts';
import type { Table, TableCell } from '../../shared/history/inquiry.ts';
import type { PipelineDocument } from '../../shared/pipeline/pipeline.ts';
import type { Connection } from '../database.ts';
import { readDocument } from '../history-queries.ts';

type Figures = Map<string, TableCell>;

const NOT_SETTINGS = ['$schema', 'nodes', 'layout', 'notes', 'tests', 'description'];
const DELAYS = { processing_time: 'processing time', scheduling_delay: 'scheduling delay' };

function rounded(value: TableCell): TableCell {
  return typeof value === 'number' ? Math.round(value * 100) / 100 : value;
}

function figuresOf(database: Connection, runId: number): Figures {
  const row = (query: string): TableCell[] => database.prepare(query).raw().get({ runId }) as TableCell[];
  const [batches, records, failed, interval] = row(
    'SELECT batches, records, failed, interval FROM runs WHERE run_id = @runId',
  );
  const figures: Figures = new Map([
    ['batches', batches!],
    ['failed batches', failed!],
    ['records', records!],
  ]);
  const [slow, rate] = row(
    `SELECT sum(processing_time > ${Number(interval) || 'NULL'}), 1000 * sum(input_size) / sum(processing_time) FROM batches WHERE run_id = @runId`,
  );
  figures.set('slow batches', slow!).set('records a second of processing', rate!);
  for (const [column, label] of Object.entries(DELAYS)) {
    const sorted = database
      .prepare(`SELECT ${column} FROM batches WHERE run_id = ? ORDER BY 1`)
      .pluck()
      .all(runId) as TableCell[];
    for (const [name, share] of [
      ['median', 0.5],
      ['95th percentile', 0.95],
      ['greatest', 1],
    ] as const) {
      figures.set(`${label}, ${name} (ms)`, sorted[Math.ceil(sorted.length * share) - 1] ?? null);
    }
  }
  const nodes = 'SELECT node, sum(output), sum(rejected), sum(time) FROM nodes WHERE run_id = ? GROUP BY node';
  for (const [node, output, rejected, time] of database.prepare(nodes).raw().all(runId) as TableCell[][]) {
    figures.set(`${node}: records out`, output!);
    if (rejected) figures.set(`${node}: rejected`, rejected);
    if (time) figures.set(`${node}: time (ms)`, time);
  }
  return figures;
}

function settingsOf(document: PipelineDocument): Figures {
  const written = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value));
  const top = Object.entries(document).filter(([name]) => !NOT_SETTINGS.includes(name));
  const ofNodes = document.nodes.flatMap((node) =>
    Object.entries(node).flatMap(([name, value]) => (name === 'id' ? [] : [[`${node.id}.${name}`, value] as const])),
  );
  return new Map([...top, ...ofNodes].map(([name, value]) => [name, written(value)]));
}

/** Two runs' figures side by side, and then the settings in which they differ. It reads the views. */
export function compareRuns(database: Connection, runIds: [number, number]): Table {
  const [before, after] = runIds.map((runId) => {
    const document = readDocument(database, runId);
    if (document) return { figures: figuresOf(database, runId), settings: settingsOf(document) };
    const [first, last] = database.prepare('SELECT min(run_id), max(run_id) FROM runs').raw().get() as number[];
    throw new InputError(`There is no run ${runId}. The runs are numbered from ${first} to ${last}.`);
  });
  const beside = (a: Figures, b: Figures): TableCell[][] =>
    [...new Set([...a.keys(), ...b.keys()])].map((name) => {
      const [then, now] = [a.get(name) ?? null, b.get(name) ?? null];
      const change =
        typeof then === 'number' && typeof now === 'number' && then !== 0 ? Math.round((now / then - 1) * 100) : null;
      return [name, rounded(then), rounded(now), change];
    });
  const edits = beside(before!.settings, after!.settings).filter(([, then, now]) => then !== now);
  return {
    columns: ['figure', ...runIds.map((runId) => `run ${runId}`), 'change (%)'],
    rows: [...beside(before!.figures, after!.figures), ...edits],
  };
}
