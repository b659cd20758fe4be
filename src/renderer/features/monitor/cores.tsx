import type { ReactNode } from 'react';
import { shownBatch, useBatches } from '../../state/batches.ts';
import { selectNode, useWorkspace } from '../../state/workspace.ts';
import { Empty } from '../../ui/empty.tsx';
import { formatSpan } from '../../ui/format.ts';
import { messages } from './messages.ts';

/** The selected batch's tasks, each on the core that ran it. */
export function Cores(): ReactNode {
  const batch = useBatches(shownBatch);
  const cores = useBatches(({ runs }) => runs.find(({ runId }) => runId === batch?.runId)?.cores ?? 0);
  const selected = useWorkspace(({ node }) => node);
  if (!batch?.detail) return <Empty title={messages.detailGone} />;
  const { tasks } = batch.detail;
  if (tasks.length === 0) return <Empty title={messages.noTasks}>{messages.noTasksHint}</Empty>;

  const span = Math.max(batch.processingTime, ...tasks.map(({ start, duration }) => start + duration)) || 1;
  const lanes = Array.from({ length: Math.max(cores, ...tasks.map(({ core }) => core + 1)) }, (_, core) => core);
  const share = (time: number): string => `${(time / span) * 100}%`;

  return (
    <div className="cores">
      {lanes.map((core) => (
        <div key={core} className="core">
          <span className="muted">{messages.core(core)}</span>
          <div className="core-lane">
            {[...tasks.entries()]
              .filter(([, task]) => task.core === core)
              .map(([at, { node, start, duration }]) => {
                const words = messages.task(node, formatSpan(start), formatSpan(duration));
                return (
                  <button
                    key={at}
                    type="button"
                    className="task clip"
                    title={words}
                    aria-label={words}
                    aria-pressed={node === selected}
                    style={{ left: share(start), width: share(duration) }}
                    onClick={() => selectNode(node)}
                  >
                    {node}
                  </button>
                );
              })}
          </div>
        </div>
      ))}
      <div className="core muted">
        <span />
        <div className="core-axis number">
          <span>0</span>
          <span>{formatSpan(span / 2)}</span>
          <span>{formatSpan(span)}</span>
        </div>
      </div>
    </div>
  );
}
