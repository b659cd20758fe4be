import { Network, Pause, Play, RotateCcw, Square, StepForward, Upload } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { ClusterTarget } from '../../main/shared/runs/cluster.ts';
import type { RunState } from '../../main/shared/runs/run.ts';
import { call, useConnection } from '../api/bridge.ts';
import { askForCluster } from '../features/cluster/cluster-dialog.tsx';
import { messages as clusterMessages } from '../features/cluster/messages.ts';
import { formatKeys } from '../features/commands/keys.ts';
import { type Command, useCommands } from '../features/commands/registry.ts';
import { focusConsoleOf } from '../features/console/consoles.ts';
import { applyChanges, prepareStart, skipBatch, useChanges } from '../features/edits/actions.tsx';
import { openCheckpoints } from '../features/edits/checkpoints.tsx';
import { messages as edits } from '../features/edits/messages.ts';
import { backToLive } from '../state/batches.ts';
import { attempt, errorCount, isActive, type OpenFile } from '../state/workspace.ts';
import { Button, IconButton } from '../ui/button.tsx';
import { confirm } from '../ui/modals.tsx';
import { messages } from './messages.ts';

const KEYS = { toggle: 'Mod+Enter', apply: 'Mod+Shift+Enter', step: 'F8', stop: 'Mod+.' };

export function RunControls({ file, run }: { file: OpenFile; run?: RunState }): ReactNode {
  /** Whether a start or an apply that the user confirmed is still in progress. */
  const [busy, setBusy] = useState(false);
  const changes = useChanges();
  const connected = useConnection() === 'connected';
  const phase = connected ? (run?.phase ?? 'stopped') : undefined;
  const name = file.document?.name ?? '';
  const broken = errorCount(file) > 0;
  /** A run on a cluster follows Spark's clock, and can only be stopped. */
  const underWay = (phase === 'running' || phase === 'paused') && !run?.cluster;
  const canStart = phase === 'stopped' && !broken && !busy;
  const canApply = underWay && changes.length > 0 && !broken && !busy;

  const work = (action: () => Promise<unknown>): Promise<void> => attempt(action).then(() => setBusy(false));

  async function start(fresh: boolean, cluster?: ClusterTarget): Promise<void> {
    const body = <p>{cluster ? clusterMessages.freshBody : messages.freshBody}</p>;
    if (fresh && !(await confirm(messages.freshTitle(name), messages.freshAction, body))) return;
    const begin = await prepareStart(file.path, name, fresh, cluster);
    if (!begin) return;
    backToLive();
    setBusy(true);
    // If the focus stayed on this button, the first space that the user typed would press Pause.
    focusConsoleOf(file);
    await begin();
  }

  function sendToRun(action: 'runs.pause' | 'runs.resume' | 'runs.step' | 'runs.stop'): void {
    if (run) void attempt(() => call(action, { name: run.name }));
  }

  const toggle = {
    id: 'run',
    title: phase === 'running' ? messages.pause : phase === 'paused' ? messages.resume : messages.run,
    keys: KEYS.toggle,
    enabled: canStart || underWay,
    run: () => (underWay ? sendToRun(phase === 'running' ? 'runs.pause' : 'runs.resume') : work(() => start(false))),
  };
  const step = {
    id: 'step',
    title: messages.step,
    keys: KEYS.step,
    enabled: phase === 'paused',
    run: () => sendToRun('runs.step'),
  };
  const stop = {
    id: 'stop',
    title: phase === 'stopping' ? messages.stopNow : messages.stop,
    keys: KEYS.stop,
    enabled: connected && isActive(run),
    run: () => sendToRun('runs.stop'),
  };
  const startOver = {
    id: 'start-over',
    title: messages.startOver,
    enabled: canStart,
    run: () => work(() => start(true)),
  };
  const onCluster = {
    id: 'run-on-cluster',
    title: clusterMessages.command,
    enabled: canStart,
    run: () =>
      work(async () => {
        const choice = await askForCluster(file.path);
        if (choice) await start(choice.fresh, choice.target);
      }),
  };
  const apply = {
    id: 'apply',
    title: edits.applyCommand,
    keys: KEYS.apply,
    enabled: canApply,
    run: () => work(() => applyChanges(file.path, run!, changes, () => setBusy(true))),
  };
  const skip = {
    id: 'skip',
    title: edits.skip,
    enabled: phase === 'paused' && run?.failure !== undefined,
    run: () => attempt(() => skipBatch(run!)),
  };
  const checkpoints = {
    id: 'checkpoints',
    title: edits.checkpoints,
    enabled: name !== '',
    run: () => openCheckpoints(name),
  };
  useCommands(
    [toggle, step, stop, apply, skip, startOver, onCluster, checkpoints].map((command) => ({
      ...command,
      menu: 'run',
    })),
  );

  const buttonProps = (
    { enabled, run: act, keys }: Command,
    hint: string,
  ): { title: string; disabled: boolean; onClick(): void } => ({
    title: keys ? `${hint} (${formatKeys(keys)})` : hint,
    disabled: !enabled,
    onClick: () => void act(),
  });
  const runHint = broken ? messages.fixFirst : messages.runHint;
  const edited = underWay && changes.length > 0;
  return (
    <div className="run-controls">
      <Button
        primary={phase !== 'running' && !edited}
        icon={phase === 'running' ? Pause : Play}
        {...buttonProps(toggle, isActive(run) ? toggle.title : runHint)}
      >
        {toggle.title}
      </Button>
      <Button icon={StepForward} {...buttonProps(step, messages.stepHint)}>
        {step.title}
      </Button>
      <Button icon={Square} {...buttonProps(stop, phase === 'stopping' ? messages.stopNowHint : messages.stopHint)}>
        {stop.title}
      </Button>
      {edited ? (
        <Button primary icon={Upload} {...buttonProps(apply, broken ? messages.fixFirst : edits.applyHint)}>
          {busy ? edits.applying : edits.apply(changes.length)}
        </Button>
      ) : (
        <Button icon={RotateCcw} {...buttonProps(startOver, messages.startOverHint)}>
          {startOver.title}
        </Button>
      )}
      <IconButton icon={Network} label={clusterMessages.title} disabled={!canStart} onClick={onCluster.run} />
    </div>
  );
}
