import { createElement } from 'react';
import type { PathRequest } from '../../../main/shared/contract/desktop.ts';
import { call, isDesktop } from '../../api/bridge.ts';
import { showModal } from '../../ui/modals.tsx';
import { messages } from './messages.ts';
import { PathChooser } from './path-chooser.tsx';

/** Asks for a path with the system's dialog, or in a browser with the page's own. Returns null if cancelled. */
export async function choosePath({
  kind,
  title,
  ...rest
}: Partial<PathRequest> & Pick<PathRequest, 'kind'>): Promise<string | null> {
  const request = { ...rest, kind, title: title ?? messages.chooseTitles[kind === 'folder' ? kind : 'file'] };
  if (isDesktop()) return call('paths.choose', request);
  return (
    (await showModal<string>((onClose, answer) => createElement(PathChooser, { request, onClose, answer }))) ?? null
  );
}
