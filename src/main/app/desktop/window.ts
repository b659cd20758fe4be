import { join } from 'node:path';
import { BrowserWindow, nativeTheme, screen } from 'electron';
import { packageRoot } from '../../core/installation.ts';
import { CALL_CHANNEL, EVENT_CHANNEL, type Reply } from '../../shared/contract/wire.ts';
import type { PageLink, Router } from '../backend/router.ts';
import { PAGE_URL } from './page-protocol.ts';

/** Each load of the page gets a new link, so a reload ends the commands of the page before. */
function carryBridge({ webContents }: BrowserWindow, router: Router): void {
  let link: PageLink | undefined;
  function unlink(): void {
    link?.close();
    link = undefined;
  }

  webContents.ipc.handle(CALL_CHANNEL, async ({ senderFrame }, name: unknown, argument: unknown): Promise<Reply> => {
    if (!senderFrame?.url.startsWith(PAGE_URL)) return { error: "Only Weir's own page may call Weir." };
    link ??= router.link((event) => webContents.send(EVENT_CHANNEL, event));
    return link.call(name, argument);
  });
  webContents.on('did-navigate', unlink).on('render-process-gone', unlink).on('destroyed', unlink);
}

/** The one window. Its page is sandboxed, and can neither leave nor open another. */
export function createWindow(router: Router): BrowserWindow {
  const room = screen.getPrimaryDisplay().workAreaSize;
  const window = new BrowserWindow({
    title: 'Weir',
    width: Math.min(1440, room.width),
    height: Math.min(900, room.height),
    minWidth: 900,
    minHeight: 600,
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#111111' : '#ffffff',
    webPreferences: {
      preload: join(packageRoot(), 'out', 'preload', 'index.cjs'),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
  const { webContents } = window;
  webContents.setWindowOpenHandler(() => ({ action: 'deny' }));
  webContents.on('will-navigate', (event) => {
    if (event.url !== PAGE_URL) event.preventDefault();
  });
  carryBridge(window, router);
  return window;
}
