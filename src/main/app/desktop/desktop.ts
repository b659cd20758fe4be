import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { app, dialog, Menu } from 'electron';
import { APP_ID } from '../../base/installation.ts';
import { onOrphaned, onStopRequest } from '../../cli/terminal/signals.ts';
import { reasonOf, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/app.ts';
import { type Router, startBackend } from '../backend/router.ts';
import { reportLaunch } from '../launch/report.ts';
import { dialogText } from './dialog-text.ts';
import { declarePageScheme, PAGE_URL, servePage } from './page-protocol.ts';
import { claimInstance, markClosing } from './single-instance.ts';
import { runUtility } from './utility-process.ts';
import { connectBridge, createWindow } from './window.ts';
import { windowServices } from './window-services.ts';

/** A batch that takes longer than this is abandoned when the app quits. The next run does it again. */
const QUIT_GRACE_MS = 10_000;

function namedFile(words: string[], folder: string): string | undefined {
  const operands = words.slice(1).filter((word) => !word.startsWith('-'));
  // Until the app is packaged, the first operand is its folder.
  const file = operands[process.defaultApp ? 1 : 0];
  // A file manager on Linux may hand over an address.
  return file && (file.startsWith('file:///') ? fileURLToPath(file) : resolve(folder, file));
}

function fail(error: unknown): void {
  // Electron knows its locale only once it is ready.
  const locale = app.isReady() ? app.getLocale() : Intl.DateTimeFormat().resolvedOptions().locale;
  dialog.showErrorBox(dialogText(messages.mustClose, locale), dialogText(reasonOf(error), locale));
  app.exit(1);
}

/** Quitting, which closing the window also does, waits until every run has finished its batch. */
function quitGracefully(router: Router, closeWindow: () => unknown): void {
  app.on('window-all-closed', () => app.quit());
  app.on('will-quit', (event) => {
    event.preventDefault();
    markClosing();
    setTimeout(router.stopRunsNow, QUIT_GRACE_MS);
    void router.close().then(() => app.exit(0));
  });
  // A signal closes the window without asking about unsaved edits. Their drafts are on disk.
  onStopRequest(closeWindow);
  onOrphaned(closeWindow);
}

async function openApp(home: string, file: string | undefined): Promise<void> {
  let show = (path: string | undefined): void => {
    file = path ?? file;
  };
  // macOS names a file through an event, which may come before the app is ready.
  app.on('open-file', (event, path) => {
    event.preventDefault();
    show(path);
  });
  app.on('second-instance', (_event, words, folder) => show(namedFile(words, folder)));
  await app.whenReady();

  servePage();
  Menu.setApplicationMenu(null);
  const window = createWindow();
  const desktop = windowServices(window);
  const router = startBackend({ home, file }, { ...desktop, runChild: runUtility });
  void router.crashed.then(fail);
  quitGracefully(router, desktop.closeWindow);
  const request = connectBridge(window, router);
  // A page that has been closed or reloaded before it finished loading is no failure.
  const loaded = window.loadURL(PAGE_URL).catch(() => {});
  show = (path) =>
    void loaded.then(() => {
      if (window.isDestroyed()) return;
      if (window.isMinimized()) window.restore();
      window.focus();
      if (path) request(path);
    });
  await loaded;
  await reportLaunch('opened');
}

/** Starts the app, or hands its file to the one that is already open on this data folder. */
export function startDesktop(home: string): void {
  // The single-instance lock lives in the profile, so each data folder can have its own window.
  app.setPath('userData', join(home, 'electron'));
  const claim = claimInstance();
  if (claim === 'claimed') {
    // Windows shows an app's notifications only under the id that its installer gave it.
    if (process.platform === 'win32') app.setAppUserModelId(app.isPackaged ? APP_ID : process.execPath);
    declarePageScheme();
    openApp(home, namedFile(process.argv, process.cwd())).catch(fail);
  } else if (claim === 'stuck') fail(new WeirError(messages.earlierInstanceOpen));
  else void reportLaunch(claim).then(() => app.exit(0));
}
