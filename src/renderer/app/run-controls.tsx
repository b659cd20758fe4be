import { Pause, Play, RotateCcw, Square, StepForward } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { OpenedPipeline } from '../../main/shared/contract/pipelines.ts';
import type { RunState } from '../../main/shared/run.ts';
import { call, useConnection } from '../api/bridge.ts';
import { focusConsoleOf } from '../features/console/consoles.ts';
import { backToLive } from '../state/batches.ts';
import { attempt, errorCount, isActive, startRun } from '../state/workspace.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { fileName } from '../ui/format.ts';
import { messages } from './messages.ts';
import { useKey } from './use-key.ts';

export function RunControls({ file, run }: { file: OpenedPipeline; run?: RunState }): ReactNode {
  /** The start that waits for an answer. */
  const [asking, setAsking] = useState<{ fresh: boolean }>();
  const [starting, setStarting] = useState(false);
  const connected = useConnection() === 'connected';
  const phase = connected ? (run?.phase ?? 'stopped') : undefined;
  const broken = errorCount(file) > 0;
  const canStart = phase === 'stopped' && !broken && !starting;

  function start(fresh: boolean): void {
    backToLive();
    setStarting(true);
    void startRun(file, fresh).then(() => setStarting(false));
    // Left on this button, the first space that was typed would press Pause.
    focusConsoleOf(file);
  }

  function tell(action: 'runs.pause' | 'runs.resume' | 'runs.step' | 'runs.stop'): void {
    if (run) void attempt(() => call(action, { name: run.name }));
  }

  function toggle(): void {
    if (phase === 'running') tell('runs.pause');
    else if (phase === 'paused') tell('runs.resume');
    else if (canStart && file.trusted) start(false);
    else if (canStart) setAsking({ fresh: false });
  }
  useKey((event) => event.key === 'Enter' && (event.ctrlKey || event.metaKey), toggle);

  const label = phase === 'running' ? messages.pause : phase === 'paused' ? messages.resume : messages.run;
  const runHint = broken ? messages.mendFirst : messages.runHint;
  return (
    <div className="run-controls">
      <Button
        primary={phase !== 'running'}
        icon={phase === 'running' ? Pause : Play}
        title={isActive(run) ? messages.toggleHint : runHint}
        disabled={!canStart && phase !== 'running' && phase !== 'paused'}
        onClick={toggle}
      >
        {label}
      </Button>
      <Button
        icon={StepForward}
        title={messages.stepHint}
        disabled={phase !== 'paused'}
        onClick={() => tell('runs.step')}
      >
        {messages.step}
      </Button>
      <Button
        icon={Square}
        title={phase === 'stopping' ? messages.stopNowHint : messages.stopHint}
        disabled={!connected || !isActive(run)}
        onClick={() => tell('runs.stop')}
      >
        {phase === 'stopping' ? messages.stopNow : messages.stop}
      </Button>
      <Button
        icon={RotateCcw}
        title={messages.startOverHint}
        disabled={!canStart}
        onClick={() => setAsking({ fresh: true })}
      >
        {messages.startOver}
      </Button>
      {asking && (
        <Dialog
          title={
            file.trusted ? messages.freshTitle(file.document?.name ?? '') : messages.trustTitle(fileName(file.path))
          }
          action={file.trusted ? messages.freshAction : messages.trustAction}
          onConfirm={() => start(asking.fresh)}
          onClose={() => setAsking(undefined)}
        >
          {!file.trusted && (
            <>
              <pre className="code-block">{file.path}</pre>
              <p>{messages.trustBody}</p>
            </>
          )}
          {asking.fresh && <p>{messages.freshBody}</p>}
        </Dialog>
      )}
    </div>
  );
}
