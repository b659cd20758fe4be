import { renameSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf } from '../shared/errors.ts';

/** How Windows refuses a rename while a reader, a virus scanner or an indexer has either file open. */
const HELD_OPEN = ['EPERM', 'EACCES', 'EBUSY'];
const PAUSES_MS = [5, 10, 25, 50, 100, 200, 400, 800];

function pauseAfter(error: unknown, attempt: number): number {
  const pause = process.platform === 'win32' && HELD_OPEN.includes(codeOf(error) ?? '') && PAUSES_MS[attempt];
  if (!pause) throw error;
  return pause;
}

/** Renames a file or folder, replacing a file at `to`. On Windows it waits a moment for whoever has them open. */
export async function renameOver(from: string, to: string): Promise<void> {
  for (let attempt = 0; ; attempt++) {
    try {
      return await rename(from, to);
    } catch (error) {
      await sleep(pauseAfter(error, attempt));
    }
  }
}

export function renameOverSync(from: string, to: string): void {
  for (let attempt = 0; ; attempt++) {
    try {
      renameSync(from, to);
      return;
    } catch (error) {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pauseAfter(error, attempt));
    }
  }
}
