import { Circle, CircleCheck, CircleX, Trash2 } from 'lucide-react';
import { createRef, type ReactNode } from 'react';
import { create } from 'zustand';
import type { TestResult } from '../../../main/shared/contract/preview.ts';
import type { PipelineDocument, PipelineTest } from '../../../main/shared/pipeline/pipeline.ts';
import { showControls } from '../../../main/shared/text/safe-text.ts';
import { call } from '../../api/bridge.ts';
import { draftOf, editDraft } from '../../state/drafts.ts';
import { onScreen } from '../../state/files.ts';
import { attempt, type OpenFile, selectNode, shownFile, showResult, useWorkspace } from '../../state/workspace.ts';
import { IconButton } from '../../ui/button.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { localize } from '../../ui/localize.ts';
import { showModal } from '../../ui/modals.tsx';
import { setPart } from '../builder/document/fields.ts';
import { useCommands } from '../commands/registry.ts';
import { ensureTrusted } from '../files/trust.tsx';
import { messages } from './messages.ts';
import { previewRequest } from './store.ts';
import './preview.css';

/** The results hold for the very text that was tested. They are absent while the tests run. */
const useTested = create<{ path?: string; text?: string; results?: TestResult[] }>(() => ({}));

function testsOf(document: PipelineDocument | undefined): PipelineTest[] {
  return Array.isArray(document?.tests) ? document.tests : [];
}

async function runTests(path: string): Promise<void> {
  if (!(await ensureTrusted(path))) return;
  const shown = onScreen(path);
  selectNode(undefined);
  useTested.setState(shown, true);
  const isLatest = (): boolean => useTested.getState() === shown;
  try {
    const results = await call('tests.run', shown);
    if (isLatest()) useTested.setState({ results });
  } finally {
    if (isLatest()) useTested.setState({}, true);
  }
}

export async function saveAsTest(file: OpenFile, node: string): Promise<void> {
  const recorded = await call('preview.asTest', { ...previewRequest(file), node });
  const field = createRef<HTMLInputElement>();
  const name = await showModal<string>((onClose, answer) => (
    <Dialog
      title={messages.saveTitle}
      action={messages.add}
      onConfirm={() => answer(field.current!.value.trim())}
      onClose={onClose}
    >
      <p className="muted">{messages.saveBody}</p>
      <label className="stack">
        {messages.testName}
        <input
          ref={field}
          className="field"
          required
          pattern=".*\S.*"
          defaultValue={messages.defaultName(node, testsOf(file.document).length + 1)}
          onFocus={({ target }) => target.select()}
        />
      </label>
    </Dialog>
  ));
  if (name === undefined) return;
  editDraft(file.path, (document) => setPart(document, 'tests', [...testsOf(document), { name, ...recorded }]));
  showResult(messages.added(name));
}

export function useTestCommands(): void {
  const path = useWorkspace((workspace) => shownFile(workspace)?.path);
  const enabled = useWorkspace((workspace) => testsOf(shownFile(workspace)?.document).length > 0);
  useCommands([
    { id: 'test', title: messages.runTests, menu: 'run', enabled, run: () => attempt(() => runTests(path!)) },
  ]);
}

function reveal(summary: HTMLElement | null): void {
  summary?.closest('section')?.scrollIntoView({ block: 'nearest' });
}

function Differences({ lines }: { lines: string[] }): ReactNode {
  return (
    <pre className="code-block differences">
      {[...lines.entries()].map(([at, line]) => (
        <span key={at} data-sign={/^\s+([+-]) /.exec(line)?.[1]}>
          {showControls(line.trim())}
        </span>
      ))}
    </pre>
  );
}

function Verdict({ result }: { result: TestResult | undefined }): ReactNode {
  if (!result) return <Circle size={14} className="muted" role="img" aria-label={messages.notRun} />;
  if (result.differences.length > 0)
    return <CircleX size={14} className="danger" role="img" aria-label={messages.failed} />;
  return <CircleCheck size={14} className="good" role="img" aria-label={messages.passed} />;
}

export function PipelineTests(): ReactNode {
  const file = useWorkspace(shownFile);
  const tested = useTested();
  if (!file?.document) return null;
  const { path } = file;
  const tests = testsOf(file.document);
  const current = tested.path === path && tested.text === draftOf(path)?.text;
  const results = current ? tested.results : undefined;
  const failed = results?.filter(({ differences }) => differences.length > 0).length ?? 0;
  const remove = (at: number): void =>
    editDraft(path, (document) => setPart(document, 'tests', testsOf(document).toSpliced(at, 1)));

  return (
    <section className="stack pipeline-tests" aria-label={messages.tests}>
      <div className="row">
        <h3 className="caption spacer">{messages.tests}</h3>
        {tests.length > 0 && (
          <button
            type="button"
            className="link"
            onClick={() => (!current || results) && void attempt(() => runTests(path))}
          >
            {current && !results ? messages.running : messages.runTests}
          </button>
        )}
      </div>
      {tests.length === 0 && <p className="muted">{messages.noTests}</p>}
      <ul className="stack">
        {[...tests.entries()].map(([at, test]) => (
          <li key={at}>
            <Verdict result={results?.[at]} />
            <span>{String(test?.name)}</span>
            <IconButton icon={Trash2} label={messages.remove(String(test?.name))} onClick={() => remove(at)} />
            {results?.[at]?.differences.length ? (
              <Differences lines={results[at].differences.flatMap((text) => localize(text).split('\n'))} />
            ) : null}
          </li>
        ))}
      </ul>
      <p
        ref={current ? reveal : undefined}
        key={results ? 'ended' : 'waiting'}
        role="status"
        className={failed > 0 ? 'danger' : 'good'}
      >
        {results && messages.summary(results.length - failed, failed)}
      </p>
    </section>
  );
}
