import { useEffect, useMemo } from 'react';
import { create } from 'zustand';
import type { PipelineDocument } from '../../../main/shared/pipeline/pipeline.ts';
import type { ClusterTarget } from '../../../main/shared/runs/cluster.ts';
import type { RunState } from '../../../main/shared/runs/run.ts';
import { call } from '../../api/bridge.ts';
import { onScreen } from '../../state/files.ts';
import { isActive, shownFile, shownRun, useWorkspace } from '../../state/workspace.ts';
import { confirm } from '../../ui/modals.tsx';
import { messages as fileMessages } from '../files/messages.ts';
import { ensureTrusted } from '../files/trust.tsx';
import { type Change, changesBetween } from './changes.ts';
import { askConsent, needsConsent } from './forecast.tsx';
import { messages } from './messages.ts';

const useRunning = create<{ key?: string; document?: PipelineDocument | null }>(() => ({}));

/** How the pipeline on screen differs from its run. None while it is not running. */
export function useChanges(): Change[] {
  const edited = useWorkspace((workspace) => shownFile(workspace)?.document);
  const run = useWorkspace(shownRun);
  const [name, runId] = isActive(run) ? [run?.name, run?.runId] : [];
  const key = JSON.stringify([name, runId]);
  const running = useRunning((known) => known.key === key && known.document);
  useEffect(() => {
    if (name === undefined || runId === undefined || useRunning.getState().key === key) return;
    useRunning.setState({ key, document: undefined });
    call('history.document', { name, runId }).then(
      (document) => useRunning.getState().key === key && useRunning.setState({ document }),
      () => useRunning.setState({ key: undefined }),
    );
  }, [name, runId, key]);
  return useMemo(() => (running && edited ? changesBetween(running, edited) : []), [running, edited]);
}

/**
 * Asks for trust and consent as needed, and returns a function that starts the run, or undefined if the user cancels.
 */
export async function prepareStart(
  path: string,
  name: string,
  fresh: boolean,
  cluster?: ClusterTarget,
): Promise<(() => Promise<unknown>) | undefined> {
  if (!(await ensureTrusted(path, fileMessages.trustAndRun))) return undefined;
  const shown = onScreen(path);
  const found = await call('runs.forecast', shown);
  const forecast = fresh || cluster ? { ...found, nodes: [] } : found;
  const consent = needsConsent(forecast) ? await askConsent(name, forecast, 'run') : {};
  return consent && (() => call('runs.start', { ...shown, fresh, consent, cluster }));
}

/** `begin` is called once the user has agreed. A run that a failure has paused then tries that batch again. */
export async function applyChanges(path: string, run: RunState, changes: Change[], begin: () => void): Promise<void> {
  if (!(await ensureTrusted(path))) return;
  const { name, failure } = run;
  const shown = onScreen(path);
  const consent = await askConsent(name, await call('runs.forecast', shown), failure ? 'resume' : 'apply', changes);
  if (!consent) return;
  begin();
  await call('runs.apply', { ...shown, name, consent });
  if (failure) await call('runs.resume', { name });
}

export async function skipBatch({ name }: RunState): Promise<void> {
  if (!(await confirm(messages.skipTitle, messages.skipAction, <p>{messages.skipBody}</p>))) return;
  await call('runs.skip', { name });
  await call('runs.resume', { name });
}
