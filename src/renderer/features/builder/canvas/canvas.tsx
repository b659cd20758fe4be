import { ReactFlowProvider } from '@xyflow/react';
import { Plus } from 'lucide-react';
import { type ReactNode, useEffect, useLayoutEffect } from 'react';
import type { PipelineDocument } from '../../../../main/shared/pipeline/pipeline.ts';
import { useWorkspace } from '../../../state/workspace.ts';
import { Button } from '../../../ui/button.tsx';
import { Empty } from '../../../ui/empty.tsx';
import { fileName } from '../../../ui/format.ts';
import { Note } from '../../../ui/note.tsx';
import { toggleJson } from '../actions.ts';
import { words } from '../edit-messages.ts';
import {
  openPicker,
  resetEditing,
  showNotice,
  useEditable,
  useEditing,
  useShownDocument,
  useShownDraft,
} from '../editing.ts';
import { JsonView } from '../editor/json-view.tsx';
import { messages } from '../messages.ts';
import { NodePicker } from '../palette/node-picker.tsx';
import { ProblemList } from '../problems/problem-list.tsx';
import { Flow } from './flow.tsx';
import { below, Toolbar } from './toolbar.tsx';
import './canvas.css';

const NOTICE_MS = 7000;

function Notice({ stuck }: { stuck: boolean }): ReactNode {
  const notice = useEditing((editing) => editing.notice);
  useEffect(() => {
    const timer = notice && setTimeout(showNotice, NOTICE_MS, undefined);
    return () => clearTimeout(timer);
  }, [notice]);
  const text = notice?.text ?? (stuck ? words.fixInJson : undefined);
  return (
    <div className="canvas-notice" aria-live="polite">
      {text && <Note tone="warning">{text}</Note>}
    </div>
  );
}

function Drawn({ document, open }: { document: PipelineDocument; open: boolean }): ReactNode {
  const editable = useEditable();
  return (
    <>
      {editable && document.nodes.length + (document.notes?.length ?? 0) === 0 && (
        <div className="canvas-empty">
          <Empty title={words.emptyTitle}>
            {words.emptyHint}
            <Button primary icon={Plus} onClick={(event) => openPicker({ kind: 'type', role: 'source' }, below(event))}>
              {words.addSource}
            </Button>
          </Empty>
        </div>
      )}
      <ReactFlowProvider>
        <Flow document={document} />
      </ReactFlowProvider>
      <Notice stuck={open && !editable} />
      {editable && <NodePicker document={document} />}
    </>
  );
}

function Unreadable({ path }: { path: string }): ReactNode {
  const problems = useShownDraft((draft) => draft?.problems);
  const unread = useWorkspace(({ files }) => files.get(path)?.problems);
  return (
    <div className="unreadable stack">
      <h2>{messages.cannotDraw(fileName(path))}</h2>
      <ProblemList problems={problems ?? unread ?? []} />
      {problems && (
        <p className="muted">
          {messages.fixHint}{' '}
          <button type="button" className="link" onClick={toggleJson}>
            {words.json}
          </button>
        </p>
      )}
    </div>
  );
}

function Content(): ReactNode {
  const document = useShownDocument();
  const path = useWorkspace((workspace) => workspace.path);
  const past = useWorkspace((workspace) => workspace.past);
  const refused = useWorkspace(({ actionError }) => actionError !== undefined);
  const open = useShownDraft((draft) => draft !== undefined);
  const broken = useShownDraft((draft) => draft?.broken);
  const json = useEditing((editing) => editing.json);
  useLayoutEffect(() => resetEditing, []);

  function view(): ReactNode {
    if (open && json) return <JsonView />;
    if (document && !broken) return <Drawn document={document} open={open} />;
    if (past) return <Empty title={messages.documentGone} />;
    if (path !== undefined) return <Unreadable path={path} />;
    return refused ? (
      <Empty title={messages.nothingOpen}>{messages.nothingOpenHint}</Empty>
    ) : (
      <Empty title={messages.opening} />
    );
  }
  return (
    <>
      {view()}
      {open && <Toolbar />}
    </>
  );
}

/** `children` float over its top right corner. */
export function Canvas({ children }: { children: ReactNode }): ReactNode {
  const shown = useWorkspace(({ path, past }) => (past ? `${past.name} ${past.runId}` : path));
  return (
    <section className="canvas" aria-label={messages.canvas} data-region>
      <Content key={shown} />
      <div className="canvas-corner">{children}</div>
    </section>
  );
}
