import type { ReactNode } from 'react';
import { typeDraft } from '../../../state/drafts.ts';
import { useWorkspace } from '../../../state/workspace.ts';
import { words } from '../edit-messages.ts';
import { editedPath, useShownDraft } from '../editing.ts';
import { ProblemList } from '../problems/problem-list.tsx';
import { Editor } from './editor.tsx';

/** The draft's own text. While it is broken it is kept as typed, and the first fault is spelt out under it. */
export function JsonView(): ReactNode {
  const { text, problems, checked, broken } = useShownDraft((draft) => draft!);
  return (
    <div className="json-view">
      <Editor
        language="pipeline"
        label={words.jsonText}
        value={text}
        problems={checked ? problems : undefined}
        start={{ node: useWorkspace.getState().node }}
        onChange={(typed) => typeDraft(editedPath()!, typed)}
      />
      {broken && <ProblemList problems={problems.slice(0, 1)} />}
    </div>
  );
}
