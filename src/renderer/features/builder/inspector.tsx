import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { NodeDocument } from '../../../main/shared/pipeline.ts';
import { selectNode, shownDocument, shownFile, useWorkspace } from '../../state/workspace.ts';
import { IconButton } from '../../ui/button.tsx';
import { Note } from '../../ui/note.tsx';
import { messages } from './messages.ts';
import { NodeRecords } from './node-records.tsx';
import { NodeSettings } from './node-settings.tsx';
import { ProblemList } from './problem-list.tsx';
import { RoleIcon } from './role-icon.tsx';
import { settingText } from './setting-text.ts';
import { STATUS_TONES, useNode } from './use-node.ts';
import './inspector.css';

function NodeInspector({ node }: { node: NodeDocument }): ReactNode {
  const facts = useNode(node);
  const { info, guarantee, problems, status } = facts;
  return (
    <>
      <header>
        <div className="inspector-title">
          <RoleIcon role={info?.role} />
          <h2 className="clip">{node.id}</h2>
          <span className="clip muted">
            {[node.type, guarantee && messages.guarantees[guarantee]].filter(Boolean).join(' · ')}
          </span>
          <IconButton icon={X} label={messages.closeNode} onClick={() => selectNode(undefined)} />
        </div>
        <p className="muted">{info?.summary}</p>
      </header>
      {problems.length > 0 && <ProblemList problems={problems} />}
      {status && <Note tone={STATUS_TONES[status.state]}>{status.text}</Note>}
      <NodeSettings node={node} info={info} />
      <NodeRecords node={node} facts={facts} />
    </>
  );
}

function Overview({ children }: { children: ReactNode }): ReactNode {
  const document = useWorkspace(shownDocument);
  const file = useWorkspace(shownFile);
  if (!document?.nodes.length) return children;
  return (
    <>
      <header>
        <div className="inspector-title">
          <h2 className="clip">{file?.example?.title ?? document.name}</h2>
        </div>
        <p className="muted">{document.description ?? messages.pickNode}</p>
      </header>
      {file && file.problems.length > 0 && (
        <section className="stack">
          <h3 className="caption">{messages.problems}</h3>
          <ProblemList problems={file.problems} named />
          {file.problems.some(({ severity }) => severity === 'error') && <p className="muted">{messages.mendHint}</p>}
        </section>
      )}
      {file?.example && (
        <section className="stack">
          <h3 className="caption">{messages.whatToTry}</h3>
          <p className="what-to-try">{file.example.about}</p>
        </section>
      )}
      {children}
      {document.setup && (
        <section className="stack">
          <h3 className="caption">{messages.setup}</h3>
          <pre className="code-block">{settingText(document.setup)}</pre>
        </section>
      )}
    </>
  );
}

/** The selected node. With none, the pipeline as a whole, and then `children`. */
export function Inspector({ children }: { children: ReactNode }): ReactNode {
  const node = useWorkspace((workspace) => shownDocument(workspace)?.nodes.find(({ id }) => id === workspace.node));
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a pane that scrolls must be reachable by the keyboard
    <aside className="inspector" aria-label={messages.inspector} tabIndex={0} data-region>
      {node ? <NodeInspector node={node} /> : <Overview>{children}</Overview>}
    </aside>
  );
}
