import { ReactFlowProvider } from '@xyflow/react';
import type { ReactNode } from 'react';
import { shownDocument, shownFile, useWorkspace } from '../../state/workspace.ts';
import { Empty } from '../../ui/empty.tsx';
import { fileName } from '../../ui/format.ts';
import { Flow } from './flow.tsx';
import { messages } from './messages.ts';
import { ProblemList } from './problem-list.tsx';
import './canvas.css';

function Content(): ReactNode {
  const document = useWorkspace(shownDocument);
  const file = useWorkspace(shownFile);
  const past = useWorkspace((workspace) => workspace.past);
  const refused = useWorkspace(({ refusal }) => refusal !== undefined);

  if (document?.nodes.length) {
    return (
      <ReactFlowProvider key={file?.path ?? past?.name}>
        <Flow document={document} />
      </ReactFlowProvider>
    );
  }
  if (past) return <Empty title={messages.documentGone} />;
  if (!file)
    return refused ? (
      <Empty title={messages.nothingOpen}>{messages.nothingOpenHint}</Empty>
    ) : (
      <Empty title={messages.opening} />
    );
  return (
    <div className="unreadable stack">
      <h2>{messages.cannotDraw(fileName(file.path))}</h2>
      <ProblemList problems={file.problems} />
      <p className="muted">{messages.mendHint}</p>
    </div>
  );
}

/** `children` float over its top right corner. */
export function Canvas({ children }: { children: ReactNode }): ReactNode {
  return (
    <section className="canvas" aria-label={messages.canvas} data-region>
      <Content />
      <div className="canvas-corner">{children}</div>
    </section>
  );
}
