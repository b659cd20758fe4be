import type { ReactNode } from 'react';
import { showControls } from '../../../main/shared/text/safe-text.ts';
import { shownBatch, useBatches } from '../../state/batches.ts';
import { selectNode, useWorkspace } from '../../state/workspace.ts';
import { Empty } from '../../ui/empty.tsx';
import { formatSpan } from '../../ui/format.ts';
import { localize } from '../../ui/localize.ts';
import { messages as common } from '../../ui/messages.ts';
import { messages } from './messages.ts';

interface TimedWork {
  node: string;
  start: number;
  duration: number;
}

function TaskRow({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <div className="core">
      <span className="muted clip">{title}</span>
      <div className="core-track">{children}</div>
    </div>
  );
}

/**
 * The selected batch's tasks on their cores, the driver's part before and after them, and the receivers beside them.
 */
export function Cores(): ReactNode {
  const batch = useBatches(shownBatch);
  const cores = useBatches(({ runs }) => runs.find(({ runId }) => runId === batch?.runId)?.cores ?? 0);
  const selected = useWorkspace(({ node }) => node);
  if (!batch?.detail) return <Empty title={messages.detailGone} />;
  const { tasks } = batch.detail;
  const reports = Object.entries(batch.detail.nodes);
  const receivers = reports.filter(([, report]) => report.receivers);
  if (tasks.length + receivers.length === 0) return <Empty title={messages.noTasks}>{messages.noTasksHint}</Empty>;

  const commits = reports.flatMap(([node, { commit: { start, duration = 0 } = { start: undefined } }]) =>
    start === undefined ? [] : { node, start, duration },
  );
  const work = [...tasks, ...commits];
  const span = work.reduce((most, { start, duration }) => Math.max(most, start + duration), batch.processingTime) || 1;
  const planning = work.reduce((least, { start }) => Math.min(least, start), span);
  const coreCount = tasks.reduce((most, { core }) => Math.max(most, core + 1), cores);
  const share = (time: number): string => `${(time / span) * 100}%`;

  function bars(own: TimedWork[], kind: 'task' | 'commit'): ReactNode {
    return [...own.entries()].map(([at, { node, start, duration }]) => {
      const words = messages[kind](node, formatSpan(start), formatSpan(duration));
      return (
        <button
          key={at}
          type="button"
          className="task clip"
          data-kind={kind}
          title={words}
          aria-label={words}
          aria-pressed={node === selected}
          style={{ left: share(start), width: share(duration) }}
          onClick={() => selectNode(node)}
        >
          {node}
        </button>
      );
    });
  }

  return (
    <div className="cores">
      {reports.length > 0 && (
        <TaskRow title={messages.driver}>
          <span
            className="task clip"
            data-kind="plan"
            title={messages.planned(formatSpan(planning))}
            style={{ width: share(planning) }}
          >
            {messages.planning}
          </span>
          {bars(commits, 'commit')}
        </TaskRow>
      )}
      {Array.from({ length: coreCount }, (_, core) => core).map((core) => (
        <TaskRow key={core} title={messages.core(core)}>
          {bars(
            tasks.filter((task) => task.core === core),
            'task',
          )}
        </TaskRow>
      ))}
      {receivers.map(([node, { receivers: count = 1, status }]) => (
        <TaskRow key={node} title={messages.receivers(count)}>
          <button
            type="button"
            className="task clip"
            data-kind="receiver"
            data-state={status?.state}
            title={messages.receiverHint}
            aria-pressed={node === selected}
            onClick={() => selectNode(node)}
          >
            {status ? node + common.colon + showControls(localize(status.text)) : node}
          </button>
        </TaskRow>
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
