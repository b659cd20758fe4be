import type { OpenedPipeline, PipelineOnScreen } from '../../main/shared/contract/pipelines.ts';
import { messageOf } from '../../main/shared/errors.ts';
import { call, on, useConnection } from '../api/bridge.ts';
import { messages } from '../features/files/messages.ts';
import { translateExample, translateNode } from '../features/translations/translate.ts';
import { closeDraft, draftOf, loadDraft, useDrafts } from './drafts.ts';
import { attempt, beginNavigation, type OpenFile, showResult, useWorkspace } from './workspace.ts';

const { getState: get, setState: set } = useWorkspace;

/** How often unsaved edits are sent to the services, which bounds the typing that a crash can lose. */
const KEEP_EVERY_MS = 300;

/** The files as the services last described them. The workspace shows each with its draft laid over it. */
const opened = new Map<string, OpenedPipeline & { stale: boolean }>();
/** The unsaved text that the services hold for each. */
const kept = new Map<string, string | undefined>();
let keepTimer: ReturnType<typeof setTimeout> | undefined;

export function onScreen(path: string): PipelineOnScreen {
  return { path, text: draftOf(path)?.text };
}

function show(path: string): void {
  const [file, draft] = [opened.get(path), draftOf(path)];
  if (!file) return;
  const dirty = draft?.dirty ?? false;
  const { problems, guarantees } = dirty ? draft! : file;
  const shown: OpenFile = {
    ...file,
    document: draft?.document,
    problems,
    guarantees,
    dirty,
    stale: dirty && file.stale,
  };
  const { files, listed } = get();
  const old = listed.find((entry) => entry.path === path);
  const entry = { path, name: shown.document?.name || old?.name || '' };
  const same = old?.name === entry.name && !old.unsaved;
  set({
    files: new Map(files).set(path, shown),
    listed: same ? listed : old ? listed.map((each) => (each === old ? entry : each)) : [entry, ...listed],
  });
}

/** Takes in what a file holds now. Unsaved edits stay, and are `stale` if the file has changed under them. */
export function updateFile(file: OpenedPipeline, known: { stale?: boolean } = {}): void {
  const { path, text } = file;
  const [old, mine] = [opened.get(path), draftOf(path)];
  const edited = mine ? (mine.dirty ? mine.text : undefined) : file.draft?.text;
  const moved = mine ? mine.saved !== text || old?.stale === true : file.draft?.stale === true;
  const stale = known.stale ?? (edited !== undefined && text !== undefined && moved);
  opened.set(path, { ...file, example: file.example && translateExample(file.example), stale });
  kept.set(path, file.draft?.text);
  if (edited !== undefined) loadDraft(path, text ?? '', edited);
  else if (mine?.saved !== text) {
    // Undo must not bring code that was never trusted into a file that is.
    if (text === undefined || old?.trusted === false) closeDraft(path);
    if (text !== undefined) loadDraft(path, text);
  }
  show(path);
}

export function openPipeline(path: string): Promise<void> {
  const isLatest = beginNavigation();
  return attempt(async () => {
    const file = await call('pipelines.open', { path });
    const restores = file.draft !== undefined && !draftOf(file.path);
    updateFile(file);
    if (!isLatest()) return;
    set({ path: file.path, past: undefined, node: undefined, topics: undefined });
    if (restores) showResult(messages.restored);
  });
}

export async function discardEdits(path: string): Promise<void> {
  const file = (await call('pipelines.keepDraft', { path, text: null }))!;
  if (file.text === undefined || !opened.get(path)?.trusted) closeDraft(path);
  else loadDraft(path, file.text);
  updateFile(file, { stale: false });
}

/** The user has seen that the file changed, and their edits may replace it. */
export function keepEdits(path: string): void {
  opened.set(path, { ...opened.get(path)!, stale: false });
  show(path);
}

export function forgetFile(path: string, stays: { listed: boolean }): void {
  opened.delete(path);
  kept.delete(path);
  closeDraft(path);
  const { files, listed } = get();
  set({
    files: new Map([...files].filter(([other]) => other !== path)),
    listed: stays.listed ? listed : listed.filter((entry) => entry.path !== path),
  });
}

/** Sends the services each draft that has changed since it was last sent. */
export async function keepDrafts(): Promise<void> {
  clearTimeout(keepTimer);
  keepTimer = undefined;
  const calls = [...useDrafts.getState()].map(async ([path, { dirty, text }]) => {
    const unsaved = dirty ? text : undefined;
    if (kept.get(path) === unsaved) return;
    kept.set(path, unsaved);
    const plain = await call('pipelines.keepDraft', { path, text: unsaved ?? null });
    const file = opened.get(path);
    if (!plain || !file || file.trusted === plain.trusted) return;
    opened.set(path, { ...file, trusted: plain.trusted });
    show(path);
  });
  await Promise.all(calls);
}

/** Reads all that may have changed while the page was not connected, and opens the first file. */
function loadWorkspace(): Promise<void> {
  return attempt(async () => {
    const [info, catalog, examples, recent] = await Promise.all([
      call('app.info', {}),
      call('catalog.list', {}),
      call('examples.list', {}),
      call('pipelines.recent', {}),
      call('runs.list', {}).then((runs) => set({ runs: new Map(runs.map((run) => [run.name, run])) })),
      call('broker.status', {}).then((broker) => set({ broker })),
    ]);
    set({
      catalog: new Map(catalog.map((node) => [node.type, translateNode(node)])),
      examples: examples.map((example) => translateExample(example)),
      listed: recent,
    });
    for (const path of [...opened.keys()]) if (path !== get().path) updateFile(await call('pipelines.open', { path }));
    if (!get().past) await openPipeline(get().path ?? info.initialPath);
  });
}

export function followFiles(): void {
  useConnection.subscribe((connection) => connection === 'connected' && void loadWorkspace());
  on('pipeline.changed', (file) => opened.has(file.path) && updateFile(file));
  on('pipeline.requested', ({ path }) => void openPipeline(path));
  useDrafts.subscribe((drafts, before) => {
    let wait = KEEP_EVERY_MS;
    for (const [path, draft] of drafts) {
      if (draft !== before.get(path)) show(path);
      if (draft.dirty && kept.get(path) === undefined) wait = 0;
    }
    if (wait === 0) clearTimeout(keepTimer);
    else if (keepTimer) return;
    keepTimer = setTimeout(() => keepDrafts().catch((error) => set({ actionError: messageOf(error) })), wait);
  });
}
