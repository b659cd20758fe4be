import { Eye, History, X } from 'lucide-react';
import { type ReactNode, useId, useState } from 'react';
import { messageOf } from '../../../main/shared/errors.ts';
import type { NodeDocument } from '../../../main/shared/pipeline/pipeline.ts';
import { call } from '../../api/bridge.ts';
import { onScreen } from '../../state/files.ts';
import { type OpenFile, useWorkspace } from '../../state/workspace.ts';
import { IconButton } from '../../ui/button.tsx';
import { Note } from '../../ui/note.tsx';
import { messages } from './messages.ts';
import { choiceOf, chooseSample, usePreview } from './store.ts';

const MAX_ROWS = 3;

/** What stands in for one source: lines, a peek, or its recent batches. */
export function SampleEditor({ file, source }: { file: OpenFile; source: NodeDocument }): ReactNode {
  const { lines, taken } = choiceOf(usePreview(), file, source.id);
  const samples = useWorkspace(({ catalog }) => catalog.get(source.type)?.samples);
  const [taking, setTaking] = useState(false);
  const [fault, setFault] = useState<string>();
  const field = useId();

  function type(change: Partial<typeof lines>): void {
    setFault(undefined);
    chooseSample(file.path, source.id, { lines: { ...lines, ...change } });
  }

  async function take(from: 'peek' | 'recent'): Promise<void> {
    if (taking) return;
    setTaking(true);
    setFault(undefined);
    try {
      const found = await call('preview.take', { ...onScreen(file.path), source: source.id, from });
      if (found.records === 0) setFault(messages.nothingTaken[from]);
      else chooseSample(file.path, source.id, { lines, taken: { ...found, from } });
    } catch (error) {
      setFault(messageOf(error));
    }
    setTaking(false);
  }

  return (
    <div className="sample-editor">
      <label htmlFor={field} className="muted clip">
        {messages.sampleOf(source.id)}
      </label>
      {taken ? (
        <div className="sample-taken row">
          <span className="spacer">{messages.taken[taken.from](taken.records)}</span>
          <IconButton icon={X} label={messages.clear} onClick={() => type({})} />
        </div>
      ) : (
        <textarea
          id={field}
          className="field mono"
          rows={lines.text || samples === 'own' ? Math.min(lines.text.split('\n').length, MAX_ROWS) : MAX_ROWS}
          spellCheck={false}
          placeholder={samples === 'own' ? messages.ownRecords : messages.paste}
          value={lines.text}
          onChange={({ target }) => type({ text: target.value })}
        />
      )}
      <div className="sample-ways">
        {samples === 'peek' && (
          <button type="button" className="link with-icon" title={messages.peekHint} onClick={() => void take('peek')}>
            <Eye size={13} />
            {messages.peek}
          </button>
        )}
        <button
          type="button"
          className="link with-icon"
          title={messages.recentHint}
          onClick={() => void take('recent')}
        >
          <History size={13} />
          {messages.recent}
        </button>
        {taking && <span className="muted">{messages.taking}</span>}
        {!taken && !taking && lines.text !== '' && (
          <label className="check" title={messages.jsonHint}>
            <input type="checkbox" checked={lines.json} onChange={({ target }) => type({ json: target.checked })} />
            {messages.json}
          </label>
        )}
      </div>
      {fault && (
        <Note tone="warning" alert>
          {fault}
        </Note>
      )}
    </div>
  );
}
