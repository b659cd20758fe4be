import { call, isDesktop, on } from '../../api/bridge.ts';
import { keepDrafts } from '../../state/files.ts';
import { attempt, type OpenFile, useWorkspace } from '../../state/workspace.ts';
import { saveOrDiscard } from './actions.tsx';

let reloading = false;

function unsaved(): OpenFile | undefined {
  return [...useWorkspace.getState().files.values()].find(({ dirty }) => dirty);
}

async function closeWindow(): Promise<void> {
  for (let file = unsaved(); file; file = unsaved()) if (!(await saveOrDiscard(file))) return;
  await call('window.close', {});
}

/** Loads the page again. Unsaved edits come back from their drafts, so nothing is asked. */
export async function reloadPage(): Promise<void> {
  await keepDrafts();
  reloading = true;
  location.reload();
}

/** Makes closing the window ask about unsaved work. A browser asks in its own words, and the drafts stay either way. */
export function guardLeaving(): void {
  if (!isDesktop()) {
    addEventListener('beforeunload', (event) => {
      keepDrafts().catch(() => {});
      if (unsaved() && !reloading) event.preventDefault();
    });
    return;
  }
  let told: boolean | undefined;
  useWorkspace.subscribe(() => {
    if (told === (unsaved() !== undefined)) return;
    told = unsaved() !== undefined;
    call('window.setUnsaved', { unsaved: told }).catch(() => {});
  });
  let asking = false;
  on('window.closing', async () => {
    if (asking) return;
    asking = true;
    await attempt(closeWindow);
    asking = false;
  });
}
