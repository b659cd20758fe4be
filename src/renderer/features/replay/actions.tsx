import type { ReactNode } from 'react';
import { messageOf } from '../../../main/shared/errors.ts';
import type { BatchRange } from '../../../main/shared/history/replay.ts';
import type { PipelineDocument } from '../../../main/shared/pipeline/pipeline.ts';
import { showControls } from '../../../main/shared/text/safe-text.ts';
import { call } from '../../api/bridge.ts';
import { useBatches } from '../../state/batches.ts';
import { draftOf, editDraft } from '../../state/drafts.ts';
import { onScreen, openPipeline } from '../../state/files.ts';
import { isActive, showResult, useWorkspace } from '../../state/workspace.ts';
import { localize } from '../../ui/localize.ts';
import { confirm } from '../../ui/modals.tsx';
import { Note } from '../../ui/note.tsx';
import { base64Of } from '../files/drop-zone.tsx';
import { ensureTrusted } from '../files/trust.tsx';
import { messages } from './messages.ts';
import { changeReplay, type Replay, stepOf, stepTo, useReplay } from './store.ts';

/** Numbers the requests, so that a slow answer never replaces a later one. */
let latestRequest = 0;

/** The open file that goes with a history: the selected one, if it can. */
function pathFor(name: string): string | undefined {
  const { path, files } = useWorkspace.getState();
  return [path, ...files.keys()].find((each) => each !== undefined && files.get(each)?.document?.name === name);
}

/** Each distinct piece of code in these versions, under its place. */
function codeOf(documents: PipelineDocument[]): string {
  const lines = documents.flatMap(({ setup, nodes }) => [
    ...(setup ? [`setup: ${String(setup)}`] : []),
    ...nodes.flatMap(({ id, type, ...settings }) =>
      Object.entries(useWorkspace.getState().catalog.get(type)?.settings ?? {})
        .filter(([name, { kind }]) => kind === 'code' && settings[name] !== undefined)
        .map(
          ([name]) =>
            `${id}.${name}: ${typeof settings[name] === 'string' ? settings[name] : JSON.stringify(settings[name])}`,
        ),
    ),
  ]);
  return showControls([...new Set(lines)].join('\n'));
}

async function trustImported(name: string): Promise<boolean> {
  const code = codeOf(await call('replay.untrusted', { name }));
  if (code === '') return true;
  const body = (
    <>
      <p>{messages.trustBody}</p>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a block that scrolls must be reachable by the keyboard */}
      <pre className="code-block" tabIndex={0}>
        {code}
      </pre>
    </>
  );
  if (!(await confirm(messages.trustTitle(name), messages.trustAction, body))) return false;
  await call('replay.trust', { name });
  return true;
}

export async function startReplay(range: BatchRange): Promise<void> {
  const name = useBatches.getState().scope?.name;
  if (name === undefined) return;
  const path = pathFor(name);
  if (!(await trustImported(name)) || (path !== undefined && !(await ensureTrusted(path, messages.trustAction))))
    return;
  const edited = path === undefined ? undefined : onScreen(path);
  const { replay: last } = useReplay.getState();
  const again = last?.name === name && last.range === range ? last : undefined;
  const request = ++latestRequest;
  // The last result stays while the next is made, so that the panel does not jump.
  useReplay.setState({ replay: { refillable: [], at: 0, ...again, name, range, working: true, fault: undefined } });
  try {
    const result = await call('replay.compare', { name, edited, range });
    if (request !== latestRequest) return;
    if (!result) return again ? changeReplay({ working: false }) : closeReplay();
    const { steps } = result.report;
    const staying = steps.findIndex(({ batchId, differs }) => differs && batchId === stepOf(again)?.batchId);
    changeReplay({ ...result, edited, working: false, at: 0 });
    stepTo(Math.max(0, staying >= 0 ? staying : steps.findIndex(({ differs }) => differs)));
  } catch (error) {
    if (request === latestRequest) changeReplay({ working: false, report: undefined, edited, fault: messageOf(error) });
  }
}

export async function stopWork(): Promise<void> {
  await call('history.cancel', { kind: 'replay' });
}

export function closeReplay(): void {
  latestRequest++;
  useReplay.setState({ replay: undefined });
  stopWork().catch(() => {});
}

async function working<Result>(work: () => Promise<Result>): Promise<Result> {
  const request = ++latestRequest;
  changeReplay({ working: true });
  return work().finally(() => request === latestRequest && changeReplay({ working: false }));
}

/** Opens the version that ran last as a new file, which is untrusted like any other that came from elsewhere. */
export async function editCopy({ name }: Replay): Promise<void> {
  const [newest] = await call('history.runs', { name });
  const document = await call('history.document', { name, runId: newest!.runId });
  const copyOf = await base64Of(new Blob([`${JSON.stringify({ ...document, name }, null, 2)}\n`]));
  await openPipeline(await call('pipelines.create', { copyOf }));
}

export async function makeTest({ name, edited }: Replay, batchId: number): Promise<void> {
  const test = await working(() => call('replay.asTest', { name, edited: edited!, batchId }));
  if (!test) return;
  const { path } = edited!;
  const isCurrent = draftOf(path)?.text === edited!.text;
  editDraft(path, (document) => ({
    ...document,
    tests: [...(document.tests ?? []).filter((each) => each.name !== test.name), test],
  }));
  // Adding a test changes no result, so the replay is still up to date.
  if (isCurrent) changeReplay({ edited: onScreen(path) });
  showResult(messages.testAdded(test.name));
}

/** Asks to confirm, then stops the run, as sending and refilling both require. Returns false if the user cancels. */
async function confirmAndStop(name: string, title: string, action: string, body: ReactNode): Promise<boolean> {
  const isRunning = (): boolean => isActive(useWorkspace.getState().runs.get(name));
  const warning = isRunning() && <Note tone="warning">{messages.stopFirst}</Note>;
  const content = (
    <>
      {body}
      {warning}
    </>
  );
  if (!(await confirm(title, action, content))) return false;
  if (!warning || !isRunning()) return true;
  await new Promise<void>((resolve, reject) => {
    const unsubscribe = useWorkspace.subscribe(() => {
      if (isRunning()) return;
      unsubscribe();
      resolve();
    });
    call('runs.stop', { name }).catch(reject);
  });
  return true;
}

export async function sendResults({ name, edited, range, report }: Replay): Promise<void> {
  const { catalog, files } = useWorkspace.getState();
  const outputs =
    files.get(edited!.path)?.document?.nodes.filter(({ type }) => catalog.get(type)?.role === 'output') ?? [];
  const body = (
    <>
      <p>{messages.sendBody}</p>
      <pre className="code-block">{outputs.map(({ id, type }) => `${id} (${type})`).join('\n')}</pre>
    </>
  );
  if (!(await confirmAndStop(name, messages.sendTitle(report!.batches), messages.sendAction, body))) return;
  const sent = await working(() => call('replay.send', { name, edited: edited!, range }));
  showResult(
    sent
      ? [messages.sent(sent.batches), ...sent.notices.map((notice) => localize(notice))].join('\n')
      : messages.sendStopped,
  );
}

export async function refillWindows({ name, edited, refillable: windows }: Replay): Promise<void> {
  if (!(await confirmAndStop(name, messages.refillTitle(windows), messages.refillAction, <p>{messages.refillBody}</p>)))
    return;
  const batches = await working(() => call('replay.refill', { edited: edited!, windows }));
  if (batches !== null) showResult(messages.refilled(batches));
}
