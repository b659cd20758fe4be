import type { ReactNode } from 'react';
import type { BatchSummary } from '../../../../main/shared/history/history.ts';
import { known, Plot, type Series } from '../plot.tsx';
import { histogram } from './histogram.ts';
import { messages } from './messages.ts';

interface RowProps {
  title: string;
  batches: BatchSummary[];
  series: Series;
  format(value: number): string;
  /** For a level, such as lag, whose latest value says more than its mean. */
  level?: boolean;
  unit?: string;
  most?: number;
  limit?: number;
}

/** One figure: its mean, its timeline, and a histogram that lies on its side to share the timeline's scale. */
export function MeasureRow({ title, series, level, unit = '', ...plot }: RowProps): ReactNode {
  const { format } = plot;
  const values = known(series);
  if (values.length === 0) return null;
  const most = Math.max(plot.most ?? 0, ...values);
  const counts = histogram(values, most);
  const tallest = Math.max(...counts);
  const mean = values.reduce((total, value) => total + value, 0) / values.length;
  const bins = counts.map((count, bin) => ({
    count,
    text: messages.bin(count, format((most * bin) / counts.length), format((most * (bin + 1)) / counts.length)),
  }));
  return (
    <section className="measure" aria-label={title}>
      <header>
        <h3 title={title}>{title}</h3>
        <p className="muted number">
          {level ? messages.latest(format(values.at(-1)!)) : messages.average(format(mean) + unit)}
        </p>
      </header>
      <Plot label={title} series={[series]} {...plot} />
      <div
        className="histogram"
        role="img"
        aria-label={bins.flatMap(({ count, text }) => (count > 0 ? text : [])).join('; ')}
      >
        {[...bins.entries()].map(([bin, { count, text }]) => (
          <div key={bin} title={text}>
            {count > 0 && <span style={{ width: `${(count / tallest) * 100}%` }} />}
          </div>
        ))}
      </div>
    </section>
  );
}
