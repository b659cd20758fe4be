import type { ReactNode } from 'react';
import { isActive, shownRun, useWorkspace } from '../../state/workspace.ts';
import { messages } from './messages.ts';

/** For the status bar: where the run computes, when that is not here. */
export function ClusterStatus(): ReactNode {
  const run = useWorkspace(shownRun);
  if (!run?.cluster || !isActive(run)) return null;
  const { master, application, ui } = run.cluster;
  return <span title={[application, ui].filter(Boolean).join('\n')}>{messages.running(master, run.cores)}</span>;
}
