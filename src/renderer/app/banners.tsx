import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { useConnection } from '../api/bridge.ts';
import { dismissRefusal, shownRun, useWorkspace } from '../state/workspace.ts';
import { IconButton } from '../ui/button.tsx';
import { NodeErrorText } from '../ui/node-error.tsx';
import { Note } from '../ui/note.tsx';
import { messages } from './messages.ts';

/** What stands in the way right now, in words. */
export function Banners(): ReactNode {
  const workspace = useWorkspace();
  const { refusal, outdated } = workspace;
  const run = shownRun(workspace);
  const lost = useConnection() === 'lost';

  return (
    <div className="banners">
      {lost && (
        <Note tone="error" alert>
          {messages.connectionLost}
        </Note>
      )}
      {refusal && !lost && refusal !== run?.failure?.message && (
        <Note tone="error" alert action={<IconButton icon={X} label={messages.dismiss} onClick={dismissRefusal} />}>
          {refusal}
        </Note>
      )}
      {run?.failure && (
        <Note tone="error" alert>
          <strong>{run.phase === 'paused' ? messages.pausedBecause : messages.stoppedBecause}</strong>
          <NodeErrorText error={run.failure} named />
        </Note>
      )}
      {run && outdated.includes(run.name) && <Note tone="info">{messages.changedWhileRunning}</Note>}
    </div>
  );
}
