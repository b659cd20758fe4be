import type { SpecProblem } from '../../contracts/node-spec.ts';
import { defineSink, type PartitionWriter } from '../../contracts/sink.ts';
import { messages } from '../../shared/messages/catalogs/dashboard.ts';
import { choice, integer, optional, text } from '../../shared/pipeline/settings.ts';
import { CHARTS, type Figure } from '../../shared/runs/panel.ts';
import { figureWriter, topFigures } from './figures.ts';
import { type Row, rowWriter, tableOf } from './rows.ts';

export const dashboard = defineSink({
  type: 'dashboard',
  summary: 'Draws each batch on the Dashboard tab: as a number, a line, top bars or a table.',
  details:
    'A `number` is the sum of the values in the batch. `bars` and `line` draw the records with the greatest values, one bar or line for each, so aggregate by key first; values with no label are summed. A `table` holds the first records. What it draws is stored with the batch, and `weir serve` gives it to programs.',
  settings: {
    chart: choice(CHARTS, { help: 'How to draw the records.', default: 'table' }),
    title: optional(text({ help: "The heading. By default the node's id.", example: 'Top pages' })),
    value: optional(
      text({ help: "The field to draw. By default a pair's value, or the record.", example: 'total', picks: 'field' }),
    ),
    label: optional(
      text({ help: "The field that names a bar or a line. By default a pair's key.", example: 'page', picks: 'field' }),
    ),
    limit: integer({ help: 'How many bars, lines or rows to keep.', default: 10, min: 1, max: 100 }),
  },
  check({ chart, value, label }): SpecProblem[] {
    const unused = { value: chart === 'table' && value, label: (chart === 'table' || chart === 'number') && label };
    return Object.entries(unused)
      .filter(([, given]) => given)
      .map(([setting]) => ({
        setting,
        severity: 'warning',
        message: messages.settingUnused({ chart, setting }),
        suggestion: messages.removeOrChangeChart,
      }));
  },
  // The panel is part of the batch's own commit.
  guarantee: () => 'exactly once',
  open: () => ({ commit() {} }),
  writer: (settings) => ({
    open: (): PartitionWriter<Row[] | Figure[]> =>
      settings.chart === 'table' ? rowWriter(settings.limit) : figureWriter(settings),
  }),
  panel: ({ chart, title, limit }, partitions) => ({
    chart,
    title,
    ...(chart === 'table'
      ? tableOf((partitions as Row[][]).flat().slice(0, limit))
      : { figures: topFigures((partitions as Figure[][]).flat(), limit) }),
  }),
});
