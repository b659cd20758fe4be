import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { useConnection } from '../api/bridge.ts';
import { skipBatch } from '../features/edits/actions.tsx';
import { messages as edits } from '../features/edits/messages.ts';
import { messages as files } from '../features/files/messages.ts';
import { discardEdits, keepEdits } from '../state/files.ts';
import { attempt, dismiss, shownFile, shownRun, useWorkspace } from '../state/workspace.ts';
import { Button, IconButton } from '../ui/button.tsx';
import { fileName } from '../ui/format.ts';
import { localize } from '../ui/localize.ts';
import { NodeErrorText } from '../ui/node-error.tsx';
import { Note } from '../ui/note.tsx';
import { messages } from './messages.ts';

/** The current errors and notices, shown above the canvas. */
export function Banners(): ReactNode {
  const workspace = useWorkspace();
  const { actionError, actionResult } = workspace;
  const run = shownRun(workspace);
  const file = shownFile(workspace);
  const dismissal = <IconButton icon={X} label={messages.dismiss} onClick={dismiss} />;
  const lost = useConnection() === 'lost';

  return (
    <div className="banners">
      {lost && (
        <Note tone="error" alert>
          {messages.connectionLost}
        </Note>
      )}
      {actionError && !lost && actionError !== localize(run?.failure?.message ?? '') && (
        <Note tone="error" alert action={dismissal}>
          {actionError}
        </Note>
      )}
      {file?.stale && (
        <Note
          tone="warning"
          alert
          action={
            <>
              <Button onClick={() => void attempt(() => discardEdits(file.path))}>{files.reload}</Button>
              <Button onClick={() => keepEdits(file.path)}>{files.keepMine}</Button>
            </>
          }
        >
          {files.changedOnDisk(fileName(file.path))}
        </Note>
      )}
      {run?.failure && (
        <Note
          tone="error"
          alert
          action={
            run.phase === 'paused' && <Button onClick={() => void attempt(() => skipBatch(run))}>{edits.skip}</Button>
          }
        >
          <strong>{run.phase === 'paused' ? messages.pausedBecause : messages.stoppedBecause}</strong>
          <NodeErrorText error={run.failure} named />
        </Note>
      )}
      <div aria-live="polite">
        {actionResult && (
          <Note tone="info" action={dismissal}>
            {actionResult}
          </Note>
        )}
      </div>
    </div>
  );
}
