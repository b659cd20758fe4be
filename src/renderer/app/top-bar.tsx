import { ArrowLeft, FileJson, History, Save, Waves } from 'lucide-react';
import type { ReactNode } from 'react';
import { formatDuration, parseDuration } from '../../main/shared/text/duration.ts';
import { formatKeys } from '../features/commands/keys.ts';
import { PaletteButton } from '../features/commands/palette.tsx';
import { save } from '../features/files/actions.tsx';
import { SAVE_KEYS } from '../features/files/file-commands.ts';
import { messages as fileMessages } from '../features/files/messages.ts';
import { useBatches } from '../state/batches.ts';
import { openPipeline } from '../state/files.ts';
import { attempt, isActive, shownDocument, shownFile, shownName, shownRun, useWorkspace } from '../state/workspace.ts';
import { Button } from '../ui/button.tsx';
import { fileName, formatMoment } from '../ui/format.ts';
import { messages } from './messages.ts';
import { PhaseBadge } from './phase-badge.tsx';
import { RunControls } from './run-controls.tsx';

export function TopBar(): ReactNode {
  const workspace = useWorkspace();
  const { past, path, histories } = workspace;
  const [file, document, run] = [shownFile(workspace), shownDocument(workspace), shownRun(workspace)];
  const name = shownName(workspace) ?? (file && fileName(file.path));
  const startedAt = useBatches(({ runs }) => runs.find(({ runId }) => runId === past?.runId)?.startedAt);
  const interval = parseDuration(document?.batchInterval);
  const itsFile = past && (path ?? histories.find((history) => history.name === past.name)?.path);

  return (
    <header className="top-bar" data-region>
      <title>{messages.title(file?.dirty ? `• ${name}` : name)}</title>
      <span className="brand with-icon">
        <Waves size={17} />
        {messages.product}
      </span>
      {name && (
        <h1 className="clip" title={file?.path}>
          {name}
        </h1>
      )}
      {file && (file.dirty || file.untitled) && (
        <button
          type="button"
          className="link with-icon"
          title={formatKeys(SAVE_KEYS)}
          onClick={() => void attempt(() => save(file))}
        >
          <Save size={13} />
          {fileMessages.save}
        </button>
      )}
      {file && <PhaseBadge run={run} file={file} />}
      {startedAt !== undefined && (
        <span className="with-icon warning" role="status">
          <History size={13} />
          {messages.pastRun(formatMoment(startedAt))}
        </span>
      )}
      {document && (
        <span className="clip muted">
          {[
            interval && messages.every(formatDuration(interval)),
            (isActive(run) && run?.cluster?.master) || document.master || 'local[*]',
          ]
            .filter(Boolean)
            .join(' · ')}
        </span>
      )}
      <span className="spacer" />
      {file && <RunControls key={file.path} file={file} run={run} />}
      {itsFile && (
        <Button icon={path ? ArrowLeft : FileJson} onClick={() => void openPipeline(itsFile)}>
          {path ? messages.backToFile : messages.openItsFile}
        </Button>
      )}
      <PaletteButton />
    </header>
  );
}
