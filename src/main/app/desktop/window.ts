import { join } from 'node:path';
import { app, BrowserWindow, nativeTheme, screen } from 'electron';
import { packageRoot, shippedFile } from '../../base/installation.ts';
import type { EventMessage } from '../../shared/contract/index.ts';
import { CALL_CHANNEL, EVENT_CHANNEL, type Reply } from '../../shared/contract/wire.ts';
import { packLongIntegers } from '../../shared/json/packing.ts';
import { messages } from '../../shared/messages/catalogs/app.ts';
import type { PageLink, Router } from '../backend/router.ts';
import { PAGE_URL } from './page-protocol.ts';
import { fitPlacement, readPlacement, writePlacement } from './placement.ts';

/**
 * Connects the window's page to the backend. Each load of the page gets a new link, so a reload ends the commands of
 * the page before. Returns a function that asks the page to open a file. Such a request waits until the page has opened
 * its first file: any earlier, the page would miss it or show that first file instead.
 */
export function connectBridge({ webContents }: BrowserWindow, router: Router): (path: string) => void {
  let link: PageLink | undefined;
  let ready = false;
  const requested: string[] = [];
  function unlink(): void {
    link?.close();
    link = undefined;
    ready = false;
  }
  function passRequests(): void {
    for (const path of ready ? requested.splice(0) : [])
      webContents.send(EVENT_CHANNEL, { name: 'pipeline.requested', data: { path } } satisfies EventMessage);
  }

  webContents.ipc.handle(CALL_CHANNEL, async ({ senderFrame }, name: unknown, argument: unknown): Promise<Reply> => {
    if (!senderFrame?.url.startsWith(PAGE_URL)) return { error: messages.foreignPage };
    link ??= router.link((event) => webContents.send(EVENT_CHANNEL, packLongIntegers(event)));
    const reply = link.call(name, argument);
    ready ||= name === 'pipelines.open';
    passRequests();
    return packLongIntegers(await reply);
  });
  webContents.on('did-navigate', unlink).on('render-process-gone', unlink).on('destroyed', unlink);
  return (path) => {
    requested.push(path);
    passRequests();
  };
}

/** The one window. Its page is sandboxed, and can neither leave nor open another. */
export function createWindow(): BrowserWindow {
  const placementFile = join(app.getPath('userData'), 'window.json');
  const screens = [screen.getPrimaryDisplay(), ...screen.getAllDisplays()].map(({ workArea }) => workArea);
  const { maximized, ...bounds } = fitPlacement(readPlacement(placementFile), screens);
  const window = new BrowserWindow({
    title: 'Weir',
    // Elsewhere the program itself has the icon.
    ...(process.platform === 'linux' && { icon: shippedFile('resources', 'icons', 'icon.png') }),
    ...bounds,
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
  if (maximized) window.maximize();
  window.on('close', () =>
    writePlacement(placementFile, { ...window.getNormalBounds(), maximized: window.isMaximized() }),
  );
  const { webContents } = window;
  webContents.setWindowOpenHandler(() => ({ action: 'deny' }));
  webContents.on('will-navigate', (event) => {
    if (event.url !== PAGE_URL) event.preventDefault();
  });
  return window;
}
