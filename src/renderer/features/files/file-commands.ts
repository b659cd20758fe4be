import { isDesktop } from '../../api/bridge.ts';
import { openPipeline } from '../../state/files.ts';
import { attempt, errorCount, type OpenFile, shownFile, useWorkspace } from '../../state/workspace.ts';
import { type Command, useCommands } from '../commands/registry.ts';
import { chooseAndOpen, closePipeline, exportScript, newPipeline, revert, save } from './actions.tsx';
import { messages } from './messages.ts';

export const SAVE_KEYS = 'Mod+S';

export function useFileCommands(): void {
  const file = useWorkspace(shownFile);
  const listed = useWorkspace((workspace) => workspace.listed);
  const readable = file !== undefined && (file.text !== undefined || file.dirty);
  const onFile = (
    enabled: boolean,
    action: (file: OpenFile) => Promise<unknown>,
  ): Pick<Command, 'enabled' | 'run'> => ({
    enabled,
    run: () => file && attempt(() => action(file)),
  });

  const commands: Command[] = [
    // A browser keeps Ctrl+N for itself.
    { id: 'new', title: messages.new, keys: isDesktop() ? 'Mod+N' : undefined, run: () => attempt(newPipeline) },
    { id: 'open', title: messages.open, keys: 'Mod+O', run: () => attempt(chooseAndOpen) },
    { id: 'save', title: messages.save, keys: SAVE_KEYS, ...onFile(readable, save) },
    { id: 'save-as', title: messages.saveAs, keys: 'Mod+Shift+S', ...onFile(readable, (shown) => save(shown, true)) },
    { id: 'revert', title: messages.revert, ...onFile(file?.dirty === true, revert) },
    { id: 'export', title: messages.export, ...onFile(readable && errorCount(file) === 0, exportScript) },
    { id: 'close', title: messages.close, ...onFile(file !== undefined, ({ path }) => closePipeline(path)) },
  ];
  useCommands([
    ...commands.map((command): Command => ({ ...command, menu: 'file' })),
    ...listed.map(
      ({ name, path }): Command => ({
        id: `recent:${path}`,
        title: name || path,
        detail: path,
        menu: 'recent',
        run: () => openPipeline(path),
      }),
    ),
  ]);
}
