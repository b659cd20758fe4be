import { fileStem } from '../../../main/shared/text/file-names.ts';
import { call } from '../../api/bridge.ts';
import { draftOf, markSaved } from '../../state/drafts.ts';
import { discardEdits, forgetFile, keepDrafts, onScreen, openPipeline, updateFile } from '../../state/files.ts';
import { isActive, type OpenFile, runOf, showResult, useWorkspace } from '../../state/workspace.ts';
import { Dialog } from '../../ui/dialog.tsx';
import { fileName, folderOf } from '../../ui/format.ts';
import { confirm, showModal } from '../../ui/modals.tsx';
import { copySamples } from '../preview/store.ts';
import { choosePath } from './choose-path.ts';
import { messages } from './messages.ts';
import { confirmReplacing } from './path-chooser.tsx';

const { getState: get, setState: set } = useWorkspace;

const ALL_FILES = { name: messages.allFiles, extensions: ['*'] };
const PIPELINE_FILTERS = [{ name: messages.pipelineFiles, extensions: ['json'] }, ALL_FILES];

function nameOf({ document, path }: OpenFile): string {
  return document?.name || fileName(path);
}

/** The folder of this file, or else of another of the user's own, with its separator. */
function ownFolder(file: OpenFile | undefined): string {
  const { listed, examples } = get();
  const isOwn = (path: string): boolean =>
    !examples.some((example) => example.path === path) && !/[\\/]untitled[\\/]untitled-\d+\.weir\.json$/.test(path);
  return folderOf([file?.path ?? [], listed.map(({ path }) => path)].flat().find(isOwn) ?? '');
}

/** `ending` is added to a name that was typed with none. */
async function chooseTarget(
  file: OpenFile,
  title: string,
  ending: string,
  filters: typeof PIPELINE_FILTERS,
): Promise<string | null> {
  const stem = file.untitled ? fileStem(nameOf(file)) : fileName(file.path).replace(/(\.weir)?\.json$/, '');
  const chosen = await choosePath({ kind: 'save', title, filters, start: ownFolder(file) + stem + ending });
  if (chosen === null || fileName(chosen).includes('.')) return chosen;
  const { path, found } = await call('paths.find', { path: chosen + ending, from: '.' });
  return found === 'nothing' || (await confirmReplacing(path)) ? path : null;
}

export async function newPipeline(): Promise<void> {
  await openPipeline(await call('pipelines.create', {}));
}

export async function chooseAndOpen(): Promise<void> {
  const start = ownFolder(get().files.get(get().path ?? '')) || undefined;
  const path = await choosePath({ kind: 'file', title: messages.openTitle, filters: PIPELINE_FILTERS, start });
  if (path !== null) await openPipeline(path);
}

/** Says whether it was saved. An example and an untitled pipeline always ask where. */
export async function save(file: OpenFile, asking = file.untitled || file.example !== undefined): Promise<boolean> {
  const { path } = file;
  const title = file.example ? messages.saveExampleTitle : messages.saveTitle;
  const to = asking ? await chooseTarget(file, title, '.weir.json', PIPELINE_FILTERS) : path;
  if (to === null || (!asking && file.stale && !(await confirmReplacing(path, messages.overwriteBody)))) return false;
  await keepDrafts();
  const { text } = draftOf(path)!;
  const saved = await call('pipelines.save', { path, text, to });
  markSaved(saved.path, text, path);
  updateFile(saved, { stale: false });
  if (saved.path === path) return true;
  copySamples(file, saved.path);
  if (get().path === path) set({ path: saved.path });
  forgetFile(path, { listed: !file.untitled });
  return true;
}

export async function revert(file: OpenFile): Promise<void> {
  if (await confirm(messages.revertTitle(nameOf(file)), messages.discard, <p>{messages.revertBody}</p>))
    await discardEdits(file.path);
}

export async function exportScript(file: OpenFile): Promise<void> {
  const filters = [{ name: messages.scriptFiles, extensions: ['mts', 'ts'] }, ALL_FILES];
  const to = await chooseTarget(file, messages.exportTitle, '.mts', filters);
  if (to === null) return;
  await call('pipelines.export', { ...onScreen(file.path), to });
  showResult(messages.exported(to));
}

/** Asks the user to save or discard a pipeline's unsaved edits. Returns false if they cancel. */
export async function saveOrDiscard(file: OpenFile): Promise<boolean> {
  const choice = await showModal<'save' | 'discard'>((onClose, answer) => (
    <Dialog
      title={messages.askSaveTitle(nameOf(file))}
      action={messages.save}
      other={{ action: messages.dontSave, onConfirm: () => answer('discard') }}
      onConfirm={() => answer('save')}
      onClose={onClose}
    >
      <p>{messages.askSaveBody}</p>
    </Dialog>
  ));
  if (choice === 'discard') await discardEdits(file.path);
  return choice === 'save' ? save(file) : choice !== undefined;
}

export async function closePipeline(path: string): Promise<void> {
  // Unsaved edits from an earlier session are shown before the user is asked about discarding them.
  if (get().listed.some((listed) => listed.path === path && listed.unsaved)) await openPipeline(path);
  const file = get().files.get(path);
  const run = runOf(get().runs, path, undefined);
  if (run && isActive(run)) throw new Error(messages.stopFirst(run.name));
  if (file?.dirty && !(await saveOrDiscard(file))) return;
  await call('pipelines.close', { path });
  const wasShown = get().path === path;
  forgetFile(path, { listed: false });
  if (wasShown) await openPipeline((get().listed[0] ?? get().examples[0]!).path);
}
