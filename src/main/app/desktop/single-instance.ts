import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { app } from 'electron';

const POLL_MS = 200;
/** Well past the time that quitting allows a batch. */
const TIMEOUT_MS = 30_000;

const closingMarker = (): string => join(app.getPath('userData'), 'closing');

/** Tells later launches that this app still holds the data folder, but has no window to give them. */
export function markClosing(): void {
  try {
    writeFileSync(closingMarker(), '');
  } catch {
    // A full disk is no reason to keep Weir from closing.
  }
}

/**
 * Becomes the app of this data folder, waiting for one that is closing, or else hands the command line to the one that
 * is open. The wait blocks, so that Chromium does not start on a profile that is still in use.
 */
export function claimInstance(): 'claimed' | 'handedOver' | 'stuck' {
  const deadline = performance.now() + TIMEOUT_MS;
  while (!app.requestSingleInstanceLock()) {
    if (!existsSync(closingMarker())) return 'handedOver';
    if (performance.now() > deadline) return 'stuck';
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, POLL_MS);
  }
  rmSync(closingMarker(), { force: true });
  return 'claimed';
}
