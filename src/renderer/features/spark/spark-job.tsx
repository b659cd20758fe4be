import { Square } from 'lucide-react';
import type { ReactNode } from 'react';
import type { SparkRun } from '../../../main/shared/history/spark.ts';
import { noteText, ORIGIN_TEXT } from '../../../main/shared/history/spark.ts';
import { showControls } from '../../../main/shared/text/safe-text.ts';
import { call } from '../../api/bridge.ts';
import { shownBatch, useBatches } from '../../state/batches.ts';
import { attempt, useWorkspace } from '../../state/workspace.ts';
import { Button } from '../../ui/button.tsx';
import { formatBatchTime } from '../../ui/format.ts';
import { localize } from '../../ui/localize.ts';
import { Note } from '../../ui/note.tsx';
import { BatchTables } from './batch-tables.tsx';
import { recorderOf, useImports } from './imports.ts';
import { messages } from './messages.ts';
import './spark.css';

function Remarks({ spark: { notes, failure } }: { spark: SparkRun }): ReactNode {
  const name = useWorkspace(({ past }) => past?.name);
  const id = useImports((imports) => recorderOf(imports, name));
  const stop = id && (
    <Button icon={Square} onClick={() => void attempt(() => call('imports.stop', { id }))}>
      {messages.stopRecording}
    </Button>
  );
  return (
    <>
      {stop && (
        <Note tone="info" action={stop}>
          {messages.recording}
        </Note>
      )}
      {notes.length > 0 && (
        <Note tone="warning">{showControls(notes.map((note) => localize(noteText(note))).join('\n'))}</Note>
      )}
      {failure && <Note tone="error">{showControls(`${messages.queryFailed}\n${failure}`)}</Note>}
    </>
  );
}

function Job({ spark }: { spark: SparkRun }): ReactNode {
  const batch = useBatches(shownBatch);
  const facts = batch?.detail?.spark;
  const heading = batch && [
    facts?.number !== undefined && messages.batchNumber(facts.number),
    formatBatchTime(batch.batchId),
    facts?.watermark && messages.watermark(facts.watermark),
  ];
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a pane that scrolls must be reachable by the keyboard
    <section className="spark-job stack" aria-label={messages.job} tabIndex={0} data-region>
      <p className="muted">
        <strong>{showControls(`${spark.application} · ${spark.applicationId}`)}</strong>{' '}
        {localize(ORIGIN_TEXT[spark.origin])}
      </p>
      <Remarks spark={spark} />
      {heading && <h2 className="caption">{showControls(heading.filter(Boolean).join(' · '))}</h2>}
      {facts && <BatchTables batch={facts} receivers={spark.receivers} />}
      {facts?.moreTasks && <p className="muted">{messages.moreTasks(facts.moreTasks)}</p>}
    </section>
  );
}

/** Spark does not report a job's graph, so an imported job's details replace `children`, which is the canvas. */
export function SparkJobOr({ children }: { children: ReactNode }): ReactNode {
  const runId = useWorkspace(({ past }) => past?.runId);
  const spark = useBatches(({ runs }) => runs.find((run) => run.runId === runId)?.spark);
  return spark ? <Job spark={spark} /> : children;
}
