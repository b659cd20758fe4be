import type { ReactNode } from 'react';
import type { BatchRecord } from '../../../main/shared/history/history.ts';
import type { Panel } from '../../../main/shared/runs/panel.ts';
import { showControls } from '../../../main/shared/text/safe-text.ts';
import { shownBatch, useBatches } from '../../state/batches.ts';
import { shownDocument, useWorkspace } from '../../state/workspace.ts';
import { Empty } from '../../ui/empty.tsx';
import { formatBatchTime } from '../../ui/format.ts';
import { messages as monitor } from '../monitor/messages.ts';
import { useMeasured } from '../monitor/use-measured.ts';
import { Bars, formatFigure, Lines, Rows } from './charts.tsx';
import { messages } from './messages.ts';
import './dashboard.css';

const LINE_BATCHES = 300;

/** The chart ends at the picked batch, or at the newest if none is picked. */
function LineChart({ node, panel, runId }: { node: string; panel: Panel; runId: number }): ReactNode {
  const to = useBatches(({ picked }) => picked?.batchId);
  const past = useMeasured({ runId, to, limit: LINE_BATCHES });
  return past && <Lines node={node} figures={panel.figures!} past={past} />;
}

function Card({ node, panel, batch }: { node: string; panel: Panel; batch: BatchRecord }): ReactNode {
  const { chart, title = node, records, figures = [], rows } = panel;
  const shown = rows?.length ?? (figures.some(([label]) => label !== '') ? figures.length : records);
  const notes = [
    shown < records && messages.someOf(shown, records),
    panel.batchId !== batch.batchId && messages.asOf(formatBatchTime(panel.batchId)),
  ];
  let content: ReactNode;
  if (chart === 'line') content = <LineChart node={node} panel={panel} runId={batch.runId} />;
  else if ((rows ?? figures).length === 0) content = <p className="panel-empty muted">{messages.empty}</p>;
  else if (chart === 'number') content = <p className="panel-number number">{formatFigure(figures[0]![1])}</p>;
  else content = chart === 'bars' ? <Bars figures={figures} /> : <Rows panel={panel} />;

  return (
    <section className="panel" data-chart={chart} aria-label={title}>
      <header>
        <h3 className="clip" title={title}>
          {showControls(title)}
        </h3>
        <span className="muted clip">{notes.filter(Boolean).join(' · ')}</span>
      </header>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, and the keyboard must reach that */}
      <div className="panel-body" tabIndex={0}>
        {content}
      </div>
    </section>
  );
}

/** What the pipeline's `dashboard` outputs made of the batch being shown. */
export function Dashboard(): ReactNode {
  const batch = useBatches(shownBatch);
  const draws = useWorkspace((workspace) => shownDocument(workspace)?.nodes.some(({ type }) => type === 'dashboard'));
  if (!batch?.detail) return <Empty title={monitor.detailGone} />;
  const panels = Object.entries(batch.detail.nodes).flatMap(([node, { panel }]) => (panel ? { node, panel } : []));
  if (panels.length === 0) {
    return (
      <Empty title={draws ? messages.notFired : messages.none}>
        {draws ? messages.notFiredHint : messages.noneHint}
      </Empty>
    );
  }
  return (
    <div className="dashboard">
      {panels.map(({ node, panel }) => (
        <Card key={node} node={node} panel={panel} batch={batch} />
      ))}
    </div>
  );
}
