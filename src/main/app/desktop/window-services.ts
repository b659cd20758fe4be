import { type BrowserWindow, dialog } from 'electron';
import type { PathRequest } from '../../shared/contract/desktop.ts';
import type { EventMessage } from '../../shared/contract/index.ts';
import { EVENT_CHANNEL } from '../../shared/contract/wire.ts';
import type { Desktop } from '../backend/api.ts';
import { installMenu } from './menu.ts';

function tellPage(window: BrowserWindow, event: EventMessage): void {
  if (!window.isDestroyed()) window.webContents.send(EVENT_CHANNEL, event);
}

async function choosePath(window: BrowserWindow, { kind, title, start, filters }: PathRequest): Promise<string | null> {
  const options = { title, defaultPath: start, filters };
  if (kind === 'save') {
    const properties = ['createDirectory' as const, 'showOverwriteConfirmation' as const];
    return (await dialog.showSaveDialog(window, { ...options, properties })).filePath || null;
  }
  const { filePaths } = await dialog.showOpenDialog(window, {
    ...options,
    properties: kind === 'file' ? ['openFile'] : ['openDirectory', 'createDirectory'],
  });
  return filePaths[0] ?? null;
}

/** What the system does for the page: dialogs, the menu, and holding the window open over unsaved work. */
export function windowServices(window: BrowserWindow): Desktop {
  let unsaved = false;
  let hung = false;
  window.on('close', (event) => {
    // A hung or crashed page cannot ask about unsaved edits, and must not keep the window open. Its drafts are on disk.
    if (!unsaved || hung || window.webContents.isCrashed()) return;
    event.preventDefault();
    tellPage(window, { name: 'window.closing', data: null });
  });
  window.on('unresponsive', () => (hung = true)).on('responsive', () => (hung = false));

  return {
    choosePath: (request) => choosePath(window, request),
    setMenu: (menu) => installMenu(menu, (id) => tellPage(window, { name: 'menu.chosen', data: { id } })),
    setUnsaved(value) {
      unsaved = value;
      if (!window.isDestroyed()) window.setDocumentEdited(value);
    },
    closeWindow() {
      unsaved = false;
      if (!window.isDestroyed()) window.close();
    },
  };
}
