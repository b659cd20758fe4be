import { type ReactNode, useEffect, useState } from 'react';
import { create } from 'zustand';
import { HISTORY_VIEWS, type Inquiry } from '../../../main/shared/history/inquiry.ts';
import { useBatches } from '../../state/batches.ts';
import { Button } from '../../ui/button.tsx';
import { formatMoment } from '../../ui/format.ts';
import { words } from './explorer-messages.ts';

export interface QuestionProps {
  ask(inquiry: Inquiry): void;
}

const FIRST_QUERY =
  'SELECT batch_id, status, input_size, processing_time\nFROM batches ORDER BY processing_time DESC LIMIT 20';

/** What was typed outlasts the dialog, so that a user can look at a batch and come back. */
const useTyped = create(() => ({ text: '', sql: FIRST_QUERY }));

export function SearchQuestion({ ask }: QuestionProps): ReactNode {
  const text = useTyped((typed) => typed.text);
  useEffect(() => {
    const { text } = useTyped.getState();
    if (text) ask({ kind: 'search', text });
  }, [ask]);
  return (
    <form
      className="question"
      onSubmit={(event) => {
        event.preventDefault();
        if (text) ask({ kind: 'search', text });
      }}
    >
      <input
        className="field"
        aria-label={words.searchFor}
        placeholder={words.searchFor}
        value={text}
        onChange={({ target }) => useTyped.setState({ text: target.value })}
      />
      <Button primary type="submit" disabled={!text}>
        {words.search}
      </Button>
    </form>
  );
}

export function SqlQuestion({ ask }: QuestionProps): ReactNode {
  const sql = useTyped((typed) => typed.sql);
  const run = (): void => ask({ kind: 'sql', sql });
  return (
    <>
      <textarea
        className="field mono query"
        aria-label={words.query}
        spellCheck={false}
        value={sql}
        onChange={({ target }) => useTyped.setState({ sql: target.value })}
        onKeyDown={({ key, ctrlKey, metaKey }) => key === 'Enter' && (ctrlKey || metaKey) && run()}
      />
      <div className="row history-tables">
        <details className="spacer muted">
          <summary>
            {words.queryHint} {words.tables}: {Object.keys(HISTORY_VIEWS).join(', ')}
          </summary>
          <pre>
            {Object.entries(HISTORY_VIEWS)
              .map(([view, columns]) => `${view}(${columns.join(', ')})`)
              .join('\n')}
          </pre>
        </details>
        <Button primary onClick={run}>
          {words.runQuery}
        </Button>
      </div>
    </>
  );
}

export function BatchesQuestion({ only, ask }: QuestionProps & { only: 'failed' | 'slow' }): ReactNode {
  useEffect(() => ask({ kind: 'batches', only }), [ask, only]);
  return <p className="muted">{words.hints[only]}</p>;
}

export function RunsQuestion({ ask }: QuestionProps): ReactNode {
  const runs = useBatches((state) => state.runs);
  const [[first, second], setRunIds] = useState([runs[1]?.runId, runs[0]?.runId]);
  useEffect(() => {
    if (first !== undefined && second !== undefined) ask({ kind: 'runs', runIds: [first, second] });
  }, [ask, first, second]);
  if (first === undefined) return <p className="muted">{words.oneRun}</p>;

  const options = runs.map(({ runId, startedAt }) => (
    <option key={runId} value={runId}>
      {words.run(runId, formatMoment(startedAt))}
    </option>
  ));
  return (
    <div className="row">
      <select
        className="field"
        aria-label={words.firstRun}
        value={first}
        onChange={({ target }) => setRunIds([Number(target.value), second])}
      >
        {options}
      </select>
      <select
        className="field"
        aria-label={words.secondRun}
        value={second}
        onChange={({ target }) => setRunIds([first, Number(target.value)])}
      >
        {options}
      </select>
    </div>
  );
}
