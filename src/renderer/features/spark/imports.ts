import { create } from 'zustand';
import type { ImportState } from '../../../main/shared/contract/imports.ts';
import { call, on, useConnection } from '../../api/bridge.ts';
import { refreshHistories, useWorkspace } from '../../state/workspace.ts';
import { localize } from '../../ui/localize.ts';

export const useImports = create<ImportState[]>(() => []);

/** The id of the import that is recording into this history. */
export function recorderOf(imports: ImportState[], name: string | undefined): string | undefined {
  return imports.find(({ progress }) => 'following' in progress && progress.following.name === name)?.id;
}

function keep(imports: ImportState[]): void {
  const changesHistory =
    imports.length < useImports.getState().length || imports.some(({ progress }) => 'following' in progress);
  useImports.setState(imports, true);
  if (changesHistory) refreshHistories().catch(() => {});
}

export function followImports(): void {
  on('imports.changed', keep);
  on('imports.failed', ({ message }) => useWorkspace.setState({ actionError: localize(message) }));
  useConnection.subscribe(
    (connection) => connection === 'connected' && void call('imports.list', {}).then(keep, () => {}),
  );
}
