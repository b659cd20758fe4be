import { call } from '../../api/bridge.ts';
import { keepDrafts, updateFile } from '../../state/files.ts';
import { useWorkspace } from '../../state/workspace.ts';
import { fileName } from '../../ui/format.ts';
import { confirm } from '../../ui/modals.tsx';
import { messages } from './messages.ts';

/** Asks before a pipeline's code first runs, and says whether it may. The services refuse it otherwise. */
export async function ensureTrusted(path: string, action = messages.trust): Promise<boolean> {
  const asked = useWorkspace.getState().files.get(path);
  if (asked?.trusted) return true;
  const body = (
    <>
      <pre className="code-block">{path}</pre>
      <p>{messages.trustBody}</p>
    </>
  );
  if (!(await confirm(messages.trustTitle(fileName(path)), action, body))) return false;
  // If the file changed while the dialog was open, the answer does not cover its new text, so ask again.
  if (useWorkspace.getState().files.get(path)?.text !== asked?.text) return ensureTrusted(path, action);
  await keepDrafts();
  updateFile(await call('pipelines.trust', { path }));
  return true;
}
