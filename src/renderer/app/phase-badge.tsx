import { CircleX, LoaderCircle, type LucideIcon, Pause, Play, Square, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { OpenedPipeline } from '../../main/shared/contract/pipelines.ts';
import type { RunState } from '../../main/shared/runs/run.ts';
import { errorCount, hasNoNodes, isActive } from '../state/workspace.ts';
import { messages } from './messages.ts';

const PHASE_ICONS = {
  starting: [LoaderCircle, 'muted'],
  running: [Play, 'good'],
  paused: [Pause, 'warning'],
  stopping: [LoaderCircle, 'muted'],
  stopped: [Square, 'muted'],
} as const;

interface PhaseProps {
  run?: RunState;
  file?: OpenedPipeline;
}

function describe({ run, file }: PhaseProps): [icon: LucideIcon, tone: string, text: string] {
  const phase = run?.phase ?? 'stopped';
  if (!isActive(run) && hasNoNodes(file)) return [Square, 'muted', messages.empty];
  if (!isActive(run) && errorCount(file) > 0) return [TriangleAlert, 'danger', messages.problems(errorCount(file))];
  if (run?.failure && phase === 'paused') return [CircleX, 'danger', messages.pausedByFailure];
  if (run?.failure && phase === 'stopped') return [CircleX, 'danger', messages.stoppedByFailure];
  return [...PHASE_ICONS[phase], messages.phases[phase]];
}

export function PhaseBadge(props: PhaseProps): ReactNode {
  const [Icon, tone, text] = describe(props);
  return (
    <span className={`phase with-icon ${tone}`} role="status">
      <Icon size={12} />
      {text}
    </span>
  );
}

/** The icon alone, and nothing for a pipeline that is simply not running. */
export function PhaseIcon(props: PhaseProps): ReactNode {
  const [Icon, tone, text] = describe(props);
  return Icon !== Square && <Icon size={12} className={`phase ${tone}`} role="img" aria-label={text} />;
}
