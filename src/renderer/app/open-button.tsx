import { FolderOpen } from 'lucide-react';
import { type ReactNode, useRef, useState } from 'react';
import { call, isDesktop } from '../api/bridge.ts';
import { attempt, openPipeline } from '../state/workspace.ts';
import { IconButton } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { messages } from './messages.ts';

async function chooseFile(): Promise<void> {
  const path = await call('pipelines.choose', {});
  if (path !== null) await openPipeline(path);
}

/** A browser never tells a page where a chosen file is, so there the path is typed. */
export function OpenButton(): ReactNode {
  const [asking, setAsking] = useState(false);
  const field = useRef<HTMLInputElement>(null);
  // Windows puts quotes around a copied path.
  const typed = (): string => field.current!.value.trim().replace(/^"(.*)"$/, '$1');

  return (
    <>
      <IconButton
        icon={FolderOpen}
        label={messages.open}
        onClick={() => (isDesktop() ? void attempt(chooseFile) : setAsking(true))}
      />
      {asking && (
        <Dialog
          title={messages.open}
          action={messages.openAction}
          onConfirm={() => void openPipeline(typed())}
          onClose={() => setAsking(false)}
        >
          <label className="stack muted">
            {messages.pathLabel}
            <input ref={field} className="field mono" required pattern=".*\S.*" spellCheck={false} />
          </label>
        </Dialog>
      )}
    </>
  );
}
