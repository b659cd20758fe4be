import { Import } from 'lucide-react';
import { type ReactNode, useRef, useState } from 'react';
import { call } from '../../api/bridge.ts';
import { attempt, openPastRun, refreshHistories, showResult } from '../../state/workspace.ts';
import { Button, IconButton } from '../../ui/button.tsx';
import { formatBytes } from '../../ui/format.ts';
import { localize } from '../../ui/localize.ts';
import { showModal } from '../../ui/modals.tsx';
import { useCommands } from '../commands/registry.ts';
import { choosePath } from '../files/choose-path.ts';
import { TaskDialog, TextField } from '../topics/form.tsx';
import { useImports } from './imports.ts';
import { messages } from './messages.ts';
import './spark.css';

const MAX_NOTES = 5;

function ImportDialog({ onClose }: { onClose(): void }): ReactNode {
  const [source, setSource] = useState('');
  const [id] = useState(() => crypto.randomUUID());
  const [waiting, setWaiting] = useState(false);
  const state = useRef<'idle' | 'waiting' | 'cancelled'>('idle');
  const progress = useImports((imports) => imports.find((each) => each.id === id)?.progress);
  const bytes = progress && 'read' in progress ? progress : undefined;

  async function run(): Promise<void> {
    // Windows copies a path with quotes around it.
    const typed = source.trim().replace(/^"(.+)"$/, '$1');
    state.current = 'waiting';
    setWaiting(true);
    const { names, notes } = await call('imports.start', { id, source: typed }).finally(() => {
      if (state.current === 'waiting') state.current = 'idle';
      setWaiting(false);
    });
    await refreshHistories();
    if ((state.current as string) === 'cancelled' || names.length === 0) return;
    await openPastRun(names[0]!);
    const news = [
      ...(names.length > 1 ? [messages.importedMany(names.length)] : []),
      ...notes.slice(0, MAX_NOTES).map((note) => localize(note)),
    ];
    if (news.length > 0) showResult(news.join('\n'));
  }

  function close(): void {
    if (state.current === 'waiting') void attempt(() => call('imports.stop', { id }));
    state.current = 'cancelled';
    onClose();
  }

  const browse = (kind: 'file' | 'folder') => (): void =>
    void attempt(async () => setSource((await choosePath({ kind })) ?? source));

  return (
    <TaskDialog
      title={messages.importTitle}
      action={messages.importAction}
      disabled={!source.trim()}
      run={run}
      onClose={close}
    >
      <TextField
        label={messages.source}
        hint={messages.sourceHint}
        value={source}
        readOnly={waiting}
        onText={setSource}
      />
      <div className="import-choosers">
        <Button disabled={waiting} onClick={browse('file')}>
          {messages.chooseFile}
        </Button>
        <Button disabled={waiting} onClick={browse('folder')}>
          {messages.chooseFolder}
        </Button>
      </div>
      {waiting && <progress aria-label={messages.reading} value={bytes?.read} max={bytes?.size} />}
      {waiting && bytes && (
        <p className="muted number">{messages.readOf(formatBytes(bytes.read), formatBytes(bytes.size))}</p>
      )}
    </TaskDialog>
  );
}

function openImport(): void {
  void showModal((onClose) => <ImportDialog onClose={onClose} />);
}

export function ImportButton(): ReactNode {
  useCommands([{ id: 'import', title: messages.importCommand, menu: 'file', run: openImport }]);
  return <IconButton icon={Import} label={messages.importTitle} onClick={openImport} />;
}
