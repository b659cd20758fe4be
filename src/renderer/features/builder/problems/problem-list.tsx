import type { ReactNode } from 'react';
import type { Problem } from '../../../../main/shared/pipeline/pipeline.ts';
import { selectNode } from '../../../state/workspace.ts';
import { messages as common } from '../../../ui/messages.ts';
import { Note } from '../../../ui/note.tsx';
import { messages } from '../messages.ts';
import { problemText, suggestionText } from './problem-text.ts';

/** `named` puts each problem's node before it, as a link. */
export function ProblemList({ problems, named }: { problems: Problem[]; named?: boolean }): ReactNode {
  return (
    <ul className="stack" aria-label={messages.problems}>
      {problems.map(({ severity, node, message, suggestion }, at) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: two problems may read the same, and the list is replaced whole
        <li key={at}>
          <Note tone={severity}>
            {named && node !== undefined && (
              <>
                <button type="button" className="link problem-node" onClick={() => selectNode(node)}>
                  {node}
                </button>
                {common.colon}
              </>
            )}
            {problemText(message, !named || node === undefined)}{' '}
            <span className="problem-suggestion">{suggestionText(suggestion)}</span>
          </Note>
        </li>
      ))}
    </ul>
  );
}
