import type { BatchStatus } from '../../../main/shared/history/history.ts';
import type { Inquiry, Table, TableCell } from '../../../main/shared/history/inquiry.ts';
import { showControls } from '../../../main/shared/text/safe-text.ts';
import { own } from '../../state/own.ts';
import { formatCount, formatSpan } from '../../ui/format.ts';
import { translated } from '../../ui/language.ts';
import { messages as monitor } from '../monitor/messages.ts';

/** How one column of an answer is shown. `at` is its place in a row. */
export interface Column {
  at: number;
  title: string;
  kind: 'batch' | 'number' | 'text';
  text(cell: TableCell): string;
}

/** The words of the built-in answers, where they differ from those in a saved file. */
const PHRASES = translated<Record<string, string>>(
  {
    node: 'Node',
    found_in: 'Found in',
    record: 'Record',
    run_id: 'Run',
    run: 'Run',
    failure: 'Error',
    figure: 'Figure',
    'change (%)': 'Change',
  },
  {
    node: '节点',
    found_in: '位置',
    record: '记录',
    run_id: '运行',
    run: '运行',
    failure: '错误',
    figure: '指标',
    'change (%)': '变化',
    input: '输入',
    sample: '样本',
    error: '错误',
  },
);

const phrase = (cell: TableCell): string => own(PHRASES, String(cell)) ?? String(cell);
const plain = (cell: TableCell): string => showControls(String(cell ?? ''));
const figure =
  (format: (value: number) => string) =>
  (cell: TableCell): string =>
    typeof cell === 'number' ? format(cell) : cell === null ? '—' : plain(cell);

const BUILT_IN: Record<string, Partial<Column>> = {
  batch_id: { title: monitor.columns.time },
  status: { title: monitor.columns.status, text: (cell) => monitor.statuses[cell as BatchStatus] },
  input_size: { title: monitor.columns.inputSize, kind: 'number', text: figure(formatCount) },
  scheduling_delay: { title: monitor.columns.schedulingDelay, kind: 'number', text: figure(formatSpan) },
  processing_time: { title: monitor.columns.processingTime, kind: 'number', text: figure(formatSpan) },
  total_delay: { title: monitor.columns.totalDelay, kind: 'number', text: figure(formatSpan) },
  found_in: { text: phrase },
  'change (%)': { kind: 'number', text: figure((change) => `${change > 0 ? '+' : ''}${formatCount(change)}%`) },
};

/** A query's columns as it named them, and those of any other answer as the rest of the window words them. */
export function columnsOf({ kind: asked }: Inquiry, { columns, rows }: Table): Column[] {
  return columns.flatMap((name, at): Column | Column[] => {
    const kind = name === 'batch_id' ? 'batch' : rows.some((row) => typeof row[at] === 'number') ? 'number' : 'text';
    const column: Column = { at, title: showControls(name), kind, text: plain };
    if (asked === 'sql') return column;
    if (name === 'time' || (name === 'failure' && rows.every((row) => row[at] === null))) return [];
    const [, runId] = /^run (\d+)$/.exec(name) ?? [];
    if (runId) return { ...column, title: `${phrase('run')} ${runId}`, text: figure(formatCount) };
    return { ...column, title: phrase(name), ...own(BUILT_IN, name) };
  });
}
